package angel.peer;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import angel.keys.OwnerId;
import angel.keys.secret.Phrase;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.util.List;
import java.util.Random;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class ThrottlesTest {
    private static final long MIB = 1 << 20;

    private final OwnerId slow = Phrase.random(new Random(1)).owner();
    private final OwnerId other = Phrase.random(new Random(2)).owner();
    private final AtomicLong now = new AtomicLong();
    private final Throttles throttles = new Throttles(
            peer -> peer.equals(slow) ? new Rates(MIB, 2 * MIB) : Rates.UNLIMITED, now::get, now::addAndGet);

    private long secondsToSend(OwnerId peer) throws IOException {
        long start = now.get();
        throttles.to(peer, OutputStream.nullOutputStream()).write(new byte[8 << 20]);
        return Math.round((now.get() - start) / 1e9);
    }

    @Test
    void theLowerOfAFriendsLimitAndTheNodesHoldsInEachDirection() throws IOException {
        assertThat(List.of(secondsToSend(slow), secondsToSend(other))).containsExactly(8L, 0L);
        throttles.limitAll(new Rates(4 * MIB, 0));
        assertThat(List.of(secondsToSend(slow), secondsToSend(other))).containsExactly(8L, 2L);

        long start = now.get();
        assertThat(throttles
                        .from(slow, new ByteArrayInputStream(new byte[8 << 20]))
                        .readAllBytes())
                .hasSize(8 << 20);
        assertThat(Math.round((now.get() - start) / 1e9)).isEqualTo(4);
    }

    @Test
    void ratesAreReadAsPeopleWriteThem() {
        assertThat(Stream.of("2M", "500 KB/s", "Off", "0").map(Rates::parse))
                .containsExactly(2 * MIB, 500_000L, 0L, 0L);
        assertThatThrownBy(() -> Rates.parse("1k")).hasMessageContaining("16 KiB/s or more");
    }
}

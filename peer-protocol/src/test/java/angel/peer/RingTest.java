package angel.peer;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import angel.base.Folders;
import angel.base.LocalDisk;
import angel.base.TestClock;
import angel.graph.clone.Refusal;
import angel.keys.OwnerId;
import angel.keys.Sha256;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.stream.IntStream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class RingTest {
    private static final OwnerId FRIEND = new OwnerId(new byte[32]);
    private static final int CELLS = 63;

    @TempDir
    Path home;

    private final TestClock clock = new TestClock();
    private Ring ring;

    @BeforeEach
    void start() {
        ring = new Ring(new LocalDisk(), home, clock);
        ring.offer(Ring.LEAST_BYTES, 1L << 40);
    }

    private RingRequest.Reply write(int from, int until) {
        return ring.serve(
                FRIEND,
                new RingRequest(
                        IntStream.range(from, until)
                                .mapToObj(number -> {
                                    byte[] bytes = new byte[Cell.BYTES];
                                    bytes[0] = (byte) number;
                                    return new Cell(new Cell.Id(number, 0), bytes);
                                })
                                .toList(),
                        List.of()));
    }

    private List<Integer> held(int... numbers) {
        return ring
                .serve(
                        FRIEND,
                        new RingRequest(
                                List.of(),
                                IntStream.of(numbers)
                                        .mapToObj(number -> new Cell.Id(number, 0))
                                        .toList()))
                .found()
                .stream()
                .map(cell -> (int) cell.bytes()[0])
                .toList();
    }

    @Test
    void aWritePushesOutTheOldestAndARewriteMovesToTheTailAlsoAcrossARestart() {
        assertThat(write(0, CELLS).capacity()).isEqualTo(CELLS);
        write(0, 1);
        start();
        write(CELLS, CELLS + 2);
        assertThat(held(0, 1, 2, 3, CELLS + 1)).containsExactly(0, 3, CELLS + 1);
        assertThat(Folders.bytes(home)).isLessThanOrEqualTo(Ring.LEAST_BYTES);
    }

    @Test
    void theTimeConstantIsTheSizeOverTheRate() {
        for (int number = 0; number < 100; number++) {
            write(number, number + 1);
            clock.advance(Duration.ofMinutes(1));
        }
        assertThat(ring.serve(FRIEND, RingRequest.NOTHING).timeConstant()).isEqualTo(Duration.ofMinutes(CELLS));
    }

    @Test
    void aWriteCostsFourReadsAndCreditsComeBackWithTime() {
        ring.offer(Ring.LEAST_BYTES, 10L * Cell.BYTES);
        assertThat(write(0, 9).credits()).isEqualTo(4);
        assertThat(held(0)).containsExactly(0);
        assertThatThrownBy(() -> write(9, 10)).isInstanceOf(Refusal.class).hasMessageContaining("ring.allowance");
        assertThat(ring.serve(new OwnerId(Sha256.of(new byte[1])), RingRequest.NOTHING)
                        .credits())
                .isEqualTo(40);
        clock.advance(Duration.ofHours(12));
        assertThat(write(9, 10).credits()).isEqualTo(19);
    }

    @Test
    void aRingThatIsSwitchedOffGivesItsSpaceBack() {
        write(0, 5);
        ring.offer(0, 0);
        assertThat(write(0, 5).capacity()).isZero();
        assertThat(Folders.files(home)).isEmpty();
    }
}

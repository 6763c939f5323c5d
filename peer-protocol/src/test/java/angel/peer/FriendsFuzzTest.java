package angel.peer;

import static org.assertj.core.api.Assertions.assertThat;

import angel.base.Fuzzer;
import angel.base.LocalDisk;
import angel.keys.Generation;
import angel.keys.secret.NodeKeys;
import angel.keys.secret.Phrase;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The list of friends, which is both a file and a note that a recovery takes over. */
class FriendsFuzzTest {
    private final Random random = new Random(1);

    @TempDir
    Path home;

    private Generation someone() {
        return NodeKeys.certify(Phrase.random(random), 1, random).generation();
    }

    @Test
    void lists() {
        Friends friends = new Friends(new LocalDisk(), home);
        Generation anna = someone();
        Generation gone = someone();
        friends.add(anna, "anna", new Offer(100, 60));
        friends.update(anna.owner(), friend -> friend.reachedAt(Address.parse("[2001:db8::7]:1")));
        friends.add(gone, "gone", Offer.of(1));
        friends.remove(gone.owner(), Instant.EPOCH);

        Fuzzer.ofText("text of friends", friends.export()).run(this::load);
        Fuzzer.ofJson("values of friends", friends.export()).run(this::load);
    }

    private void load(byte[] saved) throws IOException {
        Files.write(home.resolve("friends.json"), saved);
        Friends friends = new Friends(new LocalDisk(), home);
        assertThat(friends.removed()).doesNotContainNull();
        assertThat(friends.formerHosts()).allMatch(host -> host.name() != null);
        assertThat(friends.all())
                .allMatch(friend -> friend.name() != null && friend.rates() != null)
                .allMatch(friend -> friend.quotaHere() >= 0 && !friend.hold().isNegative());
    }
}

package angel.maintainer;

import static org.assertj.core.api.Assertions.assertThat;

import angel.base.Folders;
import angel.graph.clone.Replica;
import angel.graph.clone.Terms;
import angel.graph.tree.Retention;
import angel.keys.Envelope;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Arrays;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

class MaintainerTest extends Friendships {
    @BeforeEach
    void pairWithOneHost() {
        a = network.add("a");
        b = network.add("b");
        a.befriend(b, PLENTY);
    }

    private void addFiles(String folderName, int count) {
        a.t.mkdir(folderName);
        for (int n = 0; n < count; n++) {
            a.t.put(folderName + "/" + n, "text " + n);
        }
        a.t.tree().endEpoch();
    }

    private Path packsOf(Network.Node owner, Network.Node at) {
        return at.t.home().resolve("store/packs/" + owner.t.keys().owner());
    }

    private static void rotMiddle(Path packs) {
        Folders.damage(Folders.files(packs).get(0), bytes -> {
            bytes[bytes.length / 2] ^= 1;
            return bytes;
        });
    }

    @Test
    void eachEpochReachesTheFriendByItselfInBothDirections() {
        for (int round = 0; round < 3; round++) {
            a.t.put("/a", "round " + round);
            b.t.put("/b", "round " + round);
            network.run(Duration.ofSeconds(5));
            assertThat(a.t.tree().revision()).isEqualTo(2 + round);
            assertThat(b.holdsAllOf(a) && a.holdsAllOf(b)).isTrue();
            assertThat(a.circle.isCurrent(a.friend(b)) && b.circle.isCurrent(b.friend(a)))
                    .isTrue();
        }
    }

    @Test
    void theSideThatCanDialDoesTheWorkForBoth() {
        a.listening = false;
        a.t.put("/a", "from behind a router");
        network.run(Duration.ofSeconds(70));
        b.t.put("/b", "to behind a router");
        network.run(Duration.ofSeconds(10));
        assertThat(b.holdsAllOf(a) && a.holdsAllOf(b)).isTrue();
        assertThat(b.sync()).isTrue();
        network.run(Duration.ofSeconds(30));
        assertThat(a.trusts(b) && b.trusts(a)).as("audited both ways").isTrue();
    }

    @Test
    void aSyncWithNothingNewIsTwoRequestsAndRequestsDoNotGrowWithFiles() {
        addFiles("/few", 100);
        a.sync();
        assertThat(network.requestsOf(a::sync)).isEqualTo(2);
        addFiles("/some", 300);
        long some = network.requestsOf(a::sync);
        addFiles("/many", 1500);
        assertThat(network.requestsOf(a::sync)).isEqualTo(some);
        assertThat(network.requestsOf(a::sync)).isEqualTo(2);
        assertThat(b.holdsAllOf(a)).isTrue();
    }

    @Test
    void aTransferCutAgainAndAgainSendsNothingTwiceEvenAcrossRevisions() {
        a.t.put("/big", a.t.noise(48 << 20));
        addFiles("/small", 100);
        int cuts = 0;
        for (; !b.holdsAllOf(a); cuts++) {
            if (cuts == 3) {
                addFiles("/later", 1);
            }
            network.cutAfter(7);
            a.sync();
            assertThat(cuts).isLessThan(50);
        }
        assertThat(cuts).isGreaterThan(4);
        assertThat(a.circle.standing(a.friend(b)).moved())
                .isLessThanOrEqualTo(a.t.own().usedBytes());
    }

    @Test
    void aFriendThatIsAwayIsTriedLessOftenAndCaughtUpOnItsReturn() {
        network.run(Duration.ofSeconds(2));
        network.cutAfter(0);
        a.t.put("/f", "while away");
        network.run(Duration.ofMinutes(30));
        assertThat(a.sync()).isFalse();
        network.cutAfter(Long.MAX_VALUE);
        network.run(Duration.ofMinutes(2));
        assertThat(b.holdsAllOf(a)).isTrue();
    }

    @Test
    void aFullQuotaIsReportedAndHoldsUpNoOtherFriend() {
        Network.Node small = network.add("small");
        a.befriend(small, 1 << 20);
        a.t.put("/big", a.t.noise(3 << 20));
        network.run(Duration.ofSeconds(10));
        assertThat(a.circle.standing(a.friend(small)).problem().orElseThrow()).contains("small", "quota of 1 MiB");
        assertThat(b.holdsAllOf(a)).isTrue();
    }

    @Test
    void aBlockThatRotsAtHomeIsFetchedDuringTheRead() {
        byte[] content = a.t.noise(8 << 20);
        a.t.put("/big", content);
        network.run(Duration.ofSeconds(5));
        rotMiddle(packsOf(a, a));
        assertThat(Arrays.equals(a.t.get("/big"), content)).isTrue();
        assertThat(a.circle.ownHeads().get(0).isWhole()).isTrue();
    }

    @Test
    void aBlockThatAFriendFindsRottenIsSentAgain() {
        a.t.put("/big", a.t.noise(8 << 20));
        network.run(Duration.ofSeconds(5));
        rotMiddle(packsOf(a, b));
        Network.Node fresh = network.add("fresh");
        Replica copy = fresh.cloneOf(a).replica(Terms.UNLIMITED);
        Envelope head = a.t.own().newest().orElseThrow();
        assertThat(new Transfer(b.cloneOf(a).replica(Terms.UNLIMITED), copy, () -> true, bytes -> {}).copy(head))
                .isEqualTo(Transfer.Result.INCOMPLETE);
        assertThat(b.holdsAllOf(a)).isFalse();
        network.run(Duration.ofMinutes(1));
        assertThat(b.holdsAllOf(a)).isTrue();
    }

    @Test
    void supersededRevisionsAreFreedOnBothSides() {
        addFiles("/d", 60);
        for (int n = 0; n < 40; n++) {
            a.t.mkdir("/d/new" + n);
            network.run(Duration.ofSeconds(5));
        }
        long before = b.cloneOf(a).usedBytes();
        network.run(Duration.ofMinutes(70));
        assertThat(b.cloneOf(a).usedBytes())
                .isLessThan(before / 2)
                .isEqualTo(a.t.own().usedBytes());
        assertThat(b.holdsAllOf(a)).isTrue();
    }

    @Test
    void whatRetentionDropsIsFreedAtTheFriendToo() {
        a.t.put("/f", a.t.noise(3 << 20));
        a.t.put("/f", "small");
        network.run(Duration.ofMinutes(10));
        assertThat(b.cloneOf(a).usedBytes()).isGreaterThan(3 << 20);
        a.t.tree().thin(Retention.DEFAULT, a.t.clock().instant().plus(Duration.ofDays(8)), () -> true);
        network.run(Duration.ofMinutes(70));
        assertThat(b.cloneOf(a).usedBytes())
                .isLessThan(10_000)
                .isEqualTo(a.t.own().usedBytes());
    }
}

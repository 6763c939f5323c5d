package angel.maintainer;

import static org.assertj.core.api.Assertions.assertThat;

import angel.base.Folders;
import angel.peer.Friend;
import angel.peer.Friends;
import angel.peer.Greeting;
import java.time.Duration;
import org.junit.jupiter.api.Test;

class ReachTest extends Friendships {
    @Test
    void aCallThatAnAnswerHasOvertakenDoesNotUndoWhatThatSaid() {
        settle();
        Greeting slow = new Greeting(
                b.t.keys().generation(),
                b.circle.correspondence().cardFor(a.t.keys().owner(), true));
        a.t.put("/new", a.t.noise(100));
        assertThat(a.sync()).isTrue();

        a.maintainer.answer(slow, b.address);
        assertThat(a.trusts(b)).isTrue();
    }

    @Test
    void anOwnerWhoCannotDialIsMendedAndToldOfAFullQuota() {
        a = network.add("a");
        b = network.add("b");
        b.listening = false;
        b.befriend(a, 1 << 20);
        a.t.put("/f", a.t.noise(20_000));
        network.run(Duration.ofSeconds(40));
        Folders.rot(a.packsOf(a), blocks().get(0).bytes());
        a.t.own().scrubAll();
        network.run(Duration.ofSeconds(20));
        assertThat(a.circle.ownHeads().get(0).isWhole()).isTrue();

        a.t.put("/large", a.t.noise(3 << 20));
        network.run(Duration.ofSeconds(20));
        assertThat(a.circle.standing(a.friend(b)).holding().refusal()).contains("quota of 1 MiB");
        b.circle.contracts().amend(b.friend(a), friend -> friend.granted(PLENTY));
        network.run(Duration.ofSeconds(90));
        assertThat(a.trusts(b)).isTrue();
    }

    @Test
    void twoWhoCannotReachEachOtherPairHoldAndAuditThroughAMutualFriend() {
        a = network.add("a");
        b = network.add("b");
        c = network.add("c");
        a.listening = false;
        b.listening = false;
        a.befriend(c, PLENTY);
        b.befriend(c, PLENTY);
        a.t.put("/a", a.t.noise(50_000));
        b.t.put("/b", b.t.noise(50_000));
        network.run(Duration.ofSeconds(20));
        a.befriend(b, PLENTY);
        network.run(Duration.ofSeconds(90));
        assertThat(a.holdsAllOf(b) && b.holdsAllOf(a)).isTrue();
        assertThat(a.trusts(b) && b.trusts(a)).isTrue();
        assertThat(a.circle.carrier(a.friend(b)).orElseThrow().name()).isEqualTo("c");

        // Never both online at once.
        b.on = false;
        a.t.put("/later", "x");
        network.run(Duration.ofSeconds(20));
        a.on = false;
        b.on = true;
        network.run(Duration.ofSeconds(30));
        b.on = false;
        a.on = true;
        network.run(Duration.ofSeconds(20));
        assertThat(b.holdsAllOf(a) && a.circle.isCurrent(a.friend(b))).isTrue();
    }

    @Test
    void twoWhoBothMoveFindEachOtherThroughAMutualFriend() {
        settle();
        b.befriend(c, PLENTY);
        network.run(Duration.ofSeconds(20));
        a.moveTo("a2");
        b.moveTo("b2");
        network.run(Duration.ofMinutes(3));
        assertThat(a.friend(b).addresses().get(0).host()).isEqualTo("b2");
        assertThat(b.friend(a).addresses().get(0).host()).isEqualTo("a2");
    }

    @Test
    void aRemovedFriendLosesItsCloneAndItsTrustInThisNode() {
        settle();
        b.circle.contracts().end(b.friend(a), false);
        network.run(Duration.ofMinutes(2));
        assertThat(b.packsOf(a)).doesNotExist();
        assertThat(a.circle.isCurrent(a.friend(b))).isFalse();
        assertThat(a.sync()).isFalse();
    }

    @Test
    void aRemovalIsToldThroughAMutualFriend() {
        a = network.add("a");
        b = network.add("b");
        c = network.add("c");
        a.listening = false;
        b.listening = false;
        a.befriend(c, PLENTY);
        b.befriend(c, PLENTY);
        a.t.put("/a", a.t.noise(50_000));
        network.run(Duration.ofSeconds(20));
        a.befriend(b, PLENTY);
        network.run(Duration.ofSeconds(90));
        assertThat(a.trusts(b)).isTrue();

        b.circle.contracts().end(b.friend(a), true);
        network.run(Duration.ofSeconds(20));

        assertThat(a.trusts(b)).isFalse();
        assertThat(a.circle.standing(a.friend(b)).holding().refusal()).contains("ended the friendship");
    }

    @Test
    void anOlderListDoesNotBringARemovedFriendBack() {
        settle();
        String older = a.friends.export();
        a.circle.contracts().end(a.friend(b), false);
        Friends reopened = new Friends(a.t.disk(), a.t.home());
        reopened.adopt(older);
        assertThat(reopened.all()).extracting(Friend::name).containsExactly("c");
    }
}

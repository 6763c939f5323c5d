package angel.maintainer;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import angel.base.DiskFull;
import angel.base.Folders;
import angel.graph.clone.Challenge;
import angel.graph.clone.GraphObject;
import angel.graph.clone.Inventory;
import angel.graph.clone.ObjectKind;
import angel.graph.clone.ObjectSource;
import angel.graph.clone.Proof;
import angel.graph.clone.Ref;
import angel.graph.tree.Batch;
import angel.graph.tree.Metadata;
import angel.graph.tree.TreePath;
import angel.peer.Friend;
import angel.peer.Friends;
import angel.peer.Sighting;
import angel.peer.Unreachable;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** An owner and two hosts who are strangers to each other. */
class CircleTest {
    private static final long PLENTY = 1L << 40;

    @TempDir
    Path folder;

    private Network network;
    private Network.Node a;
    private Network.Node b;
    private Network.Node c;

    @BeforeEach
    void open() {
        network = new Network(folder);
    }

    private void pair() {
        a = network.add("a");
        b = network.add("b");
        c = network.add("c");
        a.befriend(b, PLENTY);
        a.befriend(c, PLENTY);
        for (int n = 0; n < 40; n++) {
            a.t.put("/" + n, a.t.noise(20_000));
        }
    }

    private void settle() {
        pair();
        network.run(Duration.ofSeconds(20));
        assertThat(a.trusts(b) && a.trusts(c)).isTrue();
    }

    @AfterEach
    void close() {
        network.close();
    }

    private List<GraphObject> blocks() {
        List<GraphObject> blocks = new ArrayList<>();
        a.t.own()
                .inventory(a.t.own().newest().orElseThrow().root())
                .orElseThrow()
                .forEach(ref -> {
                    if (ref.kind() == ObjectKind.DATA) {
                        blocks.add(a.t.own().read(ref.id()).orElseThrow());
                    }
                });
        return blocks;
    }

    @Test
    void aHostThatLosesItsPacksIsRefilledByTheOtherWhileTheOwnerIsAway() {
        settle();
        a.on = false;
        Folders.delete(b.packsOf(a));
        network.run(Duration.ofSeconds(40));
        assertThat(b.holdsAllOf(a)).isTrue();
        assertThat(b.circle.heldFor(b.friend(a)).sightings()).anySatisfy(seen -> {
            assertThat(seen.holder()).isEqualTo(c.t.keys().owner());
            assertThat(seen.verdict()).isEqualTo(Sighting.Verdict.GOOD);
        });
    }

    @Test
    void aHostThatOncePassedAnAuditMustShowEachNewRevision() {
        settle();
        b.manner =
                Manners.answering("prove", (honest, call) -> new Proof(((Challenge) call[0]).nonceHigh(), List.of()));
        a.t.put("/new", "new");
        network.run(Duration.ofSeconds(20));
        assertThat(a.circle.isCurrent(a.friend(b))).isTrue();
        assertThat(a.trusts(b)).isFalse();
        assertThat(a.trusts(c)).isTrue();
    }

    @Test
    void aHostThatCannotDialIsRefilledByOneThatCan() {
        settle();
        a.on = false;
        c.listening = false;
        Folders.delete(b.packsOf(a));
        network.run(Duration.ofMinutes(3));
        assertThat(b.holdsAllOf(a)).isTrue();
    }

    @Test
    void aHostThatWasAwayGetsTheNewestRevisionFromTheOther() {
        settle();
        b.on = false;
        a.t.put("/later", "x");
        network.run(Duration.ofSeconds(10));
        a.on = false;
        b.on = true;
        network.run(Duration.ofMinutes(3));
        assertThat(b.holdsAllOf(a)).isTrue();
    }

    @Test
    void hostsThatAreWholeOnlyTogetherMendEachOtherByTheirWalksAlone() {
        settle();
        a.on = false;
        List<GraphObject> blocks = blocks();
        Folders.rot(b.packsOf(a), blocks.get(0).bytes());
        Folders.rot(c.packsOf(a), blocks.get(1).bytes());
        network.run(Duration.ofDays(9));
        for (Network.Node host : List.of(b, c)) {
            host.cloneOf(a).scrubAll();
            assertThat(host.holdsAllOf(a)).isTrue();
        }
    }

    @Test
    void theWalkFindsRotThatNobodyReads() {
        a = network.add("a");
        a.t.put("/f", a.t.noise(20_000));
        network.run(Duration.ofMinutes(1));
        Folders.rot(a.packsOf(a), blocks().get(0).bytes());
        network.run(Duration.ofDays(6));
        assertThat(a.circle.ownHeads().get(0).isWhole()).isTrue();
        network.run(Duration.ofDays(2));
        assertThat(a.circle.ownHeads().get(0).isWhole()).isFalse();
    }

    @Test
    void theDailyAuditFindsRotAtAHostAndHasItMended() {
        settle();
        c.on = false;
        blocks().subList(0, 5).forEach(block -> Folders.rot(b.packsOf(a), block.bytes()));
        network.run(Duration.ofDays(1));
        assertThat(a.circle.standing(a.friend(b)).repaired()).isEqualTo(5);
        assertThat(a.trusts(b)).isTrue();
    }

    @Test
    void aSampleMeetsALossOfOnePercentWhetherOfObjectsOrOfBytes() {
        a = network.add("a");
        try (Batch batch = a.t.tree().batch()) {
            for (int n = 0; n < 5000; n++) {
                batch.write(
                        TreePath.parse("/" + n),
                        new ByteArrayInputStream(a.t.noise(n % 500 == 0 ? 300_000 : 10)),
                        Metadata.NONE);
            }
            batch.commit();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        a.t.tree().endEpoch();
        Inventory inventory =
                a.t.own().inventory(a.t.own().newest().orElseThrow().root()).orElseThrow();
        List<Ref> all = new ArrayList<>();
        inventory.forEach(all::add);
        Ref large = Collections.max(all, Comparator.comparingInt(Ref::size));
        Random random = new Random(1);
        int caught = 0;
        for (int audit = 0; audit < 10; audit++) {
            Set<Ref> sample = Set.copyOf(inventory.sample(random));
            assertThat(sample).contains(large);
            for (int loss = 0; loss < 200; loss++) {
                Collections.shuffle(all, random);
                caught += all.subList(0, all.size() / 100).stream().anyMatch(sample::contains) ? 1 : 0;
            }
        }
        assertThat(caught).isGreaterThanOrEqualTo(1980);
    }

    @Test
    void aHostThatOnlySaysItHasEverythingIsNeverTrusted() {
        pair();
        b.manner = Manners.answering("prove", (honest, arguments) -> {
            Proof proof = honest.prove((Challenge) arguments[0]);
            return new Proof(
                    proof.nonceHigh(),
                    proof.digests().stream().map(digest -> digest ^ 2).toList());
        });
        c.manner = Manners.answering("prove", (honest, arguments) -> new Proof(0, List.of()));
        network.run(Duration.ofHours(1));
        assertThat(a.circle.isCurrent(a.friend(b)) && a.circle.isCurrent(a.friend(c)))
                .isTrue();
        assertThat(a.trusts(b) || a.trusts(c)).isFalse();
        assertThat(a.circle.standing(a.friend(b)).audits().failures()).isPositive();
        assertThat(a.circle.standing(a.friend(c)).audits().failures())
                .as("declining is failing")
                .isPositive();
        assertThat(a.sync()).isFalse();
    }

    @Test
    void trustRunsOutWithTheAgeOfTheLastAudit() {
        settle();
        b.on = false;
        network.run(Duration.ofDays(6));
        assertThat(a.trusts(b)).isTrue();
        network.run(Duration.ofDays(2));
        assertThat(a.trusts(b)).isFalse();
        assertThat(a.trusts(c)).isTrue();
    }

    @Test
    void aHostThatWantsForEverIsCutOff() {
        pair();
        a.t.tree().endEpoch();
        List<Ref> refs = blocks().stream().map(GraphObject::ref).toList();
        AtomicInteger asked = new AtomicInteger();
        b.manner = honest -> Manners.answering("receive", (replica, arguments) -> {
                    ((ObjectSource) arguments[1]).fetch(refs.subList(0, 20), object -> {});
                    return null;
                })
                .apply(Manners.answering(
                                "wanted", (replica, arguments) -> refs.subList(asked.incrementAndGet() % 2, 20))
                        .apply(honest));
        assertThat(a.sync()).isFalse();
        assertThat(a.circle.standing(a.friend(b)).problem().orElseThrow()).contains("keeps asking");
        assertThat(a.trusts(c)).isTrue();
    }

    @Test
    void aHostThatStallsHoldsUpNeitherTheOtherNorAReader() {
        ExecutorService threads = Executors.newCachedThreadPool();
        network.useThreads(threads);
        pair();
        a.t.tree().endEpoch();
        CompletableFuture<Object> release = new CompletableFuture<>();
        CompletableFuture<Object> otherAudited = new CompletableFuture<>();
        b.manner = honest -> Manners.answering("fetch", (replica, arguments) -> release.join())
                .apply(Manners.answering("wanted", (replica, arguments) -> release.join())
                        .apply(honest));
        c.manner = Manners.answering("prove", (honest, arguments) -> {
            otherAudited.complete(true);
            return honest.prove((Challenge) arguments[0]);
        });
        a.maintainer.tick();
        otherAudited.orTimeout(1, TimeUnit.MINUTES).join();
        assertThat(c.holdsAllOf(a)).isTrue();

        Map<String, String> files = a.t.everything();
        Folders.rot(a.packsOf(a), blocks().get(0).bytes());
        assertThat(a.t.everything()).isEqualTo(files);
        a.maintainer.stop();
        release.completeExceptionally(new Unreachable("gone", null));
        threads.shutdown();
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
        b.circle.amend(b.friend(a), friend -> friend.granted(PLENTY));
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
        b.circle.remove(b.friend(a));
        network.run(Duration.ofMinutes(2));
        assertThat(b.packsOf(a)).doesNotExist();
        assertThat(a.circle.isCurrent(a.friend(b))).isFalse();
        assertThat(a.sync()).isFalse();
    }

    @Test
    void aHostThatPassedOnceAndThenDeclinesIsNoLongerTrusted() {
        settle();
        b.manner = Manners.answering("prove", (honest, arguments) -> new Proof(0, List.of()));
        assertThat(a.sync()).isFalse();
        assertThat(a.trusts(b)).isFalse();
    }

    @Test
    void aHostThatTakesNothingButNeverSaysSoIsStalled() {
        pair();
        b.manner = Manners.answering("wanted", (honest, arguments) -> List.of());
        network.run(Duration.ofMinutes(15));
        assertThat(a.circle.standing(a.friend(b)).isStalled(a.t.clock().instant()))
                .isTrue();
        assertThat(a.circle.standing(a.friend(c)).isStalled(a.t.clock().instant()))
                .isFalse();
    }

    @Test
    void nothingCountsAsLostWhileAHostMayStillHaveIt() {
        settle();
        c.on = false;
        Folders.rot(a.packsOf(a), blocks().get(0).bytes());
        a.t.own().scrubAll();
        b.manner = Manners.answering("fetch", (honest, arguments) -> null);
        assertThatThrownBy(() -> a.maintainer.exhaustHosts(false))
                .hasMessageContaining("b says that it has everything");

        b.manner = replica -> replica;
        a.t.disk().setFull(true);
        assertThatThrownBy(() -> a.maintainer.exhaustHosts(false)).isInstanceOf(DiskFull.class);
        a.t.disk().setFull(false);
        a.circle.remove(a.friend(b));
        assertThatThrownBy(() -> a.maintainer.exhaustHosts(false)).hasMessageContaining("c cannot be reached");
        c.on = true;
        a.maintainer.exhaustHosts(false);
        assertThat(a.circle.ownHeads().get(0).isWhole()).isTrue();
    }

    @Test
    void anOlderListDoesNotBringARemovedFriendBack() {
        settle();
        String older = a.friends.export();
        a.circle.remove(a.friend(b));
        Friends reopened = new Friends(a.t.disk(), a.t.home());
        reopened.adopt(older);
        assertThat(reopened.all()).extracting(Friend::name).containsExactly("c");
    }

    @Test
    void anAuditThatTheOwnerCannotJudgeIsNotPassed() {
        pair();
        c.on = false;
        a.t.tree().endEpoch();
        b.manner = Manners.answering("prove", (honest, arguments) -> {
            b.manner = replica -> replica;
            Folders.rot(a.packsOf(a), blocks().get(0).bytes());
            return honest.prove((Challenge) arguments[0]);
        });
        a.maintainer.tick();
        assertThat(b.holdsAllOf(a)).isTrue();
        assertThat(a.trusts(b)).isFalse();
        network.run(Duration.ofMinutes(2));
        assertThat(a.trusts(b)).isTrue();
    }
}

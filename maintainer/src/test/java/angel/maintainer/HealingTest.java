package angel.maintainer;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import angel.base.DiskFull;
import angel.base.Folders;
import angel.graph.clone.Challenge;
import angel.graph.clone.GraphObject;
import angel.graph.clone.ObjectSource;
import angel.graph.clone.Ref;
import angel.peer.Sighting;
import angel.peer.Unreachable;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Test;

class HealingTest extends Friendships {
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
        a.circle.contracts().end(a.friend(b), false);
        assertThatThrownBy(() -> a.maintainer.exhaustHosts(false)).hasMessageContaining("c cannot be reached");
        c.on = true;
        a.maintainer.exhaustHosts(false);
        assertThat(a.circle.ownHeads().get(0).isWhole()).isTrue();
    }
}

package angel.maintainer;

import static org.assertj.core.api.Assertions.assertThat;

import angel.base.Failure;
import angel.base.Folders;
import angel.graph.clone.Challenge;
import angel.graph.clone.Coverage;
import angel.graph.clone.Inventory;
import angel.graph.clone.Proof;
import angel.graph.clone.Ref;
import angel.graph.tree.Batch;
import angel.graph.tree.Metadata;
import angel.graph.tree.TreePath;
import angel.keys.ObjectId;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Random;
import java.util.Set;
import org.junit.jupiter.api.Test;

class AuditTest extends Friendships {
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
    void aHostThatPassedOnceAndThenDeclinesIsNoLongerTrusted() {
        settle();
        b.manner = Manners.answering("prove", (honest, arguments) -> new Proof(0, List.of()));
        assertThat(a.sync()).isFalse();
        assertThat(a.trusts(b)).isFalse();
    }

    @Test
    void anAuditThatTheOwnerCannotJudgeIsNotPassed() {
        pair();
        c.on = false;
        a.t.tree().endEpoch();
        b.manner = Manners.answering("wanted", (honest, arguments) -> {
            List<Ref> wanted = honest.wanted((ObjectId) arguments[0], (Coverage) arguments[1], (int) arguments[2]);
            if (wanted.isEmpty() && arguments[1] == Coverage.WHOLE) {
                b.manner = replica -> replica;
                Folders.rot(a.packsOf(a), blocks().get(0).bytes());
            }
            return wanted;
        });
        a.maintainer.tick();
        assertThat(b.holdsAllOf(a)).isTrue();
        assertThat(a.trusts(b)).isFalse();
        network.run(Duration.ofMinutes(2));
        assertThat(a.trusts(b)).isTrue();
    }

    @Test
    void aCopyFromWhichFilesCouldNotBeOpenedDoesNotCountUntilSomeCan() {
        settle();
        a.circle.drill(a.friend(b), there -> {
            throw new Failure("It does not open.");
        });
        assertThat(a.trusts(b)).isFalse();

        a.circle.drill(a.friend(b), there -> true);
        assertThat(a.trusts(b)).isTrue();
    }
}

package angel.graph.tree;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import angel.base.Encoder;
import angel.base.Failure;
import angel.base.Folders;
import angel.graph.clone.Lineage;
import angel.keys.Envelope;
import angel.keys.secret.EraKey;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class EpochTest {
    @TempDir
    Path folder;

    private TestTree t;

    @BeforeEach
    void open() {
        t = new TestTree(folder.resolve("home"), 3);
    }

    @AfterEach
    void close() {
        t.close();
    }

    private long revisionAfter(int seconds) {
        t.clock().advance(Duration.ofSeconds(seconds));
        t.tree().endEpochIfDue();
        return t.tree().revision();
    }

    @Test
    void anEpochEndsAfterThreeIdleSecondsAndNotWithoutAChange() {
        assertThat(revisionAfter(3600)).isEqualTo(1);
        t.put("/f", "x");
        assertThat(List.of(revisionAfter(0), revisionAfter(2), revisionAfter(1), revisionAfter(3600)))
                .containsExactly(1L, 1L, 2L, 2L);
    }

    @Test
    void anEpochEndsAfterAMinuteOfSteadyWriting() {
        int seconds = 0;
        do {
            t.put("/f", "x");
        } while (revisionAfter(1) == 1 && ++seconds < 100);
        assertThat(seconds).isEqualTo(60);
    }

    @Test
    void endingAnEpochDestroysTheOldKeyItsEnvelopeAndItsLog() {
        Envelope old = t.own().newest().orElseThrow();
        Encoder key = new Encoder();
        t.phrase().recoveryKey().open(old, EraKey.FIRST).write(key);
        assertThat(Folders.holding(t.home(), key.toBytes())).isPresent();
        assertThat(Folders.holding(t.home(), old.toBytes())).isPresent();

        t.put("/f", "x");
        t.tree().endEpoch();

        assertThat(Folders.holding(t.home(), key.toBytes())).isEmpty();
        assertThat(Folders.holding(t.home(), old.toBytes())).isEmpty();
        assertThat(Folders.files(t.home().resolve("store/intents"))).isEmpty();
    }

    @Test
    void aTornLastIntentCostsOnlyTheWriteThatWasNotAcknowledged() {
        t.put("/first", "kept");
        t.put("/second", "torn");
        Folders.damage(
                Folders.files(t.home().resolve("store/intents")).get(0),
                bytes -> Arrays.copyOf(bytes, bytes.length - 5));
        try (TestTree after = t.crashInto(folder.resolve("once"))) {
            after.put("/third", "kept too");
            try (TestTree again = after.crashInto(folder.resolve("twice"))) {
                assertThat(again.everything()).isEqualTo(Map.of("/first", "kept", "/third", "kept too"));
            }
        }
    }

    @Test
    void smallWritesSurviveTheLossOfAllThatWasNotSyncedInThePack() {
        Path pack = Folders.files(t.home().resolve("store/packs")).get(0);
        int synced = t.disk().readAll(pack).length;
        // Enough for the log to grow ahead of its records, twice.
        IntStream.range(0, 150).forEach(n -> t.put("/" + n, t.noise(4000)));
        Map<String, String> written = t.everything();
        Folders.damage(pack, bytes -> Arrays.copyOf(bytes, synced));
        try (TestTree after = t.crashInto(folder.resolve("crashed"))) {
            assertThat(after.everything()).isEqualTo(written);
            assertThat(after.tree().hasLostChanges()).isFalse();
            after.tree().endEpoch();
            assertThat(after.own().heads().get(0).isWhole()).isTrue();
        }
    }

    @Test
    void aRottenIntentCostsThatWriteAloneAndIsReported() {
        for (String path : List.of("/1", "/2", "/3")) {
            t.put(path, "x");
        }
        Folders.damage(Folders.files(t.home().resolve("store/intents")).get(0), bytes -> {
            bytes[4] ^= 64;
            return bytes;
        });
        try (TestTree after = t.crashInto(folder.resolve("crashed"))) {
            assertThat(after.everything().keySet()).containsExactly("/2", "/3");
            assertThat(after.tree().hasLostChanges()).isTrue();
        }
    }

    @Test
    void aBranchThatAHostHoldsStaysInTheLineageHoweverManyFollow() {
        Lineage lineage = Lineage.NONE;
        for (int run = 1; run <= 1000; run++) {
            lineage = lineage.extend(new Lineage.Tip(run, run, 0, run)).trimmed(Set.of(2L));
        }
        assertThat(lineage.tips())
                .hasSize(256)
                .contains(new Lineage.Tip(2, 2, 0, 2))
                .endsWith(new Lineage.Tip(1000, 1000, 0, 1000));
    }

    @Test
    void aLostEpochKeyIsExplained() {
        assertThatThrownBy(() -> t.reopen(() -> Folders.delete(t.home().resolve("keys/epoch"))))
                .isInstanceOf(Failure.class)
                .hasMessageContaining("angel recover");
    }

    @Test
    void aChangeCountsAsUnsealedUntilFriendsCanGetIt() {
        t.put("/f", "x");
        List<Boolean> passedForSealed = new ArrayList<>();
        t.disk()
                .beforeEachSync(() -> passedForSealed.add(!t.tree().hasUnsealedChanges()
                        && t.own().newest().orElseThrow().revision() < 2));

        assertThat(t.tree().endEpoch()).isEqualTo(2);

        assertThat(passedForSealed).hasSizeGreaterThan(3).containsOnly(false);
        assertThat(t.tree().hasUnsealedChanges()).isFalse();
    }
}

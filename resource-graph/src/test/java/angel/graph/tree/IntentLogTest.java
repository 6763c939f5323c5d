package angel.graph.tree;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import angel.base.Failure;
import angel.base.Folders;
import angel.base.LocalDisk;
import angel.keys.ResourceId;
import angel.keys.SlotFile;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** What an old log key opens, and what is reported of a log that has lost its end. */
class IntentLogTest {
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

    private static IntentLog.Position keyOf(TestTree tree) {
        return EpochRecord.parse(new SlotFile(new LocalDisk(), tree.home().resolve("keys/epoch"), 512)
                        .read()
                        .orElseThrow())
                .log();
    }

    /** The changes in a tree's present logs that a key, or any that follows from it, opens. */
    private static List<Intent> opened(IntentLog.Position key, TestTree tree) {
        List<Intent> found = new ArrayList<>();
        try (IntentLog log = new IntentLog(new LocalDisk(), tree.home().resolve("store/intents"), new Random(1), key)) {
            log.replay(block -> {}, found::add);
        }
        return found;
    }

    private Path logFile() {
        return Folders.files(t.home().resolve("store/intents")).get(0);
    }

    @Test
    void aKeyOpensItsOwnEpochAndNoLaterOne() {
        IntentLog.Position old = keyOf(t);
        t.put("/early", "x");
        assertThat(opened(old, t)).hasSize(1);
        t.tree().endEpoch();
        t.put("/late", "x");
        assertThat(opened(old, t)).isEmpty();
        assertThat(opened(keyOf(t), t)).hasSize(1);
    }

    @Test
    void thatHoldsUnderWritesThatNeverPauseAndNoneOfThemIsLost() {
        AtomicBoolean goOn = new AtomicBoolean(true);
        AtomicInteger written = new AtomicInteger();
        CompletableFuture<Void> writer = CompletableFuture.runAsync(() -> {
            while (goOn.get()) {
                t.put("/steady" + written.get(), "x");
                written.incrementAndGet();
            }
        });
        try {
            for (int epoch = 0; epoch < 4; epoch++) {
                IntentLog.Position old = keyOf(t);
                try (Batch large = t.tree().batch()) {
                    for (int n = 0; n < 600; n++) {
                        large.createFolder(TreePath.parse("/" + epoch + "-" + n), Metadata.NONE);
                    }
                    large.commit();
                }
                t.tree().endEpoch();
                t.put("/late", "x");
                assertThat(opened(old, t)).isEmpty();
            }
        } finally {
            goOn.set(false);
            writer.join();
        }
        try (TestTree after = t.crashInto(folder.resolve("crashed"))) {
            assertThat(after.everything()).hasSize(4 * 600 + 1 + written.get());
        }
    }

    @Test
    void aCopyOfAStoppedHomeOpensNothingOfTheNextRun() {
        IntentLog.Position old = keyOf(t);
        t.reopen();
        assertThat(keyOf(t).key()).isNotEqualTo(old.key());
        t.put("/late", "x");
        assertThat(opened(old, t)).isEmpty();
    }

    @Test
    void logsWhoseKeysFollowFromEachOtherAreReplayedAndThenLeftBehind() {
        IntentLog.Position old = keyOf(t);
        t.put("/first", "kept");
        // As the first release goes on after a crash, or while it seals.
        try (IntentLog next = new IntentLog(new LocalDisk(), logFile().getParent(), new Random(2), old.next())) {
            Intent intent = new Intent(opened(old, t).get(0).time() + 1, new Change.Note("second", "kept"));
            Sealer unused = new Sealer(t.parts(), new Vault(null, (refs, sink) -> {}), topId(), 1);
            next.append(List.of(), List.of(intent.encode(new BodyWriter(unused, topId()))));
        }
        try (TestTree after = t.crashInto(folder.resolve("crashed"))) {
            after.put("/late", "x");
            assertThat(opened(old, after)).isEmpty();
            try (TestTree again = after.crashInto(folder.resolve("again"));
                    Snapshot now = again.tree().snapshot()) {
                assertThat(again.everything().keySet()).containsExactly("/first", "/late");
                assertThat(now.note("second")).contains("kept");
            }
        }
    }

    private ResourceId topId() {
        try (Snapshot now = t.tree().snapshot()) {
            return now.top().entry().id();
        }
    }

    @Test
    void whatAMoveOfTheKeyLeavesOnTheOldMediumOpensNothingLater() throws IOException {
        IntentLog.Position old = keyOf(t);
        t.tree().keepKeyIn(Files.createDirectory(folder.resolve("stick")));
        t.put("/late", "x");
        assertThat(opened(old, t)).isEmpty();
    }

    @Test
    void aWriteAfterAFailedEndOfAnEpochSurvivesWhicheverKeyTheSlotHas() {
        List<String> acknowledged = new ArrayList<>();
        // The first sync is the pack's, and the next three are the slot's.
        IntStream.rangeClosed(2, 4).forEach(failing -> {
            t.put("/before" + failing, "x");
            AtomicInteger syncs = new AtomicInteger();
            t.disk().beforeEachSync(() -> {
                if (syncs.incrementAndGet() == failing) {
                    throw new Failure("The disk failed.");
                }
            });
            assertThatThrownBy(t.tree()::endEpoch).hasMessageContaining("The disk failed.");
            t.put("/after" + failing, "x");
            acknowledged.addAll(List.of("/before" + failing, "/after" + failing));
            try (TestTree after = t.crashInto(folder.resolve("crashed" + failing))) {
                assertThat(after.everything().keySet()).containsExactlyInAnyOrderElementsOf(acknowledged);
            }
        });
    }

    @ParameterizedTest
    @ValueSource(strings = {"halved", "emptied", "deleted"})
    void aLogThatLostAcknowledgedChangesIsReportedForAWeek(String damage) {
        t.put("/first", "x");
        t.put("/second", "x");
        switch (damage) {
            case "halved" -> Folders.damage(logFile(), bytes -> Arrays.copyOf(bytes, bytes.length / 2));
            case "emptied" -> Folders.damage(logFile(), bytes -> new byte[0]);
            default -> Folders.delete(logFile());
        }
        try (TestTree after = t.crashInto(folder.resolve("crashed"))) {
            assertThat(after.tree().hasLostChanges()).isTrue();
            after.put("/third", "x");
            after.reopen();
            assertThat(after.tree().hasLostChanges()).isTrue();
            after.clock().advance(Duration.ofDays(7));
            after.reopen();
            assertThat(after.tree().hasLostChanges()).isFalse();
        }
    }

    @Test
    void aRecordThatWasCutBeforeItsAcknowledgementIsNoLoss() {
        t.put("/first", "x");
        Folders.damage(logFile(), bytes -> {
            byte[] longer = Arrays.copyOf(bytes, bytes.length * 3 / 2);
            System.arraycopy(bytes, 0, longer, bytes.length, bytes.length / 2);
            return longer;
        });
        try (TestTree after = t.crashInto(folder.resolve("crashed"))) {
            assertThat(after.everything()).containsKey("/first");
            assertThat(after.tree().hasLostChanges()).isFalse();
        }
    }
}

package angel.graph.tree;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import angel.keys.Sha256;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.SortedMap;
import java.util.function.Consumer;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class HistoryTest {
    @TempDir
    Path home;

    private TestTree t;

    @BeforeEach
    void open() {
        t = new TestTree(home, 5);
    }

    @AfterEach
    void close() {
        t.close();
    }

    /** Returns a time after everything so far, and before everything to come. */
    private Instant pause() {
        t.clock().advance(Duration.ofSeconds(10));
        return t.clock().instant().minusSeconds(5);
    }

    private List<Revision> history(String path) {
        try (Snapshot now = t.tree().snapshot()) {
            return now.history(TreePath.parse(path));
        }
    }

    private String recall(String path, Instant time) {
        try (Snapshot now = t.tree().snapshot()) {
            return now.recall(TreePath.parse(path), time)
                    .map(item -> new String(TestTree.read(now, item), UTF_8))
                    .orElse(null);
        }
    }

    /** What restoring each line of a path's history gives. */
    private List<String> versions(String path) {
        return history(path).stream()
                .map(revision -> recall(path, revision.time()))
                .toList();
    }

    private SortedMap<String, String> at(Instant time) {
        try (Snapshot now = t.tree().snapshot()) {
            return TestTree.everything(now.at(time));
        }
    }

    private long settledBytes() {
        t.tree().endEpoch();
        t.own().collectGarbage();
        return t.own().usedBytes();
    }

    private void thinAfter(int days) {
        t.clock().advance(Duration.ofDays(days));
        t.tree().thin(Retention.DEFAULT, t.clock().instant(), () -> true);
    }

    @Test
    void historyFollowsAFileAndItsFolderThroughRenames() {
        t.mkdir("/a");
        t.put("/a/draft", "one");
        Instant early = pause();
        t.put("/a/draft", "two");
        t.move("/a/draft", "/a/final");
        t.put("/a/final", "three");
        t.move("/a", "/b");
        t.put("/b/final", "four");
        t.reopen();
        assertThat(versions("/b/final")).containsExactly("four", "three", "two", "one");
        assertThat(versions("/a/draft")).containsExactly("two", "one");
        assertThat(recall("/b/final", early)).isEqualTo("one");
        assertThat(at(early)).isEqualTo(Map.of("/a", "/", "/a/draft", "one"));
    }

    @Test
    void aFileInADeletedFolderIsListedAsDeletedAndComesBackWithoutATime() {
        t.mkdir("/a");
        t.put("/a/f", "one");
        t.put("/a/f", "two");
        t.delete("/a");
        t.mkdir("/a");
        assertThat(history("/a/f"))
                .extracting(revision -> revision.deleted() != null)
                .containsExactly(true, false);
        assertThat(recall("/a/f", null)).isEqualTo("two");
        assertThat(history("/never")).isEmpty();
    }

    private void save(String way, byte[] content) {
        switch (way) {
            case "temporary" -> {
                t.put("/tmp", content);
                t.move("/tmp", "/doc");
            }
            case "delete and move" -> {
                t.put("/tmp", content);
                t.delete("/doc");
                t.move("/tmp", "/doc");
            }
            case "delete and put" -> {
                t.delete("/doc");
                t.put("/doc", "");
                t.put("/doc", content);
            }
            case "aside and move" -> {
                t.put("/~$doc", "owner");
                t.put("/tmp", "");
                t.put("/tmp", content);
                t.move("/doc", "/aside");
                t.move("/tmp", "/doc");
                t.delete("/aside");
                t.delete("/~$doc");
            }
            default -> {
                t.move("/doc", "/doc~");
                t.put("/doc", content);
                t.delete("/doc~");
            }
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"temporary", "delete and move", "delete and put", "aside and move", "aside and put"})
    void anEditorsSaveIsTheNextVersionAndSharesUnchangedBlocks(String way) {
        byte[] content = t.noise(24 << 20);
        t.put("/doc", content);
        List<byte[]> saved = new ArrayList<>(List.of(Sha256.of(content)));
        for (int n = 1; n <= 2; n++) {
            long before = settledBytes();
            pause();
            content[n << 23] ^= 1;
            save(way, content);
            saved.add(0, Sha256.of(content));
            String etag = etag("/doc");
            assertThat(settledBytes() - before).isLessThan(5 << 20);
            assertThat(etag("/doc")).isEqualTo(etag);
        }
        t.reopen();
        assertThat(t.everything().keySet()).containsExactly("/doc");
        try (Snapshot now = t.tree().snapshot()) {
            assertThat(history("/doc").stream()
                            .map(revision -> Sha256.of(TestTree.read(
                                    now,
                                    now.recall(TreePath.parse("/doc"), revision.time())
                                            .orElseThrow()))))
                    .containsExactlyElementsOf(saved);
        }
    }

    @ParameterizedTest
    @ValueSource(strings = {"temporary", "delete and move", "delete and put", "aside and move", "aside and put"})
    void savesTooQuickToFoldAreAllInThePathsHistory(String way) {
        t.put("/doc", "0");
        for (int n = 1; n <= 3; n++) {
            save(way, String.valueOf(n).getBytes(UTF_8));
        }
        t.tree().endEpoch();
        assertThat(versions("/doc")).containsExactly("3", "2", "1", "0");
        assertThat(history("/doc")).extracting(Revision::deleted).containsOnlyNulls();
    }

    private String etag(String path) {
        try (Snapshot now = t.tree().snapshot()) {
            return now.find(TreePath.parse(path)).orElseThrow().etag();
        }
    }

    @Test
    void placeholdersLockFilesAndFinderNotesLeaveNoHistory() {
        t.put("/f", "");
        t.put("/f", "real");
        for (String name : List.of("/~$f", "/.~lock.f#", "/.DS_Store")) {
            t.put(name, "1");
            t.put(name, "2");
            assertThat(versions(name)).containsExactly("2");
            t.delete(name);
            assertThat(history(name)).isEmpty();
        }
        assertThat(versions("/f")).containsExactly("real");
    }

    @Test
    void noRealContentCanBePassedOffAsClutter() {
        t.put("/f", "precious");
        t.move("/f", "/.DS_Store");
        t.put("/.DS_Store", "junk");
        t.delete("/.DS_Store");
        assertThat(recall("/f", null)).isEqualTo("precious");

        t.put("/g", "precious");
        t.put("/g", "");
        t.delete("/g");
        assertThat(versions("/g")).containsExactly("", "precious");

        t.put("/~$large", "x".repeat(2000));
        t.delete("/~$large");
        assertThat(history("/~$large")).hasSize(1);
    }

    @Test
    void aFileThatWasKeptAsideForAWhileCountsAsDeletedNotAsSavedOver() {
        t.clock().advance(Duration.ofHours(1));
        t.put("/photo", "the first");
        t.move("/photo", "/keep");
        t.put("/photo", "another");
        t.clock().advance(Duration.ofMinutes(10));
        t.delete("/keep");
        t.tree().endEpoch();
        thinAfter(300);
        assertThat(recall("/keep", null)).isEqualTo("the first");
    }

    @Test
    void aTimeThatIsChangedLaterStaysInHistory() {
        t.put("/f", "x");
        Consumer<Instant> touch = time -> t.tree()
                .amend(TreePath.parse("/f"), new Amendment(time, Map.of(), Map.of(), Set.of()), Precondition.NONE);
        Instant taken = Instant.parse("1999-09-09T09:09:09Z");
        touch.accept(taken);
        Instant before = pause();
        String etag = etag("/f");
        t.clock().advance(Duration.ofHours(1));
        touch.accept(Instant.EPOCH);
        assertThat(versions("/f")).containsExactly("x", "x");
        assertThat(etag("/f")).isEqualTo(etag);
        try (Snapshot now = t.tree().snapshot()) {
            assertThat(now.recall(TreePath.parse("/f"), before).orElseThrow().modified())
                    .isEqualTo(taken);
        }
    }

    @Test
    void aFloodOfWritesPushesNoGoodVersionOut() {
        t.put("/f", "good");
        Instant good = pause();
        for (int n = 0; n < 3000; n++) {
            t.put("/f", "noise " + n);
        }
        thinAfter(6);
        t.reopen();
        assertThat(history("/f")).hasSize(3001);
        assertThat(recall("/f", good)).isEqualTo("good");
    }

    @Test
    void historyThinsToDaysThenMonthsThenNothing() {
        t.clock().advance(Duration.ofHours(1));
        for (int day = 1; day <= 40; day++) {
            t.put("/f", "morning " + day);
            t.clock().advance(Duration.ofHours(12));
            t.put("/f", "evening " + day);
            t.clock().advance(Duration.ofHours(12));
        }
        thinAfter(0);
        assertThat(versions("/f"))
                .hasSize(33 + 2 * 7)
                .contains("morning 34", "evening 1")
                .doesNotContain("morning 33");
        assertThat(at(Instant.parse("2026-01-10T08:00:00Z"))).isEqualTo(Map.of("/f", "evening 9"));
        thinAfter(91);
        assertThat(versions("/f")).containsExactly("evening 40", "evening 31");
        thinAfter(730);
        assertThat(versions("/f")).containsExactly("evening 40");
    }

    @Test
    void aDeletedFilesLastVersionStaysAYearAndThenItsSpaceIsFreed() {
        long empty = settledBytes();
        t.clock().advance(Duration.ofHours(1));
        t.mkdir("/a");
        t.put("/a/f", t.noise(1 << 20));
        t.move("/a/f", "/a/g");
        t.put("/a/g", "last".repeat(50));
        t.delete("/a");
        thinAfter(364);
        assertThat(versions("/a/g")).containsExactly("last".repeat(50));
        assertThat(settledBytes()).isLessThan(empty + 4096);
        thinAfter(2);
        assertThat(history("/a/g")).isEmpty();
        assertThat(history("/a")).isEmpty();
        assertThat(settledBytes()).isLessThan(empty + 128);
    }

    @Test
    void aPassThatFindsNothingMakesNoRevision() {
        t.put("/f", "x");
        thinAfter(1000);
        thinAfter(1);
        t.tree().endEpoch();
        thinAfter(0);
        assertThat(t.tree().hasUnsealedChanges()).isFalse();
    }

    @Test
    void thePastCanBeCopiedBackAndItsNameIsReserved() {
        t.mkdir("/a");
        t.put("/a/f", "then");
        Instant then = pause();
        t.put("/a/f", "now");
        try (Snapshot now = t.tree().snapshot()) {
            t.tree()
                    .copy(
                            now.at(then).find(TreePath.parse("/a")).orElseThrow(),
                            TreePath.parse("/a"),
                            true,
                            true,
                            Precondition.NONE);
        }
        assertThat(versions("/a/f")).containsExactly("then", "now", "then");
        assertThatThrownBy(() -> t.mkdir("/.history")).hasMessageContaining("shows the past");
    }

    @Test
    void aBatchAppliesInOrderAndNamesWhatItRefuses() throws IOException {
        try (Batch batch = t.tree().batch()) {
            batch.createFolder(TreePath.parse("/a"), Metadata.NONE);
            for (String path : List.of("/a/f", "/missing/f")) {
                batch.write(TreePath.parse(path), new ByteArrayInputStream(new byte[] {'x'}), Metadata.NONE);
            }
            assertThat(t.everything()).isEmpty();
            assertThat(batch.commit())
                    .extracting(refused -> refused.path().toString())
                    .containsExactly("/missing/f");

            batch.write(TreePath.parse("/later"), new ByteArrayInputStream(new byte[] {'y'}), Metadata.NONE);
            settledBytes();
            assertThat(batch.commit()).isEmpty();
        }
        t.reopen();
        assertThat(t.everything()).isEqualTo(Map.of("/a", "/", "/a/f", "x", "/later", "y"));
    }

    @Test
    void whileTheClockIsYearsBehindChangesAreStillApartInTime() {
        t.put("/f", "ahead");
        t.clock().advance(Duration.ofDays(-3650));
        t.put("/f", "back");
        Instant back = t.tree().lastChange();

        t.clock().advance(Duration.ofDays(2));
        t.put("/f", "later");

        assertThat(t.tree().lastChange()).isEqualTo(back.plus(Duration.ofDays(1)));
    }
}

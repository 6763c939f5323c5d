package angel.graph.tree;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import angel.base.DiskFull;
import angel.base.Failure;
import angel.graph.tree.TreeException.Reason;
import java.io.ByteArrayInputStream;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.io.SequenceInputStream;
import java.nio.file.Path;
import java.time.Instant;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.locks.LockSupport;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class TreeTest {
    @TempDir
    Path folder;

    private TestTree t;

    @BeforeEach
    void open() {
        t = new TestTree(folder.resolve("home"), 1);
    }

    @AfterEach
    void close() {
        t.close();
    }

    private static TreePath path(String text) {
        return TreePath.parse(text);
    }

    private void assertRefused(Reason reason, Runnable change) {
        Map<String, String> before = t.everything();
        assertThatThrownBy(change::run)
                .isInstanceOfSatisfying(
                        TreeException.class, e -> assertThat(e.reason()).isEqualTo(reason));
        assertThat(t.everything()).isEqualTo(before);
    }

    @Test
    void refusesChangesThatWouldLoseSomething() {
        t.mkdir("/a");
        t.put("/a/f", "kept");
        assertRefused(Reason.OVERLAP, () -> t.move("/a/f", "/a/f"));
        assertRefused(Reason.OVERLAP, () -> t.move("/a/f", "/a"));
        assertRefused(Reason.OVERLAP, () -> t.move("/a", "/a/inside"));
        assertRefused(Reason.NO_PARENT, () -> t.move("/a/f", "/missing/f"));
        assertRefused(Reason.NO_PARENT, () -> t.put("/a/f/below", "x"));
        assertRefused(Reason.IS_FOLDER, () -> t.put("/a", "x"));
        assertRefused(Reason.EXISTS, () -> t.mkdir("/a/f"));
        assertRefused(Reason.NOT_FOUND, () -> t.delete("/b"));
        assertRefused(Reason.ROOT, () -> t.delete("/"));
        assertRefused(Reason.BAD_NAME, () -> t.put("/a/../f", "x"));
        assertRefused(Reason.BAD_NAME, () -> t.put("/" + "n".repeat(1025), "x"));
        assertRefused(Reason.BAD_NAME, () -> t.put("/half\ud800", "x"));
        assertRefused(
                Reason.TOO_LARGE,
                () -> t.tree()
                        .amend(
                                path("/a"),
                                new Amendment(null, Map.of(), Map.of("p", "v".repeat(70_000)), Set.of()),
                                Precondition.NONE));
    }

    @Test
    void composedAndDecomposedSpellingsAreOneName() {
        t.put("/cafe\u0301", "first");
        t.put("/caf\u00e9", "second");
        assertThat(t.everything()).containsExactly(Map.entry("/cafe\u0301", "second"));
    }

    @Test
    void theDeepestPathWithTheLongestNamesSurvivesAnEpoch() {
        StringBuilder path = new StringBuilder();
        for (int depth = 1; depth < TreePath.MAX_DEPTH; depth++) {
            t.mkdir(path.append('/').append("d".repeat(TreePath.MAX_NAME_BYTES)).toString());
        }
        t.put(path + "/f", "deep");
        t.reopen();
        assertThat(t.text(path + "/f")).isEqualTo("deep");
        t.mkdir("/outer");
        assertRefused(Reason.BAD_NAME, () -> t.move("/" + "d".repeat(TreePath.MAX_NAME_BYTES), "/outer/d"));
    }

    @Test
    void aStreamThatBreaksLeavesTheOldContent() {
        t.put("/f", "old");
        InputStream broken = new SequenceInputStream(new ByteArrayInputStream(t.noise(5 << 20)), new InputStream() {
            @Override
            public int read() throws IOException {
                throw new EOFException();
            }

            @Override
            public int read(byte[] into, int offset, int length) throws IOException {
                return read();
            }
        });
        assertThatThrownBy(() -> t.tree().write(path("/f"), broken, Metadata.NONE, Precondition.NONE))
                .isInstanceOf(EOFException.class);
        t.reopen();
        assertThat(t.text("/f")).isEqualTo("old");
    }

    @Test
    void aFileMovedDuringItsUploadKeepsItsContentAndTheUploadLandsAtItsPath() throws IOException {
        t.put("/f", "old");
        t.tree()
                .write(
                        path("/f"),
                        Streams.pausing("new".getBytes(UTF_8), 1, () -> t.move("/f", "/g")),
                        Metadata.NONE,
                        Precondition.NONE);
        t.reopen();
        assertThat(t.everything()).isEqualTo(Map.of("/f", "new", "/g", "old"));
    }

    @Test
    void aPreconditionIsCheckedAgainWhenTheUploadCommits() {
        Precondition absent = now -> now.find(path("/f")).ifPresent(item -> {
            throw new Failure("taken");
        });
        InputStream slow = Streams.pausing("late".getBytes(UTF_8), 1, () -> t.put("/f", "early"));
        assertThatThrownBy(() -> t.tree().write(path("/f"), slow, Metadata.NONE, absent))
                .hasMessage("taken");
        assertThat(t.text("/f")).isEqualTo("early");
    }

    @Test
    void aSnapshotDoesNotChange() {
        t.put("/f", "then");
        try (Snapshot then = t.tree().snapshot()) {
            t.put("/f", "now");
            t.tree().endEpoch();
            t.own().collectGarbage();
            assertThat(TestTree.everything(then)).isEqualTo(Map.of("/f", "then"));
        }
    }

    @Test
    void propertiesAndTimesSurviveCopiesAndCrashesWithoutChangingTheEtag() {
        t.put("/f", "x");
        Instant old = Instant.parse("1931-02-03T04:05:06.123456789Z");
        String etag = item(t, "/f").etag();
        t.tree()
                .amend(
                        path("/f"),
                        new Amendment(old, Map.of("mode", "600"), Map.of("a", "1", "b", "2"), Set.of()),
                        Precondition.NONE);
        t.tree().amend(path("/f"), new Amendment(null, Map.of(), Map.of(), Set.of("a")), Precondition.NONE);
        t.tree().copy(path("/f"), path("/g"), false, true, Precondition.NONE);
        try (TestTree after = t.crashInto(folder.resolve("crashed"));
                Snapshot now = after.tree().snapshot()) {
            assertThat(item(after, "/f").etag()).isEqualTo(etag);
            Item copy = item(after, "/g");
            assertThat(copy.modified()).isEqualTo(old);
            assertThat(copy.attributes()).isEqualTo(Map.of("mode", "600"));
            assertThat(now.properties(copy)).isEqualTo(Map.of("b", "2"));
        }
    }

    private static Item item(TestTree tree, String path) {
        try (Snapshot now = tree.tree().snapshot()) {
            return now.find(path(path)).orElseThrow();
        }
    }

    @Test
    void aFullDiskRefusesWritesAndLosesNothing() {
        t.put("/f", "safe");
        t.disk().setFull(true);
        assertThatThrownBy(() -> t.put("/f", "lost"))
                .isInstanceOf(DiskFull.class)
                .hasMessageContaining("free some space");
        assertThatThrownBy(() -> t.mkdir("/d")).isInstanceOf(DiskFull.class);
        assertThatThrownBy(t.tree()::endEpoch).isInstanceOf(DiskFull.class);
        assertThat(t.everything()).isEqualTo(Map.of("/f", "safe"));
        try (TestTree after = t.crashInto(folder.resolve("while-full"))) {
            assertThat(after.everything()).isEqualTo(Map.of("/f", "safe"));
        }
        t.disk().setFull(false);
        t.put("/g", "more");
        try (TestTree after = t.crashInto(folder.resolve("after"))) {
            assertThat(after.everything()).isEqualTo(Map.of("/f", "safe", "/g", "more"));
        }
        t.reopen();
        assertThat(t.everything()).isEqualTo(Map.of("/f", "safe", "/g", "more"));
    }

    @Test
    void writersEpochsAndCollectionsRunTogetherAndLoseNothing() {
        Map<String, String> expected = new ConcurrentHashMap<>();
        ExecutorService threads = Executors.newCachedThreadPool();
        CompletableFuture<Void> writers = CompletableFuture.allOf(IntStream.range(0, 6)
                .mapToObj(writer -> CompletableFuture.runAsync(
                        () -> {
                            for (int n = 0; n < 150; n++) {
                                String path = "/w" + writer + "-" + n % 100;
                                t.put(path, path + n);
                                expected.put(path, path + n);
                            }
                        },
                        threads))
                .toArray(CompletableFuture<?>[]::new));
        while (!writers.isDone()) {
            t.tree().endEpoch();
            t.own().collectGarbage();
        }
        writers.join();
        threads.shutdown();
        t.reopen();
        assertThat(t.everything()).hasSize(600).isEqualTo(expected);
    }

    @Test
    void whoeverHearsThatAFolderExistsCanUseIt() {
        t.disk().beforeEachSync(() -> LockSupport.parkNanos(2_000_000));
        AtomicInteger refused = new AtomicInteger();
        AtomicInteger unseen = new AtomicInteger();
        IntStream.range(0, 16)
                .mapToObj(thread -> CompletableFuture.runAsync(
                        () -> IntStream.range(0, 40)
                                .mapToObj(at -> "/" + thread % 4 + "-" + at)
                                .forEach(path -> {
                                    try {
                                        t.mkdir(path);
                                    } catch (TreeException exists) {
                                        refused.incrementAndGet();
                                        try (Snapshot now = t.tree().snapshot()) {
                                            unseen.addAndGet(
                                                    now.find(TreePath.parse(path))
                                                                    .isEmpty()
                                                            ? 1
                                                            : 0);
                                        }
                                    }
                                }),
                        task -> new Thread(task).start()))
                .toList()
                .forEach(CompletableFuture::join);

        assertThat(refused).hasValue(12 * 40);
        assertThat(unseen).hasValue(0);
    }
}

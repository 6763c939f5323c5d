package angel.graph.tree;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import angel.base.Failure;
import angel.base.Folders;
import angel.graph.clone.ObjectKind;
import angel.graph.clone.ObjectSource;
import angel.graph.clone.Ref;
import angel.keys.ObjectId;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class MendingTest {
    @TempDir
    Path folder;

    private TestTree t;

    @BeforeEach
    void open() {
        t = new TestTree(folder.resolve("home"), 6);
    }

    @AfterEach
    void close() {
        t.close();
    }

    private List<String> losses() {
        List<String> found = new ArrayList<>();
        t.tree().mending().findLosses(loss -> found.add(loss.part() + " " + loss.path()));
        return found;
    }

    private void lose(Ref ref) {
        Folders.rot(
                t.home().resolve("store/packs"),
                t.own().read(ref.id()).orElseThrow().bytes());
        t.own().read(ref.id());
    }

    private Ref header(String path) {
        t.tree().endEpoch();
        try (Snapshot now = t.tree().snapshot()) {
            return now.find(TreePath.parse(path))
                    .orElseThrow()
                    .entry()
                    .link()
                    .ref()
                    .orElseThrow();
        }
    }

    private List<Ref> below(String path) {
        return t.own().read(header(path).id()).orElseThrow().layout().refs();
    }

    @Test
    void lossesAreNamedAndAcceptingThemMakesTheRestWholeAgain() {
        for (String name : List.of("/big", "/gone", "/ok")) {
            t.mkdir(name);
        }
        IntStream.range(100, 300).forEach(n -> t.put("/big/" + n, "x"));
        for (String path : List.of("/newest", "/oldest", "/gone/f", "/ok/f")) {
            t.put(path, "one");
            t.put(path, "two");
        }
        t.put("/only", "one");
        List.of(
                        below("/newest").get(0),
                        below("/oldest").get(1),
                        below("/only").get(0),
                        header("/gone"),
                        below("/big").get(0))
                .forEach(this::lose);
        t.reopen();
        assertThat(losses())
                .containsExactlyInAnyOrder("ENTRIES /big", "ALL /gone", "ALL /newest", "HISTORY /oldest", "ALL /only");

        t.tree().mending().acceptLosses(false);
        try (TestTree after = t.crashInto(folder.resolve("crashed"))) {
            assertThat(after.everything()).isEqualTo(t.everything());
        }
        t.reopen();
        assertThat(losses()).isEmpty();
        assertThat(t.own().heads().get(0).isWhole()).isTrue();
        assertThat(t.own().collectGarbage()).isTrue();
        assertThat(t.everything())
                .containsAllEntriesOf(Map.of("/newest", "one", "/oldest", "two", "/ok/f", "two", "/big/299", "x"))
                .doesNotContainKeys("/gone", "/only", "/big/100");
        try (Snapshot now = t.tree().snapshot()) {
            assertThat(now.top().files()).isEqualTo(t.everything().size() - 2).isGreaterThan(130);
        }
    }

    @Test
    void whatALostFolderHeldComesBackFromAnEarlierRevision() {
        t.mkdir("/folder");
        List.of("/folder/old", "/changed", "/deleted").forEach(path -> t.put(path, "one"));
        t.tree().endEpoch();
        try (TestTree earlier = t.crashInto(folder.resolve("earlier"))) {
            t.put("/folder/new", "two");
            t.put("/changed", "two");
            t.delete("/deleted");
            lose(header("/folder"));
            t.reopen();

            t.tree().mending().acceptLosses(true);
            t.tree().endEpoch();
            assertThat(t.own().heads()).hasSize(1);
            assertThat(t.own().lineage().includes(earlier.own().lineage().own()))
                    .isFalse();
            t.merge(earlier);
            assertThat(t.everything()).isEqualTo(Map.of("/folder", "/", "/folder/old", "one", "/changed", "two"));
        }
    }

    @Test
    void aLostTopFolderCanBeGivenUp() {
        t.put("/f", "one");
        lose(header("/"));
        t.reopen();
        t.tree().mending().acceptLosses(false);
        t.put("/g", "two");
        t.reopen();
        assertThat(t.everything()).isEqualTo(Map.of("/g", "two"));
        assertThat(t.own().heads().get(0).isWhole()).isTrue();
    }

    @Test
    void aDrillUsesTheFriendsObjectsAlone() {
        t.put("/f", t.noise(3 << 20));
        t.tree().endEpoch();
        ObjectId root = t.own().newest().orElseThrow().root();
        assertThat(t.tree().mending().drill(root, t.own())).isTrue();
        ObjectSource withoutContent = (refs, sink) -> t.own()
                .fetch(
                        refs.stream()
                                .filter(ref -> ref.kind() != ObjectKind.DATA)
                                .toList(),
                        sink);
        assertThatThrownBy(() -> t.tree().mending().drill(root, withoutContent)).isInstanceOf(Failure.class);
    }

    @Test
    void aMergeAddsTheOtherBranchsFilesAndKeepsBothSidesOfAConflict() {
        t.mkdir("/folder");
        for (String path :
                List.of("/theirs", "/mine", "/both.txt", "/alike", "/they deleted", "/I deleted", "/folder/f")) {
            t.put(path, "base");
        }
        t.tree().endEpoch();
        try (TestTree other = t.crashInto(folder.resolve("other"))) {
            t.clock().advance(Duration.ofMinutes(1));
            for (String path : List.of("/theirs", "/both.txt", "/I deleted", "/new", "/clash", "/brief")) {
                other.put(path, "their draft");
                other.put(path, "theirs");
            }
            other.put("/alike", "same");
            other.delete("/they deleted");
            other.delete("/brief");
            other.move("/folder", "/renamed");
            t.put("/mine", "mine");
            t.put("/both.txt", "mine");
            t.put("/alike", "same");
            t.delete("/I deleted");
            t.mkdir("/clash");

            assertThat(t.merge(other).conflicts()).isEqualTo(2);
            Map<String, String> merged = t.everything();
            assertThat(merged)
                    .containsOnly(
                            Map.entry("/theirs", "theirs"),
                            Map.entry("/mine", "mine"),
                            Map.entry("/both.txt", "mine"),
                            Map.entry("/both (conflict 2026-01-01).txt", "theirs"),
                            Map.entry("/alike", "same"),
                            Map.entry("/they deleted", "base"),
                            Map.entry("/I deleted", "theirs"),
                            Map.entry("/new", "theirs"),
                            Map.entry("/clash", "/"),
                            Map.entry("/clash (conflict 2026-01-01)", "theirs"),
                            Map.entry("/renamed", "/"),
                            Map.entry("/renamed/f", "base"));
            try (Snapshot now = t.tree().snapshot()) {
                assertThat(now.history(TreePath.parse("/brief")))
                        .extracting(Revision::size)
                        .containsExactly(6L, 11L);
            }
            t.merge(other);
            assertThat(t.everything()).isEqualTo(merged);

            t.delete("/new");
            t.delete("/both (conflict 2026-01-01).txt");
            t.move("/theirs", "/filed");
            Map<String, String> tidied = t.everything();
            t.merge(other);
            assertThat(t.everything()).isEqualTo(tidied);
            try (Snapshot now = t.tree().snapshot()) {
                assertThat(now.history(TreePath.parse("/brief"))).hasSize(2);
            }
        }
    }

    @ParameterizedTest
    @ValueSource(longs = {1, 2, 3, 4, 5, 6, 7, 8})
    void noFileOfEitherBranchIsLostInAMerge(long seed) {
        TreeModel base = new TreeModel(new Random(seed));
        IntStream.range(0, 40).forEach(step -> base.step(t));
        t.tree().endEpoch();
        try (TestTree other = t.crashInto(folder.resolve("other"))) {
            TreeModel theirs = base.fork(new Random(-seed));
            for (int step = 0; step < 30; step++) {
                t.clock().advance(Duration.ofSeconds(1));
                base.step(t);
                theirs.step(other);
            }
            Set<String> atTheFork = new HashSet<>();
            try (Snapshot now = t.tree().snapshot()) {
                atTheFork.addAll(TestTree.everything(now.at(t.clock().instant().minusMillis(29_500)))
                        .values());
            }
            t.merge(other);
            Set<String> written = new HashSet<>(theirs.now().values());
            written.addAll(base.now().values());
            written.removeIf(atTheFork::contains);
            assertThat(t.everything().values()).containsAll(written);
        }
    }

    @Test
    void aFolderThatTheyRenamedAndWhoseNameTheyReusedKeepsItsFiles() {
        t.mkdir("/a");
        t.put("/a/x", "first");
        t.put("/edited", "base");
        t.tree().endEpoch();
        try (TestTree other = t.crashInto(folder.resolve("other"))) {
            other.move("/a", "/b");
            other.mkdir("/a");
            other.put("/a/x", "second");
            other.move("/edited", "/b/edited");
            other.put("/b/edited", "theirs");
            assertThat(t.merge(other).conflicts()).isZero();
            assertThat(t.everything()).isEqualTo(other.everything());
        }
    }

    @Test
    void anEarlierMergeOnTheirSideHidesNoneOfTheirOwnFiles() {
        t.tree().endEpoch();
        TestTree old = t;
        try (old;
                TestTree second = old.crashInto(folder.resolve("second"))) {
            old.clock().advance(Duration.ofMinutes(1));
            second.put("/early", "on the second machine");
            old.clock().advance(Duration.ofMinutes(1));
            old.put("/late", "on the first");
            t = second;
            t.merge(old);
            second.tree().mending().supersede(old.own().lineage());

            t = old.crashInto(folder.resolve("third"));
            t.merge(second);
            assertThat(t.everything().keySet()).containsExactly("/early", "/late");
        }
    }
}

package angel.graph.tree;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import angel.graph.clone.Order;
import angel.graph.clone.Targets;
import angel.graph.clone.Terms;
import angel.keys.ErasureId;
import angel.keys.ResourceId;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.time.Duration;
import java.time.Instant;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class EraseTest {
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

    private Eraser.Scope erase(String path) {
        return t.tree().eraser().erase(TreePath.parse(path), null, null).scope();
    }

    private Eraser.Scope eraseVersion(String path, int newestFirst) {
        return t.tree()
                .eraser()
                .erase(TreePath.parse(path), history(path).get(newestFirst).time(), null)
                .scope();
    }

    private List<Revision> history(String path) {
        try (Snapshot now = t.tree().snapshot()) {
            return now.history(TreePath.parse(path));
        }
    }

    private static byte[] changedInTheMiddle(byte[] content) {
        byte[] changed = Arrays.copyOf(content, content.length);
        changed[content.length / 2] ^= 1;
        return changed;
    }

    @Test
    void aFileGoesWithItsVersionsAndFormerNames() {
        t.mkdir("/d");
        t.put("/d/first", "one");
        t.move("/d/first", "/second");
        t.put("/second", "three");
        t.put("/other", "stays");
        String etag;
        try (Snapshot before = t.tree().snapshot()) {
            etag = before.top().etag();
        }

        assertThat(erase("/second"))
                .extracting(Eraser.Scope::files, Eraser.Scope::versions, Eraser.Scope::bytes)
                .containsExactly(1L, 2L, 8L);

        assertThat(t.everything()).isEqualTo(Map.of("/d", "/", "/other", "stays"));
        assertThat(history("/second")).isEmpty();
        assertThat(history("/d/first")).isEmpty();
        assertThat(t.tree().hasUnsealedChanges()).isFalse();
        try (Snapshot after = t.tree().snapshot()) {
            assertThat(after.top().etag()).isNotEqualTo(etag);
            assertThat(after.top().files()).isEqualTo(1);
        }
    }

    @Test
    void whatLivesOnUnderAnotherNameStaysButWhatWasThrownAwayThereGoes() {
        t.mkdir("/trash");
        t.put("/x", "renamed");
        t.move("/x", "/y");
        assertThatThrownBy(() -> erase("/x")).hasMessageContaining("has moved to /y");
        t.put("/x", "thrown away");
        t.move("/x", "/trash/x");
        t.delete("/trash");

        Eraser.Scope scope = erase("/x");

        assertThat(scope.elsewhere()).containsExactly(TreePath.parse("/trash/x"));
        assertThat(scope.staying()).containsExactly(TreePath.parse("/y"));
        assertThat(t.everything()).isEqualTo(Map.of("/y", "renamed"));
        assertThat(history("/x")).isEmpty();
        assertThat(history("/trash/x")).isEmpty();
    }

    @Test
    void aVersionLosesOnlyTheBlocksThatNoOtherHas() {
        byte[] first = t.noise(24 << 20);
        byte[] second = changedInTheMiddle(first);
        t.put("/f", first);
        t.put("/f", second);
        t.tree().endEpoch();
        long before = t.own().usedBytes();

        eraseVersion("/f", 1);

        assertThat(before - t.own().usedBytes()).isBetween(300L << 10, 5L << 20);
        assertThat(history("/f")).hasSize(1);
        t.reopen();
        assertThat(t.get("/f")).isEqualTo(second);
        t.put("/f", first);
        assertThat(t.get("/f")).isEqualTo(first);
    }

    @Test
    void theNewestVersionGivesWayToTheOneBeforeAndTheLastTakesTheFile() {
        t.put("/f", "one");
        t.put("/f", "two");

        assertThat(eraseVersion("/f", 0).files()).isZero();
        assertThat(t.text("/f")).isEqualTo("one");
        assertThat(eraseVersion("/f", 0).files()).isEqualTo(1);
        assertThat(t.everything()).isEmpty();
    }

    @Test
    void anUploadThatBuildsOnAVersionErasedMeanwhileIsNotAcknowledgedWithHoles() throws IOException {
        byte[] secret = t.noise(3 << 20);
        t.put("/f", "harmless");
        t.put("/f", secret);
        try (Batch upload = t.tree().batch()) {
            upload.write(TreePath.parse("/f"), new ByteArrayInputStream(secret), Metadata.NONE);
            eraseVersion("/f", 0);

            assertThat(upload.commit()).hasSize(1);
        }
        assertThat(t.text("/f")).isEqualTo("harmless");
    }

    @Test
    void nothingGoesThatThePreviewDidNotShow() {
        t.mkdir("/d");
        t.put("/d/shown", "x");
        String shown = t.tree().eraser().preview(TreePath.parse("/d"), null).fingerprint();
        t.put("/d/new", "y");

        assertThatThrownBy(() -> t.tree().eraser().erase(TreePath.parse("/d"), null, shown))
                .hasMessageContaining("nothing was erased");
        assertThat(t.everything()).containsKeys("/d/shown", "/d/new");
        assertThat(t.own().obliterator().all()).isEmpty();
    }

    @Test
    void aReadOnlyTreeErasesNothingNowOrLater() {
        t.put("/f", "x");
        t.tree().mending().makeReadOnly("Replaced.");

        assertThatThrownBy(() -> erase("/f")).hasMessage("Replaced.");
        t.reopen();
        t.tree().eraser().catchUp();
        assertThat(t.text("/f")).isEqualTo("x");
    }

    @Test
    void aHomeThatWasPutBackErasesAgainAndKeepsWhatTheOrderWasNotMeantFor() {
        t.mkdir("/d");
        for (String path : List.of("/d/gone", "/d/rewritten", "/d/moved out")) {
            t.put(path, "old");
        }
        t.tree().endEpoch();
        try (TestTree image = t.crashInto(folder.resolve("image"))) {
            t.move("/d/moved out", "/moved out");
            Order order =
                    t.tree().eraser().erase(TreePath.parse("/d"), null, null).order();
            t.clock().advance(Duration.ofMinutes(1));
            image.put("/d/rewritten", "new");

            image.own()
                    .replica(Terms.OWN)
                    .present(order, t.own().obliterator().targets(order.id()).orElseThrow());
            image.tree().eraser().catchUp();

            assertThat(image.own().collectGarbage()).isTrue();
            assertThat(image.everything()).isEqualTo(Map.of("/d", "/", "/d/rewritten", "new", "/d/moved out", "old"));
            try (Snapshot now = image.tree().snapshot()) {
                assertThat(now.history(TreePath.parse("/d/rewritten"))).hasSize(1);
            }
        }
    }

    @Test
    void aMergeBringsBackNothingErasedButWhatWasPutIntoAnErasedFolder() {
        for (String path : List.of("/d", "/e")) {
            t.mkdir(path);
            t.put(path + "/f", "base");
        }
        t.tree().endEpoch();
        try (TestTree other = t.crashInto(folder.resolve("other"))) {
            t.clock().advance(Duration.ofMinutes(1));
            other.put("/d/f", "theirs");
            other.move("/d", "/renamed");
            other.put("/e/new", "theirs");
            erase("/d");
            erase("/e");

            assertThat(t.merge(other).unreadable()).isZero();
        }
        assertThat(t.everything()).isEqualTo(Map.of("/e", "/", "/e/new", "theirs"));
    }

    @Test
    void aVersionOnAnotherBranchKeepsTheBlocksThatItSharesWithAnErasedOne() {
        byte[] first = t.noise(5 << 20);
        byte[] second = changedInTheMiddle(first);
        t.put("/f", "harmless");
        t.put("/f", first);
        t.tree().endEpoch();
        try (TestTree other = t.crashInto(folder.resolve("other"))) {
            t.clock().advance(Duration.ofMinutes(1));
            other.put("/f", second);
            other.tree().endEpoch();
            eraseVersion("/f", 0);
            Order order = t.own().obliterator().all().get(0);
            // As at a host, which has that branch and hears the order.
            other.own()
                    .replica(Terms.UNLIMITED)
                    .present(order, t.own().obliterator().targets(order.id()).orElseThrow());

            assertThat(t.merge(other).unreadable()).isZero();
        }
        assertThat(t.get("/f")).isEqualTo(second);
        assertThat(history("/f")).hasSize(2);
    }

    @Test
    void everyOrderThatWouldHarmAnEarlierStateIsKnownWhateverItClaims() {
        t.put("/f", t.noise(3 << 20));
        t.tree().endEpoch();
        ResourceId top;
        try (Snapshot now = t.tree().snapshot()) {
            top = now.top().entry().id();
        }
        try (TestTree earlier = t.crashInto(folder.resolve("earlier"))) {
            t.put("/later", "x");
            erase("/later");
            t.put("/f", "junk");
            eraseVersion("/f", 1);
            List<Order> given = t.own().obliterator().all();
            Map<Order, Targets> orders = new HashMap<>();
            given.forEach(order ->
                    orders.put(order, t.own().obliterator().targets(order.id()).orElseThrow()));
            Targets.Builder disguised = new Targets.Builder();
            disguised.file(ResourceId.random(new Random(1)), t.keys().exposeToken(top));
            Order forged = Order.sign(
                    t.keys().generation(),
                    Order.Subject.of(ErasureId.random(new Random(1)), Instant.EPOCH, Instant.EPOCH, disguised.build()),
                    given.get(0).effect(),
                    t.keys()::sign);
            orders.put(forged, disguised.build());

            assertThat(earlier.tree().eraser().touching(orders)).containsExactlyInAnyOrder(given.get(1), forged);
        }
    }

    @Test
    void theEpochKeyMovesToAnotherMediumAndLeavesNothingBehind() throws IOException {
        Path stick = Files.createDirectory(folder.resolve("stick"));
        Path away = folder.resolve("away");
        t.tree().keepKeyIn(stick);
        t.put("/f", "x");
        t.reopen();
        assertThat(t.home().resolve("keys/epoch")).doesNotExist();

        Files.move(stick, away);
        Files.createDirectory(stick);
        t.put("/f", "y");
        assertThatThrownBy(t.tree()::endEpoch).hasMessageContaining("mount its medium");
        assertThatThrownBy(() -> erase("/f")).hasMessageContaining("mount its medium");
        assertThat(stick).isEmptyDirectory();
        Files.move(away, stick, StandardCopyOption.REPLACE_EXISTING);
        t.tree().keepKeyIn(null);

        t.reopen();
        assertThat(stick).isEmptyDirectory();
        assertThat(t.text("/f")).isEqualTo("y");
    }

    @Test
    void anEpochEndsAtItsLimitWhileChangesKeepComing() {
        t.tree().limitEpochs(Duration.ofSeconds(10));
        long first = t.tree().revision();
        for (int second = 0; second < 35; second++) {
            t.put("/f", "at " + second);
            t.tree().endEpochIfDue();
            t.clock().advance(Duration.ofSeconds(1));
        }
        assertThat(t.tree().revision() - first).isEqualTo(3);
    }
}

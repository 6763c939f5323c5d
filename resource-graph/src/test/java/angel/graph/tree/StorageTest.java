package angel.graph.tree;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import angel.base.Failure;
import angel.base.Folders;
import angel.graph.clone.GraphObject;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.function.UnaryOperator;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The packs, the index and the collector, as the tree relies on them. */
class StorageTest {
    @TempDir
    Path folder;

    private TestTree t;
    private Map<String, String> stored;

    @BeforeEach
    void fill() {
        t = new TestTree(folder.resolve("home"), 4);
        for (int n = 0; n < 300; n++) {
            t.put("/" + n, t.noise(n));
            if (n % 50 == 0) {
                t.tree().endEpoch();
            }
        }
        t.tree().endEpoch();
        t.own().collectGarbage();
        stored = t.everything();
    }

    @AfterEach
    void close() {
        t.close();
    }

    private Path packs() {
        return t.home().resolve("store/packs");
    }

    @Test
    void theIndexIsRebuiltPastZeroedRecords() {
        long used = t.own().usedBytes();
        t.reopen(() -> Folders.delete(t.home().resolve("store/index")));
        assertThat(t.everything()).isEqualTo(stored);
        assertThat(t.own().usedBytes()).isEqualTo(used);
    }

    @Test
    void anIndexThatIsCutShortOrOverwrittenIsRebuilt() {
        Random random = new Random(4);
        List<UnaryOperator<byte[]>> harms = List.of(
                bytes -> Arrays.copyOf(bytes, bytes.length / 2),
                bytes -> new byte[bytes.length],
                bytes -> t.noise(bytes.length),
                bytes -> {
                    IntStream.range(0, 20).forEach(n -> bytes[random.nextInt(bytes.length)] ^= 4);
                    return bytes;
                });
        for (int round = 0; round < 24; round++) {
            UnaryOperator<byte[]> harm = harms.get(Math.min(round, harms.size() - 1));
            t.reopen(() -> Folders.damage(
                    Folders.files(t.home().resolve("store/index")).get(0), harm));
            assertThat(t.everything()).as("round %d", round).isEqualTo(stored);
        }
    }

    @Test
    void aTornEndOfThePackIsCutOff() {
        t.reopen(() -> Folders.damage(Folders.files(packs()).get(0), bytes -> {
            byte[] longer = Arrays.copyOf(bytes, bytes.length + 300);
            System.arraycopy(bytes, 0, longer, bytes.length, 300);
            return longer;
        }));
        t.put("/later", "x");
        stored.put("/later", "x");
        t.reopen(() -> Folders.delete(t.home().resolve("store/index")));
        assertThat(t.everything()).isEqualTo(stored);
    }

    @Test
    void aSupersededRootIsZeroedInPlace() {
        byte[] root = t.own()
                .read(t.own().newest().orElseThrow().root())
                .orElseThrow()
                .bytes();
        t.mkdir("/next");
        t.tree().endEpoch();
        assertThat(Folders.holding(packs(), root)).isPresent();
        t.own().collectGarbage();
        assertThat(Folders.holding(packs(), root)).isEmpty();
    }

    @Test
    void anAbandonedUploadIsCompactedAway() {
        InputStream abandoned = Streams.pausing(t.noise(21 << 20), 20 << 20, () -> {
            throw new Failure("gone");
        });
        assertThatThrownBy(() -> t.tree().write(TreePath.parse("/big"), abandoned, Metadata.NONE, Precondition.NONE))
                .hasMessage("gone");
        t.tree().endEpochIfDue();
        assertThat(Folders.bytes(packs())).isGreaterThan(16 << 20);
        t.own().collectGarbage();
        assertThat(Folders.bytes(packs())).isLessThan(1 << 20);
        t.reopen();
        assertThat(t.everything()).isEqualTo(stored);
    }

    @Test
    void anUploadOutlastsEpochsAndCollectionsAndThenACrash() throws IOException {
        byte[] content = t.noise(9 << 20);
        Runnable churn = () -> IntStream.range(0, 3).forEach(n -> {
            t.put("/other", "x");
            t.tree().endEpoch();
            t.own().collectGarbage();
        });
        t.tree()
                .write(
                        TreePath.parse("/big"),
                        Streams.pausing(content, 8 << 20, churn),
                        Metadata.NONE,
                        Precondition.NONE);
        t.own().collectGarbage();
        try (TestTree after = t.crashInto(folder.resolve("crashed"))) {
            after.own().collectGarbage();
            assertThat(Arrays.equals(after.get("/big"), content)).isTrue();
        }
    }

    @Test
    void nothingIsCollectedBelowADamagedHeader() {
        GraphObject root = t.own().read(t.own().newest().orElseThrow().root()).orElseThrow();
        GraphObject top = t.own().read(root.layout().refs().get(0).id()).orElseThrow();
        Folders.rot(packs(), top.bytes());
        assertThat(t.own().collectGarbage()).isFalse();

        t.setFriends((refs, sink) -> sink.accept(top));
        t.reopen();
        assertThat(t.everything()).isEqualTo(stored);
        assertThat(t.own().collectGarbage()).isTrue();
    }
}

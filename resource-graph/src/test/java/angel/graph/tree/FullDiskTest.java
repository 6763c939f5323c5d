package angel.graph.tree;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import angel.base.DiskFull;
import angel.base.Folders;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.IntPredicate;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** A disk that the tree has filled gets back the room of what is erased, though the reserve cannot hold a copy of a pack. */
class FullDiskTest {
    private static final int MIB = 1 << 20;

    @TempDir
    Path folder;

    private TestTree t;
    private final Map<String, Integer> hashes = new HashMap<>();

    @BeforeEach
    void fill() {
        t = new TestTree(folder.resolve("home"), 9);
        t.disk().limit(packs(), 82 * MIB);
        assertThatThrownBy(() -> {
                    for (int n = 0; ; n++) {
                        byte[] content = t.noise(MIB);
                        t.put("/" + n, content);
                        hashes.put("/" + n, Arrays.hashCode(content));
                    }
                })
                .isInstanceOf(DiskFull.class);
        t.tree().endEpoch();
    }

    @AfterEach
    void close() {
        t.close();
    }

    private Path packs() {
        return t.home().resolve("store/packs");
    }

    private int erase(IntPredicate which) {
        int before = hashes.size();
        for (int n = 0; n < before; n++) {
            if (which.test(n)) {
                t.tree().eraser().erase(TreePath.parse("/" + n), null, null);
                hashes.remove("/" + n);
            }
        }
        t.tree().endEpoch();
        return before - hashes.size();
    }

    private void assertWhole(TestTree tree) {
        hashes.forEach((path, hash) ->
                assertThat(Arrays.hashCode(tree.get(path))).as(path).isEqualTo(hash));
    }

    @ParameterizedTest
    @ValueSource(ints = {2, 16})
    void whatIsErasedCanBeWrittenAgain(int oneIn) {
        int erased = erase(n -> n % oneIn == 0);

        t.own().collectGarbage();

        t.put("/new", t.noise((erased - 1) * MIB));
        t.reopen();
        assertWhole(t);
    }

    @Test
    void aFileThatWasRefusedFitsAtTheNextTryThoughThereWasSomeRoom() {
        t.own().collectGarbage();
        int erased = erase(n -> n % 8 == 0);
        t.disk().limit(packs(), 102 * MIB);
        byte[] large = t.noise((18 + erased) * MIB);
        t.own().collectGarbage();
        assertThatThrownBy(() -> t.put("/large", large)).isInstanceOf(DiskFull.class);
        t.tree().endEpochIfDue();

        t.own().collectGarbage();

        t.put("/large", large);
    }

    @Test
    void aCrashAtAnyStepOfTheCompactionLosesNothing() {
        erase(n -> n % 3 == 0);
        List<Long> sizes = new ArrayList<>();
        t.disk().beforeEachSync(() -> {
            Path copy = folder.resolve("crashed");
            try (TestTree after = t.crashInto(copy)) {
                assertWhole(after);
            }
            Folders.delete(copy);
            sizes.add(Folders.bytes(packs()));
        });

        t.own().collectGarbage();

        t.disk().beforeEachSync(() -> {});
        assertThat(sizes).anyMatch(size -> size > 60 * MIB).anyMatch(size -> size < 40 * MIB);
    }

    @Test
    void aRottenFrameDoesNotKeepItsPackFromShrinking() {
        int erased = erase(n -> n % 4 == 0);
        Folders.damage(Folders.files(packs()).get(0), bytes -> {
            int frame = new String(bytes, ISO_8859_1).indexOf("ANG\1", 30 * MIB);
            while (ByteBuffer.wrap(bytes).getInt(frame + 4) < MIB / 4) {
                frame += 76 + ByteBuffer.wrap(bytes).getInt(frame + 4);
            }
            bytes[frame] = 'x';
            return bytes;
        });

        t.own().collectGarbage();

        assertThat(t.own().freeBytes()).isGreaterThan((erased - 1L) * MIB);
    }
}

package angel.graph.tree;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import angel.base.Failure;
import angel.base.Folders;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.SequenceInputStream;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ContentTest {
    @TempDir
    Path home;

    private TestTree t;

    @BeforeEach
    void open() {
        t = new TestTree(home, 2);
    }

    @AfterEach
    void close() {
        t.close();
    }

    private long bytesStoredBy(Runnable change) {
        t.tree().endEpoch();
        long before = t.own().usedBytes();
        change.run();
        t.tree().endEpoch();
        return t.own().usedBytes() - before;
    }

    @ParameterizedTest
    @ValueSource(ints = {0, 1, 16_384, 262_144, 393_216, 393_217, 1 << 20, 2 << 20, (2 << 20) + 1, 40 << 20})
    void aFileReadsBackFromAnyOffset(int size) throws IOException {
        byte[] content = t.noise(size);
        t.put("/f", content);
        t.reopen();
        try (Snapshot now = t.tree().snapshot()) {
            Item file = now.find(TreePath.parse("/f")).orElseThrow();
            assertThat(file.size()).isEqualTo(size);
            for (int offset : new int[] {0, Math.min(1, size), size / 3, Math.max(0, size - 1), size}) {
                assertThat(Arrays.equals(
                                now.open(file, offset).readAllBytes(), Arrays.copyOfRange(content, offset, size)))
                        .as("from %d", offset)
                        .isTrue();
            }
        }
    }

    @Test
    void anInsertionStoresAFewBlocksEvenIfTheFileWasEmptiedFirst() {
        byte[] before = t.noise(96 << 20);
        byte[] after = new byte[before.length + 1];
        System.arraycopy(before, 0, after, 0, 50 << 20);
        System.arraycopy(before, 50 << 20, after, (50 << 20) + 1, 46 << 20);
        t.put("/f", before);
        assertThat(bytesStoredBy(() -> {
                    t.put("/f", "");
                    t.put("/f", after);
                }))
                .isLessThan(5 << 20);
        t.reopen();
        assertThat(Arrays.equals(t.get("/f"), after)).isTrue();
    }

    @Test
    void repeatedStretchesReadBackInLaterVersions() {
        byte[] zeros = new byte[50 << 20];
        assertThat(bytesStoredBy(() -> t.put("/f", zeros))).isLessThan(64 << 10);
        zeros[30 << 20] = 1;
        t.put("/f", zeros);
        t.put("/f", zeros);
        t.reopen();
        assertThat(Arrays.equals(t.get("/f"), zeros)).isTrue();
    }

    @Test
    void oneChangeInALargeFolderRewritesAFewPages() {
        for (int n = 0; n < 5000; n++) {
            t.mkdir("/folder number " + n);
        }
        assertThat(bytesStoredBy(() -> t.put("/folder number 2500 and a half", "x")))
                .isLessThan(32 << 10);
    }

    @Test
    void aRottenBlockIsNeverServedAndNeverBuiltOn() throws IOException {
        byte[] content = t.noise(300_000);
        t.put("/f", content);
        Path pack = Folders.files(home.resolve("store/packs")).get(0);
        Runnable rotLastBlock = () -> Folders.damage(pack, bytes -> {
            bytes[bytes.length - 1000] ^= 1;
            return bytes;
        });
        rotLastBlock.run();
        t.put("/f", content);
        assertThat(t.get("/f")).isEqualTo(content);

        rotLastBlock.run();
        try (Snapshot now = t.tree().snapshot();
                InputStream in = now.open(now.find(TreePath.parse("/f")).orElseThrow(), 0)) {
            assertThatThrownBy(in::read).isInstanceOf(Failure.class).hasMessageContaining("no friend");
            assertThatThrownBy(in::read).isInstanceOf(Failure.class);
        }
    }

    @Test
    void readsAndUploadsThatBreakOffLeaveTheHelpersFree() throws IOException {
        byte[] content = t.noise(12 << 20);
        t.put("/f", content);
        InputStream broken = new InputStream() {
            @Override
            public int read() throws IOException {
                throw new IOException("cut");
            }

            @Override
            public int read(byte[] into, int offset, int length) throws IOException {
                return read();
            }
        };
        int room = roomOfTheHelpers();
        try (Snapshot now = t.tree().snapshot();
                InputStream in = now.open(now.find(TreePath.parse("/f")).orElseThrow(), 0)) {
            in.skipNBytes(5 << 20);
            assertThat(roomOfTheHelpers()).isLessThan(room);
        }
        assertThatThrownBy(() -> t.tree()
                        .write(
                                TreePath.parse("/g"),
                                new SequenceInputStream(new ByteArrayInputStream(content), broken),
                                Metadata.NONE,
                                Precondition.NONE))
                .hasMessage("cut");
        assertThat(roomOfTheHelpers()).isEqualTo(room);
    }

    private static int roomOfTheHelpers() {
        List<Helpers.Job<Boolean>> taken = Stream.generate(() -> Helpers.<Boolean>offer(() -> () -> true))
                .takeWhile(Optional::isPresent)
                .flatMap(Optional::stream)
                .toList();
        taken.forEach(Helpers.Job::abandon);
        return taken.size();
    }
}

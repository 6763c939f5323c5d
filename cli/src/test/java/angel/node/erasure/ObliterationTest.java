package angel.node.erasure;

import static angel.node.erasure.Bytes.join;
import static angel.node.erasure.Bytes.slice;
import static org.assertj.core.api.Assertions.assertThat;

import angel.admin.ErasureStatus;
import angel.base.Folders;
import angel.graph.clone.ObjectKind;
import angel.node.Upkeep;
import java.nio.file.Path;
import java.time.Instant;
import java.util.Arrays;
import java.util.function.UnaryOperator;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;
import org.junit.jupiter.params.provider.ValueSource;

/** After a final erasure no stretch of a file's ciphertext is in any home, whatever befell its records before. */
class ObliterationTest {
    private static final int BYTES = 20_000;
    private static final byte[] KEPT = Ciphertext.noise(1000);

    private final Ciphertext ciphertext = new Ciphertext();
    private Neighbours nodes;
    private Resident owner;
    private Resident host;

    /** What a crash can leave of a record at the end of a pack. */
    enum Leaving {
        DUPLICATE(record -> record),
        CUT_SHORT(record -> Arrays.copyOf(record, record.length / 2)),
        WITHOUT_FRAME(record -> zeroed(record, 0, Ciphertext.FRAME_BYTES)),
        WITH_A_HOLE(record -> zeroed(record, 4096, 8192)),
        TORN_BEFORE_A_WHOLE_ONE(record -> join(zeroed(record, 0, 4096), record));

        @SuppressWarnings("ImmutableEnumChecker") // None has any state.
        private final UnaryOperator<byte[]> of;

        Leaving(UnaryOperator<byte[]> of) {
            this.of = of;
        }

        private static byte[] zeroed(byte[] record, int from, int to) {
            byte[] copy = record.clone();
            Arrays.fill(copy, from, to, (byte) 0);
            return copy;
        }
    }

    @BeforeEach
    void storeTwoVersions(@TempDir Path folder) {
        nodes = new Neighbours(folder);
        owner = nodes.add("owner");
        host = nodes.add("host");
        nodes.all().forEach(Resident::init);
        owner.befriend(host);
        for (int version = 0; version < 2; version++) {
            owner.write("/secret", Ciphertext.noise(BYTES + version));
            owner.sync();
        }
        owner.write("/kept", KEPT);
        owner.sync();
        ciphertext.addFilesOver(BYTES, owner.home);
    }

    @AfterEach
    void stop() {
        nodes.close();
    }

    @Test
    void noVersionIsLeft() {
        eraseAndFindNothing();
    }

    @ParameterizedTest
    @ValueSource(ints = {0, 50, 5000})
    void norARecordThatRottedAndWasFetchedAgain(int offset) {
        for (Resident node : nodes.all()) {
            Ciphertext.Stored block = rot(node, offset);
            owner.api().call(Upkeep.CHECK, new Upkeep.Check(true, false));
            owner.sync();
            assertThat(ciphertext.recordsIn(node.home))
                    .anyMatch(again ->
                            again.object().id().equals(block.object().id()) && again.offset() > block.offset());
        }
        eraseAndFindNothing();
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void norOneWhoseFrameRottedUnnoticed(boolean indexIsLost) {
        nodes.close();
        for (Resident node : nodes.all()) {
            rot(node, 50);
            if (indexIsLost) {
                Folders.delete(node.home.resolve("store/index"));
            }
        }
        nodes.all().forEach(Resident::start);
        eraseAndFindNothing();
    }

    @ParameterizedTest
    @EnumSource
    void norWhatACrashLeft(Leaving leaving) {
        nodes.close();
        for (Resident node : nodes.all()) {
            Ciphertext.Stored block = firstBlock(node);
            Folders.damage(
                    block.pack(), pack -> join(pack, leaving.of.apply(slice(pack, block.offset(), block.length()))));
        }
        nodes.all().forEach(Resident::start);
        // What was found at the first start must be remembered at the second.
        nodes.close();
        nodes.all().forEach(Resident::start);
        eraseAndFindNothing();
    }

    @Test
    void norThePackThatACrashLeftHalfCompacted() {
        nodes.close();
        for (Resident node : nodes.all()) {
            Ciphertext.Stored block = firstBlock(node);
            node.disk.replace(
                    block.pack().resolveSibling("00000002.pack"),
                    slice(node.disk.readAll(block.pack()), block.offset(), block.length()));
        }
        nodes.all().forEach(Resident::start);
        eraseAndFindNothing();
    }

    @Test
    void norTheTemporaryFileThroughWhichItWasSaved() {
        owner.write("/secret.tmp", Ciphertext.noise(BYTES + 2));
        owner.sync();
        owner.move("/secret.tmp", "/secret");
        owner.sync();
        ciphertext.addFilesOver(BYTES, owner.home);
        eraseAndFindNothing();
    }

    @Test
    void norTheTemporaryFileOfAVersionThatIsErasedAlone() {
        owner.write("/secret.tmp", Ciphertext.noise(2 * BYTES));
        owner.sync();
        Ciphertext temporary = new Ciphertext().addFilesOver(2 * BYTES, host.home);
        owner.move("/secret.tmp", "/secret");
        Instant saved = owner.tree().lastChange();
        owner.sync();
        owner.eraseVersion("/secret", saved);
        owner.sync();

        assertThat(owner.erasures()).singleElement().matches(ErasureStatus::isFinal);
        assertThat(nodes.all())
                .allSatisfy(node -> assertThat(temporary.holders(node.home)).isEmpty());
        assertThat(owner.versions("/secret")).containsExactly(Ciphertext.noise(BYTES + 1), Ciphertext.noise(BYTES));
    }

    private Ciphertext.Stored firstBlock(Resident node) {
        return ciphertext.recordsIn(node.home).stream()
                .filter(record -> record.object().kind() == ObjectKind.DATA)
                .findFirst()
                .orElseThrow();
    }

    private Ciphertext.Stored rot(Resident node, int offset) {
        Ciphertext.Stored block = firstBlock(node);
        Folders.damage(block.pack(), pack -> {
            pack[block.offset() + offset] ^= 1;
            return pack;
        });
        return block;
    }

    private void eraseAndFindNothing() {
        assertThat(nodes.all())
                .allSatisfy(node -> assertThat(ciphertext.holders(node.home)).isNotEmpty());

        owner.erase("/secret");
        assertThat(ciphertext.holders(owner.home)).isEmpty();
        owner.sync();

        assertThat(owner.erasures()).singleElement().matches(ErasureStatus::isFinal);
        assertThat(nodes.all())
                .allSatisfy(node -> assertThat(ciphertext.holders(node.home)).isEmpty());
        assertThat(owner.api().call(Upkeep.CHECK, new Upkeep.Check(true, false)).damaged())
                .isZero();
        assertThat(owner.versions("/kept")).containsExactly(KEPT);
    }
}

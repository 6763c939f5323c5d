package angel.graph.clone;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import angel.base.Encoder;
import angel.base.LocalDisk;
import angel.base.TestClock;
import angel.graph.tree.TestTree;
import angel.keys.Envelope;
import angel.keys.ObjectId;
import angel.keys.Purpose;
import angel.keys.TokenHash;
import angel.keys.secret.EraKey;
import angel.keys.secret.SealingKey;
import java.nio.file.Path;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Graphs that no tree has, but that an owner could sign and send to a host. */
class WalkTest {
    @TempDir
    Path folder;

    private TestTree owner;
    private Clones hosting;
    private Clone held;

    @BeforeEach
    void open() {
        owner = new TestTree(folder.resolve("owner"), 1);
        hosting = new Clones(new LocalDisk(), folder.resolve("host"), new TestClock());
        held = hosting.of(owner.keys().owner());
    }

    @AfterEach
    void close() {
        hosting.close();
        owner.close();
    }

    /** Stores a chain of pages above {@code bottom}, each naming the one below it {@code times} over, and offers a root for it. */
    private ObjectId offerChain(Ref bottom, int length, int times) {
        Ref below = bottom;
        for (int level = 0; level < length; level++) {
            Encoder page = ObjectKind.PAGE.begin();
            Ref.writeAll(Collections.nCopies(times, below), page);
            GraphObject object = new GraphObject(page.toBytes(), new TokenHash(new byte[TokenHash.BYTES]));
            held.add(object);
            below = object.ref();
        }
        Envelope genuine = owner.own().newest().orElseThrow();
        Encoder header =
                Header.of(owner.own().read(genuine.root()).orElseThrow()).begin();
        Ref.writeAll(List.of(below), header);
        GraphObject root = GraphObject.ofHeader(
                header.raw(owner.keys().sign(Purpose.HEADER, header.toBytes())).toBytes());
        held.replica(Terms.UNLIMITED)
                .offer(
                        owner.keys()
                                .escrow(
                                        SealingKey.random(new Random(1)),
                                        EraKey.FIRST,
                                        root.id(),
                                        genuine.revision(),
                                        new Random(1)),
                        root);
        return root.id();
    }

    private static GraphObject block() {
        return new GraphObject(ObjectKind.DATA.begin().toBytes(), new TokenHash(new byte[TokenHash.BYTES]));
    }

    @Test
    void everyWalkEndsOnAGraphWithMorePathsThanCouldEverBeFollowed() {
        ObjectId root = offerChain(block().ref(), 200, 2);
        Replica replica = held.replica(Terms.UNLIMITED);
        assertThat(replica.wanted(root, Coverage.WHOLE, 0)).containsExactly(block().ref());
        replica.receive(List.of(block().ref()), (refs, sink) -> sink.accept(block()));
        assertThat(held.heads().get(0).isWhole()).isTrue();
        assertThat(held.inventory(root).orElseThrow().sample(new Random(1))).hasSize(202);
        assertThat(held.collectGarbage()).isTrue();
    }

    @Test
    void aGraphThatWouldFillTheHeapIsRefused() {
        ObjectId root = offerChain(block().ref(), 30, 16_000);
        assertThatThrownBy(() -> held.replica(Terms.UNLIMITED).wanted(root, Coverage.WHOLE, 0))
                .isInstanceOf(Refusal.class)
                .hasMessageContaining("deeper than any real tree");
    }
}

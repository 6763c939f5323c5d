package angel.node.faults;

import static org.assertj.core.api.Assertions.assertThatThrownBy;

import angel.graph.tree.Metadata;
import angel.graph.tree.Precondition;
import angel.graph.tree.TreePath;
import angel.node.erasure.Ciphertext;
import angel.node.faults.Pair.Role;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.SequenceInputStream;
import java.time.Duration;
import java.util.List;

/** Something that a node does with its disk, as steps of which each may fail by itself. */
enum Work {
    WRITE(Role.OWNER) {
        @Override
        List<Runnable> steps(Pair pair) {
            // Small blocks travel in the intent log, and large ones are synced before it.
            return List.of(
                    () -> pair.write("/small", 1002), () -> pair.write("/large", 70_002), () -> pair.write("/new", 3));
        }
    },
    EPOCH(Role.OWNER) {
        @Override
        List<Runnable> steps(Pair pair) {
            return List.of(
                    () -> pair.write("/small", 1002),
                    pair.tree()::endEpoch,
                    () -> pair.write("/new", 3),
                    pair.tree()::endEpoch);
        }
    },
    ERASURE(Role.OWNER) {
        @Override
        List<Runnable> steps(Pair pair) {
            return List.of(() -> pair.write("/new", 3), () -> pair.erase("/secret"), pair::sync);
        }
    },
    ERASURE_AT_THE_HOST(Role.HOST) {
        @Override
        List<Runnable> steps(Pair pair) {
            return ERASURE.steps(pair);
        }
    },
    COMPACTION(Role.OWNER) {
        @Override
        void prepare(Pair pair) {
            InputStream breaksOff =
                    new SequenceInputStream(new ByteArrayInputStream(Ciphertext.noise(12 << 20)), new InputStream() {
                        @Override
                        public int read() throws IOException {
                            throw new IOException("The client has gone.");
                        }

                        @Override
                        public int read(byte[] into, int offset, int length) throws IOException {
                            return read();
                        }
                    });
            assertThatThrownBy(() ->
                            pair.tree().write(TreePath.parse("/dead"), breaksOff, Metadata.NONE, Precondition.NONE))
                    .isInstanceOf(IOException.class);
            pair.write("/new", 3);
            pair.sync();
        }

        @Override
        List<Runnable> steps(Pair pair) {
            return List.of(() -> pair.pass(3, Duration.ofMinutes(3)), () -> pair.write("/after", 70_003));
        }
    },
    RECEIVE(Role.HOST) {
        @Override
        List<Runnable> steps(Pair pair) {
            return List.of(() -> pair.write("/large", 70_002), () -> pair.write("/new", 3), pair::sync);
        }
    },
    RECOVERY(Role.OWNER) {
        @Override
        void prepare(Pair pair) {
            pair.loseTheOwner();
        }

        @Override
        List<Runnable> steps(Pair pair) {
            return List.of(pair::recover, pair::sync);
        }
    };

    /** Whose disk fails. */
    final Role victim;

    Work(Role victim) {
        this.victim = victim;
    }

    /** Nothing fails during this. */
    void prepare(Pair pair) {}

    abstract List<Runnable> steps(Pair pair);
}

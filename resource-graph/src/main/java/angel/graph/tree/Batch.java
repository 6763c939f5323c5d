package angel.graph.tree;

import angel.base.Failure;
import java.io.IOException;
import java.io.InputStream;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Supplier;

/** Many changes under one sync. Content is stored as it is given; nothing shows, or is durable, until {@link #commit}. */
public final class Batch implements AutoCloseable {
    /** A change that the tree would not take. The others went through. */
    public record Refused(TreePath path, Failure reason) {}

    private record Queued(TreePath path, Change change) {}

    private final Writer writer;
    private final Runnable makeRoom;
    private final Holds.Write hold;
    private final Object commitTurn = new Object();
    private final List<Queued> queued = new ArrayList<>();

    Batch(Writer writer, Runnable makeRoom) {
        this.makeRoom = makeRoom;
        this.writer = writer;
        this.hold = writer.begin();
    }

    /** Stores content, reusing the blocks of the file that is at the path now. Many threads may do so at once. */
    public void write(TreePath path, InputStream in, Metadata metadata) throws IOException {
        write(path, in, () -> metadata);
    }

    /** The same, with metadata that is known only once the content has been read. */
    public void write(TreePath path, InputStream in, Supplier<Metadata> metadata) throws IOException {
        makeRoom.run();
        Change.Put put = writer.store(path, in, Metadata.NONE);
        add(path, new Change.Put(put.path(), put.id(), put.isNew(), put.builtOn(), metadata.get(), put.content()));
    }

    public void createFolder(TreePath path, Metadata metadata) {
        add(path, writer.newFolder(path, metadata));
    }

    public void delete(TreePath path) {
        add(path, new Change.Delete(path));
    }

    /** Replaces what is at {@code to}. */
    public void move(TreePath from, TreePath to) {
        add(to, new Change.Move(from, to, true));
    }

    public void amend(TreePath path, Amendment amendment) {
        add(path, new Change.Amend(path, amendment));
    }

    private synchronized void add(TreePath path, Change change) {
        queued.add(new Queued(path, change));
    }

    /** How many changes wait for a commit. */
    public synchronized int size() {
        return queued.size();
    }

    /** Applies the waiting changes in order. Throws if the disk fails; some of them may be applied then. */
    public List<Refused> commit() {
        // Not under the queue's lock, so that others store content while this waits for the disk.
        synchronized (commitTurn) {
            return commit(take());
        }
    }

    private synchronized List<Queued> take() {
        List<Queued> taken = List.copyOf(queued);
        queued.clear();
        return taken;
    }

    private List<Refused> commit(List<Queued> taken) {
        List<Refused> refused = new ArrayList<>();
        writer.commitAll(
                hold,
                taken.stream().map(Queued::change).toList(),
                (index, reason) -> refused.add(new Refused(taken.get(index).path, reason)));
        return refused;
    }

    @Override
    public void close() {
        hold.close();
    }
}

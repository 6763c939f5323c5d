package angel.graph.clone;

import angel.base.Disk;
import angel.base.Failure;
import angel.keys.OwnerId;
import java.nio.file.Path;
import java.util.LinkedHashMap;
import java.util.Map;

/** All the clones in one home: the owner's own and each friend's, every one with packs and an index to itself. */
public final class Clones implements AutoCloseable {
    private final Disk disk;
    private final Path home;
    private final Map<OwnerId, Clone> open = new LinkedHashMap<>();
    private boolean closed;

    public Clones(Disk disk, Path home) {
        this.disk = disk;
        this.home = home;
    }

    /** The owner's clone, empty at first. */
    public synchronized Clone of(OwnerId owner) {
        if (closed) {
            throw new Failure("Angel is shutting down.");
        }
        return open.computeIfAbsent(
                owner,
                id -> new Clone(
                        id,
                        disk,
                        home.resolve("store/packs").resolve(id.hex()),
                        home.resolve("store/index").resolve(id.hex() + ".mv.db"),
                        home.resolve("keys/escrow").resolve(id.hex())));
    }

    @Override
    public synchronized void close() {
        closed = true;
        open.values().forEach(Clone::close);
        open.clear();
    }
}

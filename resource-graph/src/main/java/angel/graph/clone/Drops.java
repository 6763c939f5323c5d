package angel.graph.clone;

import angel.keys.ObjectId;
import angel.keys.TokenHash;
import java.util.List;

/**
 * The blocks that the owner's clone has left to its hosts. Each has a <i>stub</i> in the packs, which stands in for it when a
 * revision is surveyed. So a dropped block is told from a lost one, and a stub that is lost only has its block fetched again.
 */
public final class Drops {

    /** Excludes collections, which free the stub of a block that is here. */
    private final CloneLock lock;

    private final ObjectStore store;
    private volatile long limit;
    private volatile boolean dependable;

    Drops(CloneLock lock, ObjectStore store) {
        this.lock = lock;
        this.store = store;
    }

    /** In bytes, or 0 for none. */
    public long limit() {
        return limit;
    }

    public void limitTo(long bytes) {
        limit = bytes;
    }

    /** Says whether hosts stand well enough for a new version to build on a dropped block. */
    public void setDependable(boolean isSo) {
        dependable = isSo;
    }

    public long count() {
        return store.stubs();
    }

    /** Whether the block with this id, or of which this is kin, is only at hosts. */
    public boolean has(ObjectId id) {
        return store.find(Kin.stub(id)) != null && store.kin(id).stream().noneMatch(Kin::isHash);
    }

    public boolean vouchesFor(ObjectId block) {
        return dependable && has(block);
    }

    /** Whether a block that a reader has fetched is to be stored. */
    public boolean admits(GraphObject block) {
        return store.liveBytes() + block.bytes().length <= limit || !has(block.id());
    }

    /** Frees the space of blocks that hosts have shown. Any that is not here gets its stub all the same. */
    public void drop(List<Ref> blocks) {
        lock.runLong(() -> {
            for (Ref block : blocks) {
                // With its block's token hash if that is known, so that it goes with an erasure at once.
                TokenHash tokenHash = store.tokenHash(block.id())
                        .orElseGet(() -> new TokenHash(block.id().bytes()));
                store.add(
                        new GraphObject(ObjectKind.STUB.begin().raw(block.id()).toBytes(), tokenHash));
            }
            store.sync();
            store.obliterate(blocks.stream().map(Ref::id).toList());
            // A pack may be most of a small limit.
            store.compactor().compactSparse(Math.max(1 << 20, limit / 16));
        });
    }

    /** Makes blocks count as missing, so that they are fetched back, or reported. */
    public void recall(List<ObjectId> blocks) {
        if (!blocks.isEmpty()) {
            lock.runLong(() -> {
                store.voidCoverage();
                store.obliterate(blocks.stream().map(Kin::stub).toList());
                store.noteMishap();
            });
        }
    }

    public void recallAll() {
        if (count() > 0) {
            store.forEachSlice(slice ->
                    recall(slice.stream().map(Indexed::id).filter(Kin::isStub).toList()));
        }
    }
}

package angel.graph.tree;

import angel.base.Encoder;
import angel.keys.ObjectId;
import angel.keys.Sha256;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Consumer;
import java.util.stream.LongStream;

/** Which versions a tree still has after losses or retention took some out, so that another revision can supply the rest. */
final class Remnant {
    private final Vault vault;
    /** A hash of each version, sorted. Sets of objects would fill the heap at a million files. */
    private final long[] kept;

    Remnant(Vault vault, Root root) {
        this.vault = vault;
        LongStream.Builder hashes = LongStream.builder();
        collect(root.top(), hashes);
        this.kept = hashes.build().sorted().toArray();
    }

    private void collect(Entry entry, LongStream.Builder hashes) {
        load(entry).ifPresent(resource -> {
            forEachVersion(resource, version -> hashes.add(hash(resource, version)), page -> {});
            forEachChild(resource, child -> collect(child, hashes), page -> {});
        });
    }

    boolean lacks(Resource file, Version version) {
        return Arrays.binarySearch(kept, hash(file, version)) < 0;
    }

    /** Whether an entry of the other revision has, or may have, something that is not here. */
    boolean lacksSomeOf(Entry entry) {
        Optional<Resource> resource = load(entry);
        if (resource.isEmpty()) {
            return entry.link() != null;
        }
        AtomicBoolean lacks = new AtomicBoolean();
        forEachVersion(resource.get(), version -> lacks.set(lacks.get() || lacks(resource.get(), version)), page -> {});
        forEachChild(resource.get(), child -> lacks.set(lacks.get() || lacksSomeOf(child)), page -> lacks.set(true));
        return lacks.get();
    }

    /** A folder's versions all count as one. */
    private static long hash(Resource resource, Version version) {
        return ByteBuffer.wrap(Sha256.of(new Encoder()
                        .raw(resource.id())
                        .i64(resource.isFolder() ? 0 : version.written())
                        .toBytes()))
                .getLong();
    }

    private void forEachVersion(Resource resource, Consumer<Version> visitor, Consumer<ObjectId> lostPages) {
        visitor.accept(resource.current());
        resource.earlier().salvage(vault, visitor, lostPages);
    }

    private void forEachChild(Resource resource, Consumer<Entry> visitor, Consumer<ObjectId> lostPages) {
        if (resource.isFolder()) {
            resource.entries().present().salvage(vault, visitor, lostPages);
            resource.entries().past().salvage(vault, visitor, lostPages);
        }
    }

    private Optional<Resource> load(Entry entry) {
        try {
            return entry.link() == null ? Optional.empty() : Optional.of(entry.load(vault));
        } catch (Vault.Missing e) {
            return Optional.empty();
        }
    }
}

package angel.graph.tree;

import angel.keys.ResourceId;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.random.RandomGenerator;

/**
 * Copies a file or folder as it is now into new resources, sealing as it goes so that memory stays flat. Content is
 * sealed anew: a copy has a token of its own, and must outlive the erasure of its original.
 */
final class Copier {
    private static final int ENTRIES_BETWEEN_SEALS = 2048;

    private final Sealer sealer;
    private final Vault vault;
    private final RandomGenerator random;
    private final long time;

    Copier(Sealer sealer, Vault vault, RandomGenerator random, long time) {
        this.sealer = sealer;
        this.vault = vault;
        this.random = random;
        this.time = time;
    }

    /** The entry of the sealed copy, which is to stand at {@code target}. */
    Entry copy(Entry source, TreePath target, boolean recursive) {
        Resource original = source.load(vault);
        ResourceId id = ResourceId.random(random);
        Content content = original.current().content();
        Version version =
                new Version(time, original.current().metadata(), content == null ? null : reseal(content, id));
        Resource copy = Resource.create(id, version, original.properties());
        if (original.isFolder() && recursive) {
            int count = 0;
            for (Entry child : original.entries().present().all(vault)) {
                copy = copy.withChildren(
                        copy.entries().with(vault, copy(child, target.child(child.name()), true), time));
                if (++count % ENTRIES_BETWEEN_SEALS == 0) {
                    // Encoding seals the pages below, which frees their memory.
                    copy.write(new BodyWriter(sealer, id));
                }
            }
        }
        return new Entry(target.name(), id, time, Entry.PRESENT, copy.summary(), Slot.sealed(sealer.resource(copy)));
    }

    Content reseal(Content content, ResourceId resource) {
        try {
            return new ContentWriter(sealer, vault, resource, null, random).write(new ContentStream(vault, content, 0));
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}

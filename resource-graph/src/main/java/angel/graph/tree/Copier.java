package angel.graph.tree;

import angel.keys.ResourceId;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.util.random.RandomGenerator;
import org.jspecify.annotations.Nullable;

/**
 * Copies a file or folder into new resources, sealing as it goes so that memory stays flat. Content is sealed anew: a
 * copy has a token of its own, and must outlive the erasure of its original.
 */
final class Copier {
    private static final int ENTRIES_BETWEEN_SEALS = 2048;

    private final Sealer sealer;

    private final Vault vault;
    private final RandomGenerator random;
    private final Ticks ticks;

    Copier(Sealer sealer, Vault vault, RandomGenerator random, Ticks ticks) {
        this.sealer = sealer;
        this.vault = vault;
        this.random = random;
        this.ticks = ticks;
    }

    /** The entry of the sealed copy, which is to stand at {@code target}. */
    Entry copy(Snapshot source, Item item, TreePath target, boolean recursive) {
        Metadata metadata = item.guest()
                .map(Guest::metadata)
                .orElseGet(() -> item.version(vault).metadata());
        ResourceId id = ResourceId.random(random);
        Content content = item.isFolder() ? null : seal(source.open(item, 0), id, null);
        Resource copy = Resource.create(id, Version.of(ticks.next(), metadata, content), item.properties(vault));
        if (item.isFolder() && recursive) {
            int count = 0;
            for (Item child : source.list(item)) {
                Entry entry = copy(source, child, target.child(child.name()), true);
                copy = copy.withChildren(below -> below.with(vault, entry).changedAt(ticks.next()));
                if (++count % ENTRIES_BETWEEN_SEALS == 0) {
                    // Encoding seals the pages below, which frees their memory.
                    copy.write(new BodyWriter(sealer, id));
                }
            }
        }
        return Entry.of(target.name(), copy.created(), copy, Slot.sealed(sealer.resource(copy)));
    }

    /** The same bytes for another resource, sharing what they can with {@code donor}. */
    Content reseal(Content content, ResourceId resource, @Nullable Content donor) {
        return seal(new ContentStream(vault, content, 0), resource, donor);
    }

    private Content seal(InputStream in, ResourceId resource, @Nullable Content donor) {
        try (in) {
            return new ContentWriter(sealer, vault, resource, donor, random).write(in);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}

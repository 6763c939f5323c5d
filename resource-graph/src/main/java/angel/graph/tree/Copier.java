package angel.graph.tree;

import angel.keys.ResourceId;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.util.Iterator;
import java.util.random.RandomGenerator;
import org.jspecify.annotations.Nullable;

/**
 * Copies a file or folder into new resources, sealing as it goes so that memory stays flat. Content is sealed anew: a
 * copy has a token of its own, and must outlive the erasure of its original.
 */
final class Copier {
    private static final int ENTRIES_BETWEEN_SEALS = 2048;

    private final Sealer sealer;
    private final Past source;
    private final Vault vault;
    private final RandomGenerator random;
    private final Ticks ticks;

    Copier(Sealer sealer, Past source, RandomGenerator random, Ticks ticks) {
        this.sealer = sealer;
        this.source = source;
        this.vault = source.vault();
        this.random = random;
        this.ticks = ticks;
    }

    /** The entry of the sealed copy, which is to stand at {@code target}. */
    Entry copy(Item item, TreePath target, boolean recursive) {
        Version original = item.version(vault);
        ResourceId id = ResourceId.random(random);
        Content content = original.content() == null ? null : reseal(original.content(), id, null);
        Resource copy =
                Resource.create(id, Version.of(ticks.next(), original.metadata(), content), item.properties(vault));
        if (item.isFolder() && recursive) {
            int count = 0;
            for (Iterator<Item> children = source.list(item); children.hasNext(); ) {
                Item child = children.next();
                Entry entry = copy(child, target.child(child.name()), true);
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
        try (InputStream in = new ContentStream(vault, content, 0)) {
            return new ContentWriter(sealer, vault, resource, donor, random).write(in);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}

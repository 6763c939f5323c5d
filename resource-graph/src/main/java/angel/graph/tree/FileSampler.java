package angel.graph.tree;

import angel.base.Failure;
import angel.graph.clone.Placement;
import angel.graph.clone.Spread;
import angel.keys.ResourceId;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.util.HashSet;
import java.util.Set;
import java.util.random.RandomGenerator;

/** Reads a sample of a tree's present files. It leaves scratch folders out, whose content is in no clone. */
final class FileSampler {
    private static final int FILES = 32;
    private static final int BYTES_IN_ALL = 64 << 20;

    private final Vault vault;
    private final Placement placement;
    private final RandomGenerator random;
    private final Set<ResourceId> read = new HashSet<>();
    private final Set<ResourceId> unreadable = new HashSet<>();
    private long bytesEach = BYTES_IN_ALL / FILES;

    FileSampler(Vault vault, Placement placement, RandomGenerator random) {
        this.vault = vault;
        this.placement = placement;
        this.random = random;
    }

    RevisionReader.Sample sample(Entry top) {
        Tally tally = top.summary().tally();
        boolean areFew = tally.files() <= FILES;
        if (tally.bytes() <= BYTES_IN_ALL) {
            bytesEach = BYTES_IN_ALL;
        }
        // A random way down may end in an empty folder, or at a file that was read already.
        for (int tries = areFew ? 1 : 8 * FILES; tries > 0 && read.size() + unreadable.size() < FILES; tries--) {
            visit(top, placement.standard(), areFew);
        }
        return new RevisionReader.Sample(read.size(), unreadable.size());
    }

    private void visit(Entry entry, Spread above, boolean takesAll) {
        Spread rule = placement.rules().getOrDefault(entry.id(), above);
        try {
            if (entry.isFolder()) {
                Table<Entry> children = entry.load(vault).entries().present();
                Iterable<Entry> chosen = takesAll
                        ? children.all(vault)
                        : children.any(vault, random).stream().toList();
                for (Entry child : chosen) {
                    if (child.summary().tally().files() > 0) {
                        visit(child, rule, takesAll);
                    }
                }
            } else if (!rule.equals(Spread.SCRATCH) && !read.contains(entry.id())) {
                readPart(entry.load(vault).current());
                read.add(entry.id());
            }
        } catch (Failure e) {
            unreadable.add(entry.id());
        }
    }

    private void readPart(Version version) {
        Content content = version.content();
        if (content == null) {
            return;
        }
        long length = Math.min(bytesEach, content.size());
        try (InputStream in = new ContentStream(vault, content, random.nextLong(content.size() - length + 1))) {
            byte[] buffer = new byte[64 << 10];
            for (long left = length; left > 0; left -= buffer.length) {
                in.readNBytes(buffer, 0, (int) Math.min(left, buffer.length));
            }
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}

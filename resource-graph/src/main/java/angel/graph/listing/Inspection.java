package angel.graph.listing;

import angel.base.Malformed;
import angel.graph.clone.GraphObject;
import angel.graph.clone.ObjectKind;
import angel.graph.tree.Block;
import angel.graph.tree.TreeException;
import angel.graph.tree.TreePath;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Reads every page of a listing, as the work of someone who may want to escape a folder or exhaust the node. */
public final class Inspection {
    private static final int MAX_LEVELS = 8;

    private final Listing listing;
    private long entries;

    private Inspection(Listing listing) {
        this.listing = listing;
    }

    /**
     * Returns the size of all its files. The caller has walked the edition, which bounds the number of its pages.
     *
     * @throws Malformed if anything in it is not as an honest owner writes it
     */
    public static long pass(Listing listing) {
        Line top = listing.top();
        try {
            new Inspection(listing).page(top, null, 0, 0);
        } catch (ArithmeticException e) {
            throw new Malformed("Its sizes are impossible.", e);
        }
        return top.size();
    }

    /** Checks the lines below a folder or a range. Returns the key of the last one, which must come after {@code after}. */
    private byte @Nullable [] page(Line above, byte @Nullable [] after, int depth, int level) {
        require(depth <= Listing.MAX_DEPTH && level <= MAX_LEVELS, "It is nested too deeply.");
        List<Line> lines = above.part() == null ? List.of() : listing.lines(above.part());
        require(
                above.kind() == Line.Kind.FOLDER
                        || (!lines.isEmpty() && lines.get(0).name().equals(above.name())),
                "A page does not begin with the name that it should.");
        byte[] last = after;
        long files = 0;
        long size = 0;
        for (Line line : lines) {
            last = line.kind() == Line.Kind.RANGE ? page(line, last, depth, level + 1) : entry(line, last, depth);
            files = Math.addExact(files, line.files());
            size = Math.addExact(size, line.size());
        }
        require(files == above.files() && size == above.size(), "A folder is not of the size that it claims.");
        return last;
    }

    private byte[] entry(Line line, byte @Nullable [] after, int depth) {
        require(++entries <= 2L * Listing.MAX_ENTRIES, "It has too many files and folders.");
        try {
            TreePath.ROOT.child(line.name());
        } catch (TreeException e) {
            throw new Malformed("It has a name that no file may have.", e);
        }
        byte[] key = Line.key(line.name());
        require(after == null || Arrays.compareUnsigned(after, key) < 0, "It has a name twice, or out of order.");
        if (line.isFile()) {
            require(line.files() == 1, "A file counts as several.");
            Optional.ofNullable(line.part()).ifPresent(part -> content(part, 0));
        } else {
            page(line, null, depth + 1, 0);
        }
        return key;
    }

    private void content(Block part, int level) {
        require(level <= MAX_LEVELS, "A file's pages are nested too deeply.");
        if (part.ref().kind() != ObjectKind.PAGE) {
            require(part.size() > 0 && part.size() <= GraphObject.MAX_BYTES, "A block is of an impossible size.");
            return;
        }
        long size = 0;
        for (Block below : listing.parts(part)) {
            content(below, level + 1);
            size = Math.addExact(size, below.size());
        }
        require(size == part.size(), "A file is not of the size that it claims.");
    }

    private static void require(boolean condition, String otherwise) {
        if (!condition) {
            throw new Malformed(otherwise);
        }
    }
}

package angel.graph.listing;

import angel.graph.clone.GraphObject;
import angel.graph.clone.ObjectKind;
import angel.graph.tree.Block;
import angel.graph.tree.Snapshot;
import angel.graph.tree.TreePath;
import angel.keys.ObjectId;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Deque;
import java.util.List;
import java.util.Optional;
import java.util.stream.LongStream;
import java.util.stream.Stream;

/**
 * Makes the blocks of an own public folder from the tree as they are asked for, so that its owner stores them only once.
 * It keeps eight bytes for each block, which lead to the page that names it. Thread-safe.
 */
public final class PublicBlocks {
    private static final int PLACE_BITS = 24;
    private static final long PLACE_MASK = (1L << PLACE_BITS) - 1;

    /** A folder's page, or that of a file, which then begins at {@code offset}. The path is within the shared folder. */
    private record Place(Block page, TreePath path, boolean isFolder, long offset) {}

    private final Listing listing;
    private final List<Place> places = new ArrayList<>();
    private final long[] sorted;

    public PublicBlocks(Listing listing) {
        this.listing = listing;
        LongStream.Builder found = LongStream.builder();
        Deque<Place> waiting = new ArrayDeque<>();
        Optional.ofNullable(listing.top().part())
                .ifPresent(top -> waiting.push(new Place(top, TreePath.ROOT, true, 0)));
        while (!waiting.isEmpty()) {
            Place place = waiting.pop();
            for (Place below : below(place)) {
                if (below.page.ref().kind() == ObjectKind.PAGE) {
                    waiting.push(below);
                } else {
                    found.add(prefix(below.page.ref().id()) | places.size());
                }
            }
            places.add(place);
        }
        sorted = found.build().sorted().distinct().toArray();
    }

    private List<Place> below(Place place) {
        List<Place> below = new ArrayList<>();
        if (place.isFolder) {
            for (Line line : listing.lines(place.page)) {
                TreePath path = line.kind() == Line.Kind.RANGE ? place.path : place.path.child(line.name());
                Optional.ofNullable(line.part()).ifPresent(part -> below.add(new Place(part, path, !line.isFile(), 0)));
            }
        } else {
            long offset = place.offset;
            for (Block part : listing.parts(place.page)) {
                below.add(new Place(part, place.path, false, offset));
                offset += part.size();
            }
        }
        return below;
    }

    private static long prefix(ObjectId id) {
        return ByteBuffer.wrap(id.bytes()).getLong() & ~PLACE_MASK;
    }

    /** Empty if the listing does not name it, or its file has changed since. */
    public Optional<GraphObject> make(ObjectId id, Snapshot tree, TreePath folder) {
        int found = Arrays.binarySearch(sorted, prefix(id));
        for (int at = found < 0 ? -found - 1 : found;
                at < sorted.length && (sorted[at] & ~PLACE_MASK) == prefix(id);
                at++) {
            Optional<GraphObject> block = below(places.get((int) (sorted[at] & PLACE_MASK))).stream()
                    .filter(named -> named.page.ref().id().equals(id))
                    .flatMap(named -> read(named, tree, folder).stream())
                    .filter(object -> object.id().equals(id))
                    .findFirst();
            if (block.isPresent()) {
                return block;
            }
        }
        return Optional.empty();
    }

    private static Optional<GraphObject> read(Place block, Snapshot tree, TreePath folder) {
        return tree.find(TreePath.of(Stream.concat(folder.names().stream(), block.path.names().stream())
                        .toList()))
                .filter(file -> !file.isFolder())
                .map(file -> {
                    try (InputStream in = tree.open(file, block.offset)) {
                        return Page.publicBlock(in.readNBytes((int) block.page.size()))
                                .object();
                    } catch (IOException e) {
                        throw new UncheckedIOException(e);
                    }
                });
    }
}

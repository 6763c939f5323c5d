package angel.graph.listing;

import angel.base.Failure;
import angel.base.Malformed;
import angel.graph.backup.Portable;
import angel.graph.clone.GraphObject;
import angel.graph.clone.ObjectSource;
import angel.graph.clone.Ref;
import angel.graph.share.Edition;
import angel.graph.tree.Block;
import angel.graph.tree.Guest;
import angel.graph.tree.Item;
import angel.graph.tree.Metadata;
import angel.keys.secret.SealingKey;
import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import java.io.InputStream;
import java.util.AbstractList;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Deque;
import java.util.Iterator;
import java.util.List;
import java.util.NoSuchElementException;
import java.util.Optional;
import java.util.function.Consumer;

/** One edition, opened. Nothing in it may be shown or followed until {@link Inspection} has passed it. Thread-safe. */
public final class Listing {
    static final int MAX_ENTRIES = 2_000_000;
    static final int MAX_DEPTH = 200;

    private static final int CACHED_PAGE_BYTES = 512 << 10;

    /** An object is neither here nor to be had just now. */
    public static final class Missing extends Failure {
        public Missing() {
            super(
                    "Part of this shared folder is not on this machine, and no holder that can be reached has it: try again when its owner or a mirror is online.");
        }
    }

    private record Opened(List<Line> lines, int bytes) {}

    private final Edition.Contents contents;
    private final SealingKey topKey;
    private final ObjectSource source;
    private final Cache<Block, Opened> pages = Caffeine.newBuilder()
            .executor(Runnable::run)
            .maximumWeight(CACHED_PAGE_BYTES)
            .<Block, Opened>weigher((part, opened) -> opened.bytes)
            .build();

    /** Throws {@link Malformed} if the key is not for this edition. */
    public Listing(Edition.Contents contents, ShareKeys.Reader key, ObjectSource source) {
        this.contents = contents;
        this.topKey = key.unlock(contents);
        this.source = source;
    }

    /** The shared folder itself. */
    public Guest folder() {
        return new Entry(this, top());
    }

    /** Whether it was written from this very state of the folder. */
    public boolean isOf(Item folder) {
        return top().source() == folder.storedAs();
    }

    Line top() {
        List<Line> lines = lines(new Block(contents.top(), 0, false, topKey));
        if (lines.size() != 1 || lines.get(0).kind() != Line.Kind.FOLDER) {
            throw new Malformed("Its top page is not that of one folder.");
        }
        return lines.get(0);
    }

    List<Line> lines(Block page) {
        Opened known = pages.getIfPresent(page);
        if (known == null) {
            GraphObject object = object(page.ref());
            known = new Opened(Page.open(object, page.key(), Line::read), object.bytes().length);
            pages.put(page, known);
        }
        return known.lines;
    }

    List<Block> parts(Block page) {
        return Page.open(object(page.ref()), page.key(), Page.In::part);
    }

    GraphObject object(Ref ref) {
        List<GraphObject> found = new ArrayList<>();
        source.fetch(List.of(ref), found::add);
        return found.stream()
                .filter(object -> object.id().equals(ref.id()))
                .findFirst()
                .orElseThrow(Missing::new);
    }

    Optional<Line> child(Line folder, String name) {
        byte[] key = Line.key(name);
        Line at = folder;
        do {
            List<Line> lines = at.part() == null ? List.of() : lines(at.part());
            int floor = floor(lines, key);
            if (floor < 0) {
                return Optional.empty();
            }
            at = lines.get(floor);
        } while (at.kind() == Line.Kind.RANGE);
        return Optional.of(at).filter(line -> Arrays.equals(Line.key(line.name()), key));
    }

    /** The last line that is not after a key, or -1. */
    private static int floor(List<Line> lines, byte[] key) {
        int found = Collections.binarySearch(
                new AbstractList<byte[]>() {
                    @Override
                    public byte[] get(int at) {
                        return Line.key(lines.get(at).name());
                    }

                    @Override
                    public int size() {
                        return lines.size();
                    }
                },
                key,
                Arrays::compareUnsigned);
        return found >= 0 ? found : -found - 2;
    }

    /** A folder's files and folders from a name on, with one page of each level in memory. */
    private Iterator<Guest> children(Line folder, String first) {
        byte[] key = Line.key(first);
        Deque<Line> waiting = new ArrayDeque<>();
        Consumer<Line> enter = range -> {
            List<Line> lines = range.part() == null ? List.of() : lines(range.part());
            for (int at = lines.size() - 1, from = Math.max(0, floor(lines, key)); at >= from; at--) {
                waiting.push(lines.get(at));
            }
        };
        enter.accept(folder);
        return new Iterator<>() {
            @Override
            public boolean hasNext() {
                for (Line next = waiting.peek(); next != null; next = waiting.peek()) {
                    if (next.kind() == Line.Kind.RANGE) {
                        enter.accept(waiting.pop());
                    } else if (Arrays.compareUnsigned(Line.key(next.name()), key) < 0) {
                        waiting.pop();
                    } else {
                        return true;
                    }
                }
                return false;
            }

            @Override
            public Guest next() {
                if (!hasNext()) {
                    throw new NoSuchElementException();
                }
                return new Entry(Listing.this, waiting.pop());
            }
        };
    }

    private record Entry(Listing listing, Line line) implements Guest {
        @Override
        public String name() {
            return line.name();
        }

        @Override
        public boolean isFolder() {
            return !line.isFile();
        }

        @Override
        public long size() {
            return line.size();
        }

        @Override
        public long files() {
            return line.files();
        }

        @Override
        public Metadata metadata() {
            return new Metadata(line.modified(), Portable.attributes(line.kind() == Line.Kind.PROGRAM));
        }

        @Override
        public String etag() {
            return line.part() == null ? "empty" : line.part().ref().id().hex().substring(0, 32);
        }

        @Override
        public Iterator<Guest> list(String first) {
            return listing.children(line, first);
        }

        @Override
        public InputStream open(long offset) {
            return new PartStream(listing, line.part(), offset);
        }
    }
}

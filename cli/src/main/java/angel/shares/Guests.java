package angel.shares;

import angel.base.Failure;
import angel.graph.listing.Listing;
import angel.graph.share.Edition;
import angel.graph.share.Library;
import angel.graph.share.Shelf;
import angel.graph.tree.Guest;
import angel.graph.tree.Metadata;
import angel.keys.ResourceId;
import angel.sharing.Sharing;
import java.io.InputStream;
import java.util.Collections;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;

/** The folders that the drive shows at its mount points. Thread-safe. */
final class Guests {
    private static final int MAX_OPEN = 16;

    private final Register register;
    private final Library library;
    private final Sharing sharing;
    private final Map<Edition, Listing> open = new LinkedHashMap<>(16, 0.75f, /* accessOrder= */ true);

    Guests(Register register, Library library, Sharing sharing) {
        this.register = register;
        this.library = library;
        this.sharing = sharing;
    }

    Optional<Guest> at(ResourceId mount) {
        return register.entries().taken().stream()
                .filter(taken -> taken.mounts().contains(mount))
                .findFirst()
                .map(this::folderOf);
    }

    Guest folderOf(Register.Taken taken) {
        Shelf.State state = library.find(taken.link().share()).map(Shelf::state).orElse(Shelf.State.EMPTY);
        Edition shown = state.shown();
        try {
            return shown == null || !state.isInspected()
                    ? new Absent(false)
                    : shown.contents()
                            .map(contents -> listing(shown, contents, taken).folder())
                            .orElse(new Absent(true));
        } catch (Failure e) {
            // The folder that holds the mount point must still be listed.
            return new Absent(false);
        }
    }

    private synchronized Listing listing(Edition edition, Edition.Contents contents, Register.Taken taken) {
        open.keySet().removeIf(other -> other.share().equals(edition.share()) && !other.equals(edition));
        Listing listing =
                open.computeIfAbsent(edition, key -> new Listing(contents, taken.key(), sharing.source(edition)));
        if (open.size() > MAX_OPEN) {
            open.remove(open.keySet().iterator().next());
        }
        return listing;
    }

    synchronized void dropCache() {
        open.clear();
    }

    /** A folder that is withdrawn, or has not arrived. The latter does not pass for empty, or a program that syncs from it would delete its copy. */
    private record Absent(boolean isWithdrawn) implements Guest {
        @Override
        public String name() {
            return "";
        }

        @Override
        public boolean isFolder() {
            return true;
        }

        @Override
        public long size() {
            return 0;
        }

        @Override
        public long files() {
            return 0;
        }

        @Override
        public Metadata metadata() {
            return Metadata.NONE;
        }

        @Override
        public String etag() {
            return "absent";
        }

        @Override
        public Iterator<Guest> list(String first) {
            if (isWithdrawn) {
                return Collections.emptyIterator();
            }
            throw new Failure("A mounted folder has not arrived yet: 'angel mount' says which, and why.");
        }

        @Override
        public InputStream open(long offset) {
            throw new Listing.Missing();
        }
    }
}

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
                .flatMap(this::folderOf);
    }

    /** Empty if its owner has withdrawn it. */
    Optional<Guest> folderOf(Register.Taken taken) {
        Shelf.State state = library.find(taken.link().share()).map(Shelf::state).orElse(Shelf.State.EMPTY);
        Edition shown = state.shown();
        try {
            return shown == null || !state.isInspected()
                    ? Optional.of(new Absent())
                    : shown.contents()
                            .map(contents -> listing(shown, contents, taken).folder());
        } catch (Failure e) {
            // The folder that holds the mount point must still be listed.
            return Optional.of(new Absent());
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

    /** A folder that has not arrived. It does not pass for empty, or a program that syncs from it would delete its copy. */
    private record Absent() implements Guest {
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
            throw new Failure("This mounted folder has not arrived yet: 'angel mount' says why.");
        }

        @Override
        public InputStream open(long offset) {
            throw new Listing.Missing();
        }
    }
}

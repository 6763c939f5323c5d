package angel.node;

import angel.base.Failure;
import angel.graph.backup.LocalNames;
import angel.peer.Address;
import angel.targets.Site;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.time.Instant;
import java.util.List;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Where a recovery begins. */
public sealed interface Origin {
    int MAX_SOURCES = 64;

    /**
     * Friends' nodes. One leads to the others, unless a thief has had it forget them.
     *
     * @param before to take the state that hosts had then
     */
    record Node(List<Address> addresses, @Nullable Instant before) implements Origin {}

    /** What {@code friend export} wrote, or a home that holds the owner's clone. */
    record Folder(Path path) implements Origin {
        @Override
        public List<Site> sites() {
            return List.of(new Site(path.toAbsolutePath().normalize().toString(), null));
        }
    }

    /** A disk or a bucket that was a target. */
    record Target(Site site) implements Origin {
        @Override
        public List<Site> sites() {
            return List.of(site);
        }
    }

    /** Any mix of the others. */
    record Several(List<Origin> origins) implements Origin {
        @Override
        public @Nullable Instant before() {
            return origins.get(0).before();
        }

        @Override
        public List<Address> addresses() {
            return origins.stream()
                    .flatMap(origin -> origin.addresses().stream())
                    .toList();
        }

        @Override
        public List<Site> sites() {
            return origins.stream()
                    .flatMap(origin -> origin.sites().stream())
                    .distinct()
                    .toList();
        }
    }

    /** The state that an origin has itself, whatever other hosts have. The origin is left unchanged. */
    record Only(Origin origin) implements Origin {
        @Override
        public @Nullable Instant before() {
            return origin.before();
        }

        @Override
        public List<Address> addresses() {
            return origin.addresses();
        }

        @Override
        public List<Site> sites() {
            return origin.sites();
        }
    }

    default boolean isOnly() {
        return this instanceof Only;
    }

    /** The friends that are named. */
    default List<Address> addresses() {
        return List.of();
    }

    /** The folders and buckets that are named. */
    default List<Site> sites() {
        return List.of();
    }

    /** The time whose state is wanted, or null for the newest. Only nodes keep earlier ones. */
    default @Nullable Instant before() {
        return null;
    }

    /** Up to {@value #MAX_SOURCES} sources, each as below. All buckets have the one login. */
    static Origin of(List<String> from, boolean only, @Nullable Instant before, Site.@Nullable Login login) {
        if (from.isEmpty() || from.size() > MAX_SOURCES) {
            throw new Failure("A recovery takes 1 to %d sources: one leads to the other hosts.".formatted(MAX_SOURCES));
        }
        Origin all =
                new Several(from.stream().map(each -> of(each, before, login)).toList());
        return only ? new Only(all) : all;
    }

    /** A bucket, a folder if {@code from} is a full path, or else addresses with commas between them. */
    static Origin of(String from, @Nullable Instant before, Site.@Nullable Login login) {
        String text = from.strip();
        if (!Site.isBucket(text) && !text.matches("(?s)(/|\\\\|[A-Za-z]:[/\\\\]).*")) {
            return new Origin.Node(
                    Pattern.compile("\\s*,\\s*")
                            .splitAsStream(text)
                            .map(Address::parse)
                            .toList(),
                    before);
        } else if (before != null) {
            throw new Failure(
                    "A folder or a bucket keeps no earlier states: recover from the address of a friend with a hold, or give no time.");
        } else if (Site.isBucket(text)) {
            return new Target(Site.checked(text, login));
        }
        try {
            return new Folder(LocalNames.path(from));
        } catch (InvalidPathException e) {
            throw new Failure("That is not a path on this system: check it.", e);
        }
    }
}

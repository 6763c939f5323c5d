package angel.admin;

import angel.base.Failure;
import angel.base.Texts;
import angel.base.Times;
import angel.graph.backup.LocalNames;
import angel.graph.tree.Item;
import angel.graph.tree.Metadata;
import angel.graph.tree.Precondition;
import angel.graph.tree.Snapshot;
import angel.graph.tree.Tree;
import angel.graph.tree.TreeException;
import angel.graph.tree.TreePath;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.text.Normalizer;
import java.time.Instant;
import java.time.InstantSource;
import java.time.ZoneId;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.IntStream;
import java.util.stream.StreamSupport;
import org.jspecify.annotations.Nullable;

/** The drive's files, for the page. Paths travel in bodies, so that they are in no address that might get logged. */
public record FileRoutes(Tree tree, InstantSource clock) {
    public static final Route<Query, Listing> LIST = Route.post("files/list", Query.class, Listing.class);
    static final Route<Route.Nothing, String[]> POINTS = Route.get("files/points", String[].class);
    static final Route<Place, Place> CREATE_FOLDER = Route.post("files/folder", Place.class, Place.class);
    public static final Route<Place, Place> DELETE = Route.post("files/delete", Place.class, Place.class);
    public static final Route<Place, Place> BRING_BACK = Route.post("files/restore", Place.class, Place.class);

    private static final int PAGE_ENTRIES = 200;
    private static final int MAX_POINTS = 5000;
    /** Leaves room for the label within the limit on a name's bytes. */
    private static final int MAX_STEM_LENGTH = 200;

    /** A path on the drive, as it is now or as it stood {@code at} a time. */
    public record Place(String path, @Nullable String at) {}

    /**
     * One page of a folder.
     *
     * @param from the {@code next} of the page before
     * @param contains only names that have this in them, in any case
     * @param deleted what was deleted from the folder, instead of what is in it
     */
    public record Query(
            String path,
            @Nullable String at,
            @Nullable String from,
            @Nullable String contains,
            boolean deleted) {}

    /** {@code next} is null on the last page. A folder that is {@code mounted} is another owner's, and read-only. */
    public record Listing(List<Line> entries, @Nullable String next, boolean mounted) {}

    /** {@code lastSeen} is the time at which to ask for something that is deleted. */
    public record Line(
            String name,
            boolean folder,
            long size,
            long files,
            String modified,
            @Nullable String lastSeen,
            boolean mounted) {}

    public void addTo(LocalApi api) {
        api.on(LIST, this::list);
        api.on(POINTS, nothing -> points());
        api.on(CREATE_FOLDER, place -> {
            tree.createFolder(TreePath.parse(place.path), Precondition.NONE);
            return place;
        });
        api.on(DELETE, place -> {
            tree.delete(TreePath.parse(place.path), Precondition.NONE);
            return place;
        });
        api.on(BRING_BACK, this::bringBack);
    }

    static Item find(Snapshot now, TreePath path, @Nullable String at, InstantSource clock) {
        Optional<Item> item = at == null
                ? now.find(path)
                : now.recall(path, Times.parse(at, clock.instant(), ZoneId.systemDefault()));
        return item.orElseThrow(() -> new Failure("There %s nothing at %s: check the path."
                .formatted(at == null ? "is" : "was at that time", LocalNames.shown(path.toString()))));
    }

    private Listing list(Query query) {
        try (Snapshot now = tree.view()) {
            Item folder = find(now, TreePath.parse(query.path), query.at, clock);
            if (!folder.isFolder()) {
                throw new Failure("That is a file, not a folder: name the folder that it is in.");
            }
            String from = Objects.requireNonNullElse(query.from, "");
            String wanted = folded(Objects.requireNonNullElse(query.contains, ""));
            List<Item> items = (query.deleted
                            ? now.listDeleted(folder, from)
                            : StreamSupport.stream(now.list(folder, from).spliterator(), false))
                    .filter(item -> wanted.isEmpty() || folded(item.name()).contains(wanted))
                    .limit(PAGE_ENTRIES + 1)
                    .toList();
            return new Listing(
                    items.stream()
                            .limit(PAGE_ENTRIES)
                            .map(item -> new Line(
                                    item.name(),
                                    item.isFolder(),
                                    item.size(),
                                    item.files(),
                                    Json.time(item.modified()),
                                    query.deleted
                                            ? item.lastSeen()
                                                    .map(Instant::toString)
                                                    .orElse(null)
                                            : null,
                                    item.isMounted()))
                            .toList(),
                    items.size() > PAGE_ENTRIES ? items.get(PAGE_ENTRIES).name() : null,
                    folder.isMounted());
        }
    }

    private static String folded(String name) {
        return Normalizer.normalize(name, Normalizer.Form.NFC).toLowerCase(Locale.ROOT);
    }

    private String[] points() {
        try (Snapshot now = tree.snapshot()) {
            List<Instant> points = now.pointsInTime();
            // Evenly spread, with the newest always among them.
            int count = Math.min(MAX_POINTS, points.size());
            return IntStream.rangeClosed(1, count)
                    .mapToObj(at -> points.get((int) ((long) at * points.size() / count) - 1)
                            .toString())
                    .toArray(String[]::new);
        }
    }

    /** A file becomes the newest version at its path. What cannot take its old place is put beside what is there. */
    private Place bringBack(Place place) {
        TreePath path = TreePath.parse(place.path);
        if (path.isRoot() || place.at == null) {
            throw new Failure("Name a file or folder below the top, and the time at which it was as you want it.");
        }
        try (Snapshot now = tree.snapshot()) {
            Item old = find(now, path, place.at, clock);
            createParents(tree, path);
            Optional<Item> there = now.find(path);
            if (!old.isFolder() && there.filter(Item::isFolder).isEmpty()) {
                try (InputStream in = now.open(old, 0)) {
                    tree.write(path, in, new Metadata(old.modified(), old.attributes()), Precondition.NONE);
                }
                return new Place(path.toString(), null);
            }
            TreePath target = path;
            for (int number = 1; now.find(target).isPresent(); number++) {
                target = path.parent()
                        .child("%s (restored%s)"
                                .formatted(
                                        Texts.printable(path.name(), MAX_STEM_LENGTH),
                                        number == 1 ? "" : " " + number));
            }
            tree.copy(old, target, false, true, Precondition.NONE);
            return new Place(target.toString(), null);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    public static void createParents(Tree tree, TreePath path) {
        for (int depth = 1; depth < path.names().size(); depth++) {
            try {
                tree.createFolder(TreePath.of(path.names().subList(0, depth)), Precondition.NONE);
            } catch (TreeException e) {
                if (e.reason() != TreeException.Reason.EXISTS) {
                    throw e;
                }
            }
        }
    }
}

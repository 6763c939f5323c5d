package angel.graph.tree;

import static java.util.Objects.requireNonNull;

import angel.graph.clone.Targets;
import angel.keys.ObjectId;
import angel.keys.ResourceId;
import angel.keys.secret.NodeKeys;
import java.time.Instant;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** What an erasure takes out of one state of the tree: the resources and versions themselves, and every trace of their names. */
final class Excision {
    private final Vault vault;
    private final Root root;
    private final Set<ResourceId> files = new LinkedHashSet<>();
    private final Set<ResourceId> folders = new LinkedHashSet<>();
    /** For each file that stays, when the versions that it loses were written. */
    private final Map<ResourceId, List<Long>> thinned = new LinkedHashMap<>();

    private final Set<ResourceId> temporaries = new LinkedHashSet<>();
    private final Set<ObjectId> blocks = new LinkedHashSet<>();
    private final List<List<Entry>> removed = new ArrayList<>();
    private final List<Change.Expire> versionCuts = new ArrayList<>();
    /** The entries that only name a resource. */
    private final Set<Place> names = new LinkedHashSet<>();

    private final Set<TreePath> staying = new LinkedHashSet<>();
    private long versions;
    private long bytes;
    private long born = Long.MAX_VALUE;

    Excision(Past state) {
        this.vault = state.vault();
        this.root = state.root();
    }

    /** Takes the resource at the end of a trail, with all that it owns. */
    void remove(List<Entry> trail) {
        if (!takes(Root.last(trail).id())) {
            removed.add(trail);
            take(Root.last(trail));
        }
    }

    private void take(Entry owner) {
        if (!(owner.isFolder() ? folders : files).add(owner.id())) {
            return;
        }
        born = Math.min(born, owner.summary().created());
        root.places().withPrefix(vault, owner.id().bytes()).forEach(names::add);
        if (owner.isFolder()) {
            owner.load(vault).entries().all(vault).forEach(child -> {
                if (child.link() != null) {
                    take(child);
                } else {
                    removeName(owner.id(), child);
                }
            });
        } else {
            count(owner);
        }
    }

    private void count(Entry file) {
        List<Long> sizes = List.of(file.summary().tally().bytes());
        try {
            List<Version> all = file.load(vault).versions(vault).toList();
            all.forEach(this::takeTemporary);
            sizes = all.stream().map(Version::size).toList();
        } catch (Vault.Missing e) {
            // Its token finds what is left of it all the same.
        }
        versions += sizes.size();
        bytes += sizes.stream().mapToLong(Long::longValue).sum();
    }

    private void takeTemporary(Version version) {
        Optional.ofNullable(version.through()).ifPresent(temporaries::add);
    }

    /** Takes a name that a resource has left. The resource stays, unless it is removed too. */
    void removeName(ResourceId folder, Entry former) {
        names.add(Place.of(former, folder));
        born = Math.min(born, former.since());
    }

    /** Notes that what has stood at the erased path is now at the end of this trail, and is left there. */
    void leave(List<Entry> trail) {
        staying.add(Root.pathOf(trail));
    }

    /** Takes some versions of the file at the end of a trail, or the file if those are all. */
    void removeVersions(List<Entry> trail, Predicate<Version> which) {
        Resource file = Root.last(trail).load(vault);
        Map<Boolean, List<Version>> byFate = file.versions(vault).collect(Collectors.partitioningBy(which));
        List<Version> doomed = byFate.getOrDefault(true, List.of());
        List<Version> kept = byFate.getOrDefault(false, List.of());
        if (kept.isEmpty()) {
            remove(trail);
        } else if (!doomed.isEmpty()) {
            List<Long> times = doomed.stream().map(Version::time).toList();
            versionCuts.add(new Change.Expire(routeOf(trail), times, List.of()));
            thinned.put(
                    file.id(), doomed.stream().map(Version::written).distinct().toList());
            doomed.forEach(this::takeTemporary);
            versions++;
            bytes += doomed.get(0).size();
            born = Math.min(born, doomed.get(0).written());
            for (Place place : root.places().withPrefix(vault, file.id().bytes())) {
                entryAt(place)
                        .filter(found -> times.contains(Root.last(found).pinned()))
                        .ifPresent(pinned -> names.add(place));
            }
        }
    }

    /** Adds the blocks and pages that only these versions of a file have. */
    void takeBlocks(Resource file, Predicate<Version> which) {
        if (thinned.containsKey(file.id())) {
            file.versions(vault).filter(which).forEach(version -> forEachPiece(version, blocks::add));
            file.versions(vault).filter(which.negate()).forEach(version -> forEachPiece(version, blocks::remove));
        }
    }

    private void forEachPiece(Version version, Consumer<ObjectId> visitor) {
        PieceCursor cursor = new PieceCursor(vault, requireNonNull(version.content()));
        for (KeyedPiece keyed = cursor.next(0); keyed != null; keyed = cursor.next(0)) {
            visitor.accept(keyed.piece().ref().id());
        }
    }

    /** The trail to a place's folder, and then its entry. */
    private Optional<List<Entry>> entryAt(Place place) {
        return root.locate(vault, place.folder())
                .flatMap(trail -> Root.last(trail)
                        .load(vault)
                        .entries()
                        .find(vault, place.entry())
                        .map(entry -> Root.extended(trail, entry)));
    }

    private boolean takes(ResourceId id) {
        return files.contains(id) || folders.contains(id);
    }

    boolean isEmpty() {
        return removed.isEmpty() && versionCuts.isEmpty();
    }

    Change.Erase change() {
        Stream<List<Entry>> formerEntries = names.stream()
                .filter(place -> !takes(place.folder()))
                .flatMap(place -> entryAt(place).stream())
                .filter(trail -> Root.last(trail).link() == null);
        Stream<Change.Expire> entryCuts = Stream.concat(formerEntries, removed.stream())
                .filter(trail -> trail.subList(0, trail.size() - 1).stream().noneMatch(above -> takes(above.id())))
                .map(trail -> new Change.Expire(
                        routeOf(trail.subList(0, trail.size() - 1)),
                        List.of(),
                        List.of(Root.last(trail).key())));
        return new Change.Erase(Stream.concat(versionCuts.stream(), entryCuts).toList(), List.copyOf(names));
    }

    private static List<Entry.Key> routeOf(List<Entry> trail) {
        return trail.stream().skip(1).map(Entry::key).toList();
    }

    Targets targets(NodeKeys keys) {
        Targets.Builder targets = new Targets.Builder();
        files.forEach(id -> targets.file(id, keys.exposeToken(id)));
        temporaries.forEach(id -> targets.file(id, keys.exposeToken(id)));
        folders.forEach(id -> targets.folder(id, keys.exposeToken(id)));
        thinned.forEach((file, times) -> times.forEach(written -> targets.version(file, written)));
        blocks.forEach(targets::block);
        return targets.build();
    }

    Instant born() {
        return Ticks.toInstant(born);
    }

    Eraser.Scope scope(TreePath asked, Targets targets) {
        Stream<TreePath> movedOut = names.stream()
                .map(Place::id)
                .filter(id -> !takes(id) && !thinned.containsKey(id))
                .distinct()
                .flatMap(id -> root.locate(vault, id).stream())
                .map(Root::pathOf);
        return new Eraser.Scope(
                files.size(),
                folders.size(),
                versions,
                bytes,
                removed.stream()
                        .map(Root::pathOf)
                        .filter(path -> !path.startsWith(asked))
                        .distinct()
                        .limit(Eraser.MAX_LISTED)
                        .toList(),
                Stream.concat(staying.stream(), movedOut)
                        .distinct()
                        .limit(Eraser.MAX_LISTED)
                        .toList(),
                targets.digest());
    }

    List<TreePath> staying() {
        return List.copyOf(staying);
    }
}

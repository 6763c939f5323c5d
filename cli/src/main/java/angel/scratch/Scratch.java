package angel.scratch;

import angel.admin.Json;
import angel.admin.ScratchStatus;
import angel.base.Disk;
import angel.base.Failure;
import angel.base.Texts;
import angel.graph.clone.Clone;
import angel.graph.clone.Pin;
import angel.graph.clone.Placement;
import angel.graph.clone.Spread;
import angel.graph.tree.FolderFinder;
import angel.graph.tree.Tree;
import angel.keys.ObjectId;
import angel.keys.OwnerId;
import angel.keys.ResourceId;
import angel.keys.secret.NodeKeys;
import angel.maintainer.Circle;
import angel.peer.Friend;
import angel.peer.JsonFile;
import angel.peer.SavedJson;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.time.InstantSource;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.function.Function;
import java.util.random.RandomGenerator;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Keeps the scratch folders alive in friends' rings until their time is up. Thread-safe. */
public final class Scratch {
    private static final Duration GLEAN_AGAIN_AFTER = Duration.ofHours(1);

    /** What it stands on. */
    public record Parts(
            Tree tree,
            Clone own,
            Circle circle,
            NodeKeys keys,
            Disk disk,
            Path home,
            InstantSource clock,
            RandomGenerator random,
            Executor executor) {}

    /** All of it can be worked out again, at the cost of writing everything once more. */
    record Saved(List<Shelf> shelves, Map<String, RingHost.Saved> hosts) implements SavedJson.Checked {
        @Override
        public void check() {
            shelves.forEach(Shelf::check);
            hosts.keySet().forEach(OwnerId::parse);
            hosts.values().forEach(RingHost.Saved::check);
        }
    }

    private record Known(
            FolderFinder.Folder folder,
            Leases.Lease lease,
            @Nullable Shelf shelf,
            @Nullable String trouble) {
        Instant end() {
            return lease.end(folder.changed());
        }
    }

    private final Parts parts;
    private final Parcels parcels;
    private final Rings rings;
    private final JsonFile<Saved> file;
    private final Map<ResourceId, Object> gleanedAt = new HashMap<>();
    private Saved saved;
    private long version;
    private volatile Map<ResourceId, Known> known = Map.of();
    private volatile @Nullable ObjectId knownAt;

    public Scratch(Parts parts) {
        this.parts = parts;
        this.parcels = new Parcels(parts.keys.ringKey(), parts.circle, parts.random);
        this.file = new JsonFile<>(parts.disk, parts.home.resolve("store/scratch.json"), Saved.class);
        this.saved = file.readHint().orElse(new Saved(List.of(), Map.of()));
        this.version = Stream.concat(
                        saved.shelves.stream().map(Shelf::version),
                        saved.hosts.values().stream().map(RingHost.Saved::upTo))
                .reduce(0L, Math::max);
        this.rings = new Rings(parcels, parts.own, parts.clock, parts.executor, saved.hosts);
    }

    /** Notes how long a folder is to be kept, before it is given the rule. Throws if no friend offers a ring. */
    public void lease(ResourceId folder, Duration length) {
        rings.await(attend(true));
        if (rings.all().keySet().stream().noneMatch(rings::answers)) {
            throw new Failure(
                    "No friend that this machine can call offers spare space: ask one to run 'angel config ring.size 10G'.");
        }
        Leases.put(parts.tree, folder, new Leases.Lease(length, parts.clock.instant()));
    }

    /** Gives a folder the lease that another branch has for it under the id {@code there}, before it is given the rule. */
    public void adoptLease(Map<String, String> notesOfTheBranch, ResourceId there, ResourceId here) {
        Leases.in(notesOfTheBranch, there).ifPresent(lease -> Leases.put(parts.tree, here, lease));
    }

    /** To be called every few seconds. If it {@code insists}, it waits for the friends, and tries again what has just failed. */
    public void step(boolean insists) {
        if (insists && parts.own.placement().rules().containsValue(Spread.SCRATCH)) {
            // To know the rings before anything is read or coded.
            rings.await(attend(true));
        }
        reviewAndSave(insists);
        if (known.values().stream().anyMatch(this::isRefreshed)) {
            CompletableFuture<Void> writing = attend(insists);
            if (insists) {
                rings.await(writing);
            }
            saveProgress();
        }
    }

    private synchronized CompletableFuture<Void> attend(boolean insists) {
        return rings.attend(saved.shelves, insists);
    }

    private synchronized void saveProgress() {
        save(saved.shelves);
    }

    private synchronized void review(boolean insists) {
        Pin pin = parts.own.pin();
        try (pin) {
            ObjectId root = parts.own.newest().orElseThrow().root();
            Placement placement = parts.own.placement(root);
            Map<ResourceId, Leases.Lease> leases =
                    placement.isEverywhere() ? Map.of() : Leases.in(parts.tree, placement);
            Map<ResourceId, FolderFinder.Folder> folders = new HashMap<>();
            if (root.equals(knownAt) && leases.keySet().containsAll(known.keySet())) {
                known.forEach((id, each) -> folders.put(id, each.folder));
            } else if (!leases.isEmpty()) {
                folders.putAll(parts.tree.folders().find(leases.keySet()));
            }
            Map<ResourceId, Known> next = new LinkedHashMap<>();
            leases.forEach((id, lease) -> Optional.ofNullable(folders.get(id))
                    .ifPresent(folder -> next.put(id, review(id, folder, lease, placement, insists))));
            known = next;
            knownAt = root;
            gleanedAt.keySet().retainAll(next.keySet());
        }
    }

    private synchronized void reviewAndSave(boolean insists) {
        review(insists);
        // Before the rings get any of it, so that no version is used twice.
        save(known.values().stream()
                .filter(this::isRefreshed)
                .flatMap(each -> Stream.ofNullable(each.shelf))
                .toList());
    }

    private boolean isRefreshed(Known folder) {
        return parts.clock.instant().isBefore(folder.end());
    }

    private Known review(
            ResourceId id, FolderFinder.Folder folder, Leases.Lease lease, Placement placement, boolean insists) {
        Known last = known.get(id);
        Shelf shelf = last != null
                ? last.shelf
                : saved.shelves.stream()
                        .filter(each -> each.folder().equals(id.hex()))
                        .findFirst()
                        .orElse(null);
        List<Friend> answering =
                rings.all().keySet().stream().filter(rings::answers).toList();
        boolean isWhole = shelf != null && !shelf.source().isEmpty();
        Object state = List.of(
                folder.ref(),
                placement,
                rings.needed(),
                parts.own.mishaps(),
                lease,
                isWhole ? List.of() : List.of(answering, parts.clock.millis() / GLEAN_AGAIN_AFTER.toMillis()));
        if (state.equals(gleanedAt.put(id, state)) && last != null && (isWhole || !insists)) {
            return new Known(folder, lease, shelf, last.trouble);
        }
        try {
            Gleaning.Result here = new Gleaning(parts.own, parcels, answering).run(id, folder.ref(), placement);
            String trouble = here.isWhole()
                    ? null
                    : "Parts of it are neither here nor in any ring within reach: 'angel check' lists them.";
            // Until something new is written, a ring that is away may have more, and the old head is the only way to
            // it.
            if (!here.isWhole()
                    && shelf == null
                    && folder.changed().toEpochMilli() < parts.keys.generation().number()) {
                return new Known(folder, lease, null, trouble);
            }
            Shelf before = shelf != null
                            && (last == null
                                    || isRefreshed(last)
                                    || !parts.clock.instant().isBefore(lease.end(folder.changed())))
                    ? shelf
                    : new Shelf(id.hex(), "", 0, 0, List.of());
            return new Known(
                    folder,
                    lease,
                    before.with(
                            here.blocks(),
                            here.isWhole() ? folder.ref().id().hex() : "",
                            rings.needed(),
                            this::nextVersion),
                    trouble);
        } catch (Failure e) {
            return new Known(folder, lease, null, e.getMessage());
        }
    }

    /** By the clock, so that a recovered machine's win the vote. */
    private long nextVersion() {
        version = Math.max(version + 1, parts.clock.millis() << 10);
        return version;
    }

    /** Not for a new estimate alone, which would keep the disk awake. */
    private void save(List<Shelf> shelves) {
        Saved next = new Saved(shelves, rings.saved());
        Function<Saved, Object> gist = each -> List.of(
                each.shelves,
                each.hosts.keySet(),
                each.hosts.values().stream()
                        .map(host -> List.of(host.upTo(), host.refreshed()))
                        .toList());
        if (!gist.apply(next).equals(gist.apply(saved))) {
            file.write(next);
            saved = next;
        }
    }

    /** Whether hosts may let go of what they have of that revision's scratch folders: it is all here, and in the rings if it is to be. */
    public boolean isPlaced(ObjectId root) {
        return root.equals(knownAt)
                && known.values().stream()
                        .allMatch(each -> each.shelf != null
                                && !each.shelf.source().isEmpty()
                                && (!isRefreshed(each) || describe(each).expectedSeconds() > 0));
    }

    /** The {@link #status} of the newest revision, also before the first {@link #step}. It saves and sends nothing. */
    public List<ScratchStatus> freshStatus() {
        review(false);
        return status();
    }

    public List<ScratchStatus> status() {
        return known.values().stream().map(this::describe).toList();
    }

    private ScratchStatus describe(Known each) {
        Shelf shelf = each.shelf;
        long cells = known.values().stream()
                .flatMap(other -> Stream.ofNullable(other.shelf))
                .mapToLong(Shelf::cells)
                .sum();
        List<Duration> lifetimes = shelf == null
                ? List.of()
                : rings.all().values().stream()
                        .map(host -> host.lifetime(shelf, cells))
                        .filter(left -> !left.isZero())
                        .sorted(Comparator.reverseOrder())
                        .toList();
        int needed = shelf == null ? rings.needed() : shelf.needed();
        return new ScratchStatus(
                each.folder.path().toString(),
                each.lease.length().toSeconds(),
                Json.time(each.end()),
                isRefreshed(each),
                lifetimes.size(),
                needed,
                lifetimes.size() < needed
                        ? 0
                        : Math.max(1, lifetimes.get(needed - 1).toSeconds()));
    }

    public List<String> warnings() {
        List<String> warnings = new ArrayList<>();
        for (Known each : known.values().stream()
                .filter(folder -> folder.folder.isPresent())
                .toList()) {
            String path = Texts.printable(each.folder.path().toString(), 120);
            if (each.trouble != null) {
                warnings.add("The scratch folder %s is not whole. %s".formatted(path, each.trouble));
            } else if (!isRefreshed(each)) {
                warnings.add(
                        "The time of the scratch folder %s is up, so it will soon be on this machine only: erase it, or run 'angel policy' on it again."
                                .formatted(path));
            } else if (rings.all().isEmpty()) {
                warnings.add(
                        "The scratch folder %s is on this machine only, since no friend offers spare space: give it another policy with 'angel policy'."
                                .formatted(path));
            }
        }
        if (known.values().stream().anyMatch(this::isRefreshed)) {
            rings.all()
                    .forEach((friend, host) -> host.trouble()
                            .ifPresent(why -> warnings.add(
                                    "%s does not have your scratch folders. %s".formatted(friend.name(), why))));
        }
        return warnings;
    }
}

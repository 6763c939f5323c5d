package angel.targets;

import angel.base.Away;
import angel.base.Disk;
import angel.base.Failure;
import angel.keys.Generation;
import angel.keys.OwnerId;
import angel.maintainer.TargetAccess;
import angel.peer.Peer;
import angel.peer.Unreachable;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.InstantSource;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Function;
import java.util.random.RandomGenerator;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** All of a node's disks and buckets. Thread-safe. */
public final class OpenTargets implements TargetAccess, AutoCloseable {
    private static final long BUCKET_QUOTA = 1L << 40;

    /** What targets stand on. */
    public record Parts(Disk disk, Path home, Generation generation, InstantSource clock, RandomGenerator random) {}

    /** A target's site, and how much it may take. With a quota of 0 it keeps the one that it has. */
    public record Entry(Site site, long quota) {}

    private final Parts parts;
    private final TargetPlaces places;
    private final SharedDisks disks;
    private volatile Set<OwnerId> lastSurveyed = Set.of();
    private final Map<OwnerId, Attachment> attached = new ConcurrentHashMap<>();

    public OpenTargets(Parts parts) {
        this.parts = parts;
        this.places = new TargetPlaces(parts.disk, parts.home);
        this.disks = new SharedDisks(parts.disk, parts.home);
    }

    /** Whether a folder is a target of an owner's, and can be written to. */
    public static boolean isUsable(Disk disk, Path folder, OwnerId owner) {
        try {
            return Label.read(disk, folder)
                            .filter(label -> label.owner().equals(owner.hex()))
                            .isPresent()
                    && (!disk.isReal() || Files.isWritable(folder));
        } catch (Failure e) {
            return false;
        }
    }

    /** The target that a site is, if any. Throws if it is another owner's. It changes nothing there. */
    public Optional<Generation> identify(Site site) {
        return with(
                site,
                medium -> medium.label().map(label -> {
                    if (!label.owner().equals(parts.generation.owner().hex())) {
                        throw new Failure(
                                "%s holds the files of another phrase: check the phrase, or choose another place."
                                        .formatted(site.place()));
                    }
                    return label.key().generation();
                }));
    }

    /** Makes an empty site a target. */
    public Generation create(Site site) {
        return with(site, medium -> {
            Path above = medium.root().getParent();
            if (site.login() == null && above != null && !parts.disk.exists(above)) {
                throw new Failure(
                        "There is no folder %s: check the path, and that its disk is mounted.".formatted(above));
            }
            return Label.create(medium.disk(), medium.root(), site, parts.generation.owner(), parts.random)
                    .key()
                    .generation();
        });
    }

    private <T> T with(Site site, Function<Medium, T> work) {
        try (Medium medium = Medium.open(site, parts.disk, parts.home.resolve("store/probe"))) {
            return work.apply(medium);
        } catch (Away e) {
            throw new Failure(String.valueOf(e.getMessage()), e);
        }
    }

    /** The quota that an attached target has, or else one that suits it. */
    public long quota(OwnerId id) {
        Attachment target = attachment(id);
        long known = target.use(TargetNode::quota);
        Site site = target.entry().site();
        return known > 0
                ? known
                : site.login() != null ? BUCKET_QUOTA : Math.max(1, parts.disk.freeBytes(Path.of(site.place())));
    }

    public synchronized void attach(OwnerId id, Entry entry) {
        Optional.ofNullable(attached.get(id)).ifPresent(Attachment::detach);
        attached.put(id, new Attachment(id, entry, parts));
        places.remember(id, entry.site);
        if (entry.site.login() == null && !disks.hasSeen(id, entry.site)) {
            surveyDisks();
        }
    }

    private void surveyDisks() {
        Map<OwnerId, Site> folders = new HashMap<>();
        attached.forEach((id, target) -> folders.put(id, target.entry().site));
        folders.values().removeIf(site -> site.login() != null);
        disks.survey(folders);
    }

    @Override
    public boolean isOnHomeDisk(OwnerId target) {
        return disks.isOnHomeDisk(target);
    }

    @Override
    public boolean shareADisk(OwnerId one, OwnerId other) {
        return disks.shareADisk(one, other)
                || entry(one)
                        .flatMap(first -> entry(other).filter(second -> first.site.isInBucketOf(second.site)))
                        .isPresent();
    }

    /**
     * Attaches a target where it was last, until the tree is open and tells more.
     *
     * @param environment may have a bucket's keys
     */
    public void attachAtLastPlace(OwnerId id, Map<String, String> environment) {
        places.recall(id, environment).ifPresent(site -> attach(id, new Entry(site, 0)));
    }

    /** Destroys the clone there, envelopes first. Returns false if a bucket may still have it in old versions. */
    public boolean wipe(OwnerId id) {
        return attachment(id).use(TargetNode::wipe);
    }

    /** As with keys that allow only reading. */
    public boolean isReadOnly(OwnerId id) {
        return attachment(id).use(TargetNode::isReadOnly);
    }

    /** Lets go of a target, and deletes what this home keeps about it. */
    public synchronized void forget(OwnerId id) {
        Optional.ofNullable(attached.get(id)).ifPresent(Attachment::detach);
        attached.remove(id);
        disks.forget(id);
        Path local = TargetNode.localFolder(parts.home, id);
        Stream.of(local.resolve("index"), local).forEach(folder -> {
            parts.disk.list(folder).forEach(parts.disk::delete);
            parts.disk.delete(folder);
        });
    }

    public Optional<Entry> entry(OwnerId id) {
        return Optional.ofNullable(attached.get(id)).map(Attachment::entry);
    }

    /** Why it could not be used last time. */
    public Optional<String> trouble(OwnerId id) {
        return Optional.ofNullable(attached.get(id)).flatMap(Attachment::trouble);
    }

    /** Why it gives no receipt for an erasure that it has carried out. */
    public Optional<String> erasureTrouble(OwnerId id) {
        return Optional.ofNullable(attached.get(id)).flatMap(Attachment::erasureTrouble);
    }

    private Attachment attachment(OwnerId id) {
        return Optional.ofNullable(attached.get(id))
                .orElseThrow(() -> new Unreachable("Its place is not known: give it with 'angel target add'.", null));
    }

    @Override
    public Peer open(OwnerId target) {
        return new TargetPeer(attachment(target));
    }

    @Override
    public boolean isThere(OwnerId target) {
        return Optional.ofNullable(attached.get(target))
                .filter(Attachment::isThere)
                .isPresent();
    }

    /** To be called every few seconds. */
    public void tick() {
        attached.values().forEach(Attachment::tick);
        Set<OwnerId> present = attached.keySet().stream().filter(this::isThere).collect(Collectors.toSet());
        if (!present.equals(lastSurveyed)) {
            lastSurveyed = present;
            surveyDisks();
        }
    }

    /** Lets go of those that are not in use, so that their disks can be unmounted at once. */
    public void rest() {
        attached.values().forEach(Attachment::rest);
    }

    @Override
    public void close() {
        attached.values().forEach(Attachment::close);
    }
}

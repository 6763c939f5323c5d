package angel.shares;

import angel.admin.LocalApi;
import angel.base.Disk;
import angel.base.Failure;
import angel.graph.clone.Clone;
import angel.graph.clone.Clones;
import angel.graph.clone.ObjectSource;
import angel.graph.share.Library;
import angel.graph.tree.Snapshot;
import angel.graph.tree.Tree;
import angel.graph.tree.TreePath;
import angel.keys.OwnerId;
import angel.keys.secret.NodeKeys;
import angel.maintainer.Profile;
import angel.peer.Dialer;
import angel.peer.Roster;
import angel.sharing.Grounds;
import angel.sharing.Sharing;
import java.nio.file.Path;
import java.time.InstantSource;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.Executor;
import java.util.function.BooleanSupplier;
import java.util.function.Supplier;
import java.util.random.RandomGenerator;
import java.util.stream.Stream;

/** All that a node does about shared folders, wired together. */
public final class Sharer implements AutoCloseable {
    /**
     * What it stands on.
     *
     * @param hosts where to get an own block that is not at home
     */
    public record Parts(
            Disk disk,
            Path home,
            NodeKeys keys,
            Tree tree,
            Clones clones,
            ObjectSource hosts,
            BooleanSupplier isWholeAtHome,
            Roster roster,
            Dialer dialer,
            Supplier<Profile> profile,
            BooleanSupplier isServing,
            InstantSource clock,
            RandomGenerator random,
            Executor executor) {}

    private final Parts parts;
    private final Register register;
    private final Library library;
    private final Publisher publisher;
    private final Keyring keyring;
    private final Sharing sharing;
    private final Guests guests;
    private final ShareRoutes given;
    private final MountRoutes taken;
    private volatile boolean isRunning = true;
    private long lookedAtRevision = -1;

    public Sharer(Parts parts) {
        this.parts = parts;
        register = new Register(parts.tree(), parts.keys().owner());
        library = new Library(parts.disk(), parts.home(), this::cloneOf);
        publisher = new Publisher(parts, register, library, () -> isRunning);
        keyring = new Keyring(parts, register, library, publisher);
        sharing = new Sharing(new Grounds(
                parts.disk(),
                parts.home(),
                parts.roster(),
                library,
                keyring,
                parts.dialer(),
                parts.profile(),
                parts.clock(),
                parts.random(),
                parts.executor()));
        guests = new Guests(register, library, sharing);
        given = new ShareRoutes(parts, register, library, publisher, sharing);
        taken = new MountRoutes(parts, register, library, guests, sharing);
        parts.tree().mounts().show(guests::at);
    }

    private Optional<Clone> cloneOf(OwnerId owner) {
        boolean isKept = owner.equals(parts.keys().owner())
                || parts.roster()
                        .friends()
                        .find(owner)
                        .filter(friend -> friend.quotaHere() > 0)
                        .isPresent();
        return isKept ? Optional.of(parts.clones().of(owner)) : Optional.empty();
    }

    public void addTo(LocalApi api) {
        given.addTo(api);
        taken.addTo(api);
        api.on(
                Overview.ROUTE,
                nothing -> new Overview(
                        given.list(),
                        taken.mounts(),
                        taken.mirrors(),
                        library.pool().usedBytes(),
                        sharing.reclaimedBytes(),
                        sharing.leasedFiles()));
    }

    public Sharing sharing() {
        return sharing;
    }

    /** Brings the editions up to the last revision, and gives up the mounts whose points are not even in history any more. */
    public void publish() {
        publisher.publishWhatIsDue();
        dropOrphanedMounts();
    }

    private synchronized void dropOrphanedMounts() {
        long revision = parts.tree().revision();
        if (revision != lookedAtRevision && !register.entries().taken().isEmpty()) {
            taken.dropOrphans();
        }
        lookedAtRevision = revision;
    }

    /** Takes what has been erased out of the editions, and zeroes their earlier pages. */
    public void catchUpWithErasures() {
        if (register.entries().given().stream().anyMatch(publisher::isBehindAnErasure)) {
            publisher.publishNow(publisher::isBehindAnErasure);
            dropCaches();
            sharing.tidy(true);
        }
    }

    /** The same after an erasure, which may also have taken a mount point. Returns what is left undone. */
    public List<String> afterErasure() {
        catchUpWithErasures();
        dropOrphanedMounts();
        return given.warningsOfErasuresHeldUp();
    }

    /** What to tell someone who is about to erase a path. */
    public List<String> warningsForErasing(TreePath path) {
        List<String> warnings = new ArrayList<>(given.warningsForErasing(path));
        boolean hasSecrets = register.entries().open().anyMatch(share -> share.reader() != null);
        if (hasSecrets && (!warnings.isEmpty() || mayHaveMoved(path))) {
            warnings.add(
                    "If this has ever been in a folder that is still shared with a friend, that share's secret opens what a host may have hoarded of it, whatever the threshold: 'angel unshare' destroys the secret.");
        }
        taken.warningsForErasing(path).forEach(warnings::add);
        return warnings;
    }

    private boolean mayHaveMoved(TreePath path) {
        try (Snapshot now = parts.tree().snapshot()) {
            return now.mayHaveMoved(path);
        }
    }

    public void sync() {
        publisher.publishNow(any -> true);
        sharing.sync();
        // A holder may have shown a later edition, which must be outnumbered.
        publisher.publishWhatIsDue();
    }

    public void adopt(Map<String, String> notesOfAnotherBranch) {
        register.adopt(notesOfAnotherBranch);
    }

    public List<String> warnings() {
        try {
            return Stream.concat(given.warnings(), taken.warnings()).toList();
        } catch (Failure e) {
            // Another warning says that part of the tree is missing.
            return List.of();
        }
    }

    public void dropCaches() {
        guests.dropCache();
        keyring.dropCache();
        library.pool().dropCache();
    }

    /** Has work that is under way end soon. */
    public void stop() {
        isRunning = false;
        sharing.stop();
    }

    @Override
    public void close() {
        library.close();
    }
}

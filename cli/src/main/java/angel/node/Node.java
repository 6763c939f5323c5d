package angel.node;

import angel.admin.Assessor;
import angel.admin.BackupRoutes;
import angel.admin.FriendRoutes;
import angel.admin.HistoryRoutes;
import angel.admin.LocalApi;
import angel.admin.Route;
import angel.admin.Status;
import angel.base.DiskFull;
import angel.base.Failure;
import angel.graph.backup.Backups;
import angel.graph.clone.Clones;
import angel.graph.tree.Tree;
import angel.keys.secret.NodeKeys;
import angel.maintainer.Circle;
import angel.maintainer.Maintainer;
import angel.maintainer.Profile;
import angel.peer.Address;
import angel.peer.Dialer;
import angel.peer.Friend;
import angel.peer.Friends;
import angel.peer.Host;
import angel.peer.Invitations;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** An open home with all its parts wired together. It neither listens nor works by itself until it is served. */
public final class Node implements AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(Node.class);
    private static final Duration STOP_PATIENCE = Duration.ofSeconds(10);
    private static final int MAX_SYNC_ROUNDS = 3;

    private final Home home;
    private final NodeKeys keys;
    private final Friends friends;
    private final Invitations invitations;
    private final Clones clones;
    private final Dialer dialer;
    private final Circle circle;
    private final Tree tree;
    private final String name;
    private final ExecutorService workers = Executors.newCachedThreadPool(task -> daemon(task, "maintainer"));
    private final Maintainer maintainer;
    private final Assessor assessor;
    private final Settings settings;
    private final Expiry expiry;
    private final Backups backups;
    private final LocalApi api = new LocalApi();
    private volatile @Nullable Listening listening;
    private volatile boolean serving;
    private volatile boolean closing;
    private volatile @Nullable String epochTrouble;
    private List<Friend> noted = List.of();

    /** The caller holds the home's lock. */
    public Node(Home home, Surroundings around) {
        home.requireReady();
        this.home = home;
        keys = home.keys();
        listening = home.lastListening().read().orElse(null);
        friends = new Friends(around.disk(), home.path());
        invitations = new Invitations(around.disk(), home.path(), around.clock(), around.random());
        clones = new Clones(around.disk(), home.path());
        dialer = around.network().apply(keys.deviceKey());
        circle = new Circle(
                new Circle.Parts(
                        around.disk(), home.path(), keys.generation(), friends, clones, dialer, around.clock()),
                this::profile);
        try {
            tree = Tree.open(around.treeParts(home, keys, clones, circle));
        } catch (RuntimeException e) {
            dialer.close();
            clones.close();
            throw e;
        }
        name = Notes.read(tree, Notes.NAME).orElse("angel");
        if (friends.all().isEmpty()) {
            // After a recovery, or if the list's file was lost.
            Notes.read(tree, Notes.FRIENDS).ifPresent(friends::adopt);
        }
        maintainer = new Maintainer(circle, workers);
        assessor = new Assessor(name, keys.owner(), tree, circle, around.clock());
        new FriendRoutes(keys.owner(), circle, invitations, assessor, this::reachableProfile, around.clock())
                .addTo(api);
        settings = new Settings(home, tree);
        expiry = new Expiry(home, tree, settings, around.clock(), () -> !closing);
        backups = new Backups(new Backups.Parts(tree, around.disk(), home.path(), around.clock(), around.random()));
        new BackupRoutes(backups).addTo(api);
        new HistoryRoutes(tree).addTo(api);
        new SettingRoutes(settings).addTo(api);
        api.on(Route.STATUS, nothing -> status());
        api.on(Route.SYNC, nothing -> sync());
        new DriveRoutes(home, around, () -> Objects.requireNonNullElse(listening, Listening.DEFAULT), () -> serving)
                .addTo(api);
    }

    static Thread daemon(Runnable task, String name) {
        Thread thread = new Thread(task, name);
        thread.setDaemon(true);
        return thread;
    }

    public LocalApi api() {
        return api;
    }

    Tree tree() {
        return tree;
    }

    NodeKeys keys() {
        return keys;
    }

    Host host() {
        return new Host(keys.generation(), friends, invitations, clones, maintainer);
    }

    /** A node that has never listened announces nothing, so that friends keep the addresses that they have. */
    private Profile profile() {
        return listening == null ? new Profile(name, List.of(), 0) : reachableProfile();
    }

    private Profile reachableProfile() {
        Listening where = Objects.requireNonNullElse(listening, Listening.DEFAULT);
        return new Profile(name, where.announced(), Address.parse(where.peers()).port());
    }

    void nowServing(Listening where) {
        if (!where.equals(listening)) {
            try {
                home.lastListening().write(where);
            } catch (DiskFull e) {
                // The drive must open on a full disk. Only commands given while the node is down miss this file.
            }
        }
        listening = where;
        serving = true;
    }

    /** What a serving node does by itself. Each is called about twice a second on its own thread, so none delays another. */
    Map<String, Runnable> timers() {
        return Map.of(
                "epochs",
                this::tickEpochs,
                "visits",
                maintainer::tick,
                "expiry",
                expiry::runIfDue,
                "backups",
                backups::tick);
    }

    private void tickEpochs() {
        try {
            // At once, so that the first revision that a new friend gets is one from which the friendship can be
            // recovered.
            if (noteFriends()) {
                tree.endEpoch();
            }
            tree.endEpochIfDue();
            epochTrouble = null;
        } catch (Failure e) {
            if (epochTrouble == null) {
                LOG.warn("The epoch could not be ended: {}", e.getMessage());
            }
            epochTrouble = "Your newest changes are saved here but cannot be made ready for friends. " + e.getMessage();
        }
    }

    /** Returns whether the list has changed. */
    private synchronized boolean noteFriends() {
        List<Friend> current = friends.all();
        boolean changed = !current.equals(noted) && tree.note(Notes.FRIENDS, friends.export());
        noted = current;
        return changed;
    }

    private Status status() {
        return assessor.status(
                serving,
                Stream.of(Stream.ofNullable(epochTrouble), settings.trouble().stream(), backups.warnings().stream())
                        .flatMap(troubles -> troubles)
                        .toList());
    }

    private Route.Synced sync() {
        boolean done = false;
        expiry.runIfDue();
        noteFriends();
        for (int round = 0; round < MAX_SYNC_ROUNDS; round++) {
            List<Friend> before = friends.all();
            tree.endEpoch();
            long revision = tree.revision();
            maintainer.visitAll();
            done = friends.all().stream()
                    .filter(Friend::isHost)
                    .allMatch(host -> circle.confirms(host, revision, /* waitForCall= */ serving));
            // A visit can bring a friend's new address, which belongs in the revision too.
            noteFriends();
            if (friends.all().equals(before)) {
                break;
            }
        }
        return new Route.Synced(done, status());
    }

    /** Shows the new generation to the friend at an address, which locks the old machine out. Returns a warning. */
    Optional<String> introduceAfterRecovery(Address address) {
        try {
            circle.introduce(address, FriendRoutes.DEFAULT_QUOTA);
            return Optional.empty();
        } catch (Failure e) {
            return Optional.of("Your friend could not be told of this machine yet, which 'angel serve' will do. "
                    + e.getMessage());
        }
    }

    @Override
    public void close() {
        closing = true;
        maintainer.stop();
        dialer.close();
        backups.close();
        // Never shutdownNow: an interrupt would close the store's files under the other threads.
        workers.shutdown();
        await(workers);
        try {
            noteFriends();
        } catch (Failure e) {
            LOG.warn("The list of friends will be put into the tree at the next start: {}", e.getMessage());
        }
        tree.close();
        clones.close();
    }

    static void await(ExecutorService stopping) {
        try {
            if (!stopping.awaitTermination(STOP_PATIENCE.toSeconds(), TimeUnit.SECONDS)) {
                LOG.warn("Background work did not stop in time, and is cut short.");
            }
        } catch (InterruptedException e) {
            throw new IllegalStateException("Nothing in Angel interrupts a thread.", e);
        }
    }
}

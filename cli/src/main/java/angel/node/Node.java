package angel.node;

import angel.admin.AdminServer;
import angel.admin.Alert;
import angel.admin.Assessor;
import angel.admin.BackupRoutes;
import angel.admin.FileRoutes;
import angel.admin.FriendRoutes;
import angel.admin.HistoryRoutes;
import angel.admin.LocalApi;
import angel.admin.PageRoutes;
import angel.admin.Route;
import angel.admin.Status;
import angel.admin.Transfers;
import angel.base.Disk;
import angel.base.Durations;
import angel.base.Failure;
import angel.graph.backup.Backups;
import angel.graph.clone.Clone;
import angel.graph.clone.Clones;
import angel.graph.tree.Tree;
import angel.keys.OwnerId;
import angel.keys.secret.NodeKeys;
import angel.maintainer.Circle;
import angel.maintainer.Maintainer;
import angel.maintainer.Parts;
import angel.peer.Dialer;
import angel.peer.Friend;
import angel.peer.Friends;
import angel.peer.Host;
import angel.peer.Invitations;
import angel.peer.PortMapping;
import angel.peer.Post;
import angel.peer.Ring;
import angel.peer.Roster;
import angel.scratch.Scratch;
import angel.shares.Sharer;
import angel.targets.OpenTargets;
import java.time.Duration;
import java.time.Instant;
import java.time.InstantSource;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** An open home with all its parts wired together. It neither listens nor works by itself until it is served. */
public final class Node implements AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(Node.class);
    private static final Duration LAST_PUSH = Duration.ofSeconds(10);
    private static final Duration NOTE_EVERY = Duration.ofMinutes(10);

    private final Home home;
    private final Surroundings around;
    private final NodeKeys keys;
    private final Friends friends;
    private final PortMapping mapping;
    private final Presence presence;
    private final Clones clones;
    private final Dialer dialer;
    private final Workers workers;
    private final Circle circle;
    private final Tree tree;
    private final Maintainer maintainer;
    private final Host host;
    private final Assessor assessor;
    private final Settings settings;
    private final Expiry expiry;
    private final Backups backups;
    private final Replacement replacement;
    private final SetupMerge setup;
    private final Merging merging;
    private final Dealer dealer;
    private final Erasures erasures;
    private final FirstRun firstRun;
    private final Notifier notifier;
    private final Transfers transfers;
    private final OpenTargets targets;
    private final TargetRoutes targetRoutes;
    private final Tuning tuning;
    private final Steward steward;
    private final Sharer sharer;
    private final Chores chores;
    private final LocalApi api = new LocalApi();
    private volatile boolean closing;

    private List<Friend> noted = List.of();
    private Instant lastNoted = Instant.EPOCH;

    /** The caller holds the home's lock. */
    public Node(Home home, Surroundings around) {
        home.requireReady();
        this.home = home;
        this.around = around;
        Disk disk = around.disk();
        InstantSource clock = around.clock();
        keys = home.keys();
        Optional<Instant> replaced = Replacement.recorded(home);
        friends = home.damagedFiles().readOrSetAside(DamagedFiles.Kind.FRIENDS, () -> new Friends(disk, home.path()));
        mapping = new PortMapping(clock);
        presence = new Presence(home, friends, mapping);
        Invitations invitations = new Invitations(disk, home.path(), clock, around.random());
        Roster roster =
                new Roster(keys.owner(), friends, new Post(disk, home.path(), keys.deviceKey(), friends, clock));
        clones = new Clones(disk, home.path(), Clones.Indexes.in(disk, home.path()), keys.owner(), clock);
        targets = new OpenTargets(new OpenTargets.Parts(disk, home.path(), keys.generation(), clock, around.random()));
        Ring ring = new Ring(disk, home.path(), clock);
        dialer = around.network().apply(keys.deviceKey(), presence.throttles());
        workers = new Workers(around.executor());
        circle = new Circle(new Parts(
                disk,
                home.path(),
                keys.generation(),
                roster,
                invitations,
                clones,
                dialer,
                targets,
                presence::announced,
                clock,
                around.random(),
                workers));
        try {
            // So that a damaged root can be fetched from a target too.
            friends.hosts().stream()
                    .filter(Friend::isTarget)
                    .forEach(target -> targets.attachAtLastPlace(target.owner(), System.getenv()));
            tree = Tree.open(around.treeParts(home, keys, clones, circle.hosts()));
        } catch (RuntimeException e) {
            dialer.close();
            targets.close();
            clones.close();
            throw DamagedRoot.withRemedy(e, home, friends.hosts());
        }
        tree.mending().keepBranches(circle::branchesAtHosts);
        Notes.read(tree, Notes.NAME).ifPresent(presence::setName);
        if (!friends.wasSaved()) {
            Notes.read(tree, Notes.FRIENDS).ifPresent(friends::adopt);
        }
        maintainer = new Maintainer(circle);
        host = new Host(keys.generation(), roster, invitations, clones, ring, maintainer);
        assessor = new Assessor(presence::expected, keys.owner(), tree, circle, clock);
        settings = new Settings(home, tree);
        expiry = new Expiry(home, tree, settings, clock, () -> !closing);
        backups = new Backups(new Backups.Parts(
                tree,
                disk,
                home.path(),
                clock,
                around.random(),
                around.executor(),
                Instant.ofEpochMilli(keys.generation().number())));
        replacement = new Replacement(home, replaced, tree, circle);
        sharer = new Sharer(new Sharer.Parts(
                disk,
                home.path(),
                keys,
                tree,
                clones,
                circle.hosts(),
                circle::isWholeAtHome,
                roster,
                dialer,
                presence::expected,
                presence::isServing,
                clock,
                around.random(),
                workers));
        host.lend(sharer.sharing()::facing);
        Branches branches = new Branches(tree, clones.of(keys.owner()), circle, new EarlierEraKeys(home), clock);
        Drills drills = new Drills(tree, clones.of(keys.owner()), circle, clock, workers);

        dealer = new Dealer(tree, clones.of(keys.owner()), circle, branches, clock);
        erasures = new Erasures(home, tree, clones.of(keys.owner()), circle, backups, sharer, clock);
        firstRun = new FirstRun(this, home);
        notifier = new Notifier(() -> presence.expected().name(), clock);
        Activity activity = new Activity(home);
        transfers = new Transfers(tree, clock, around.random());
        targetRoutes = new TargetRoutes(home.path(), tree, circle, targets, assessor);
        steward = new Steward(
                tree,
                clones.of(keys.owner()),
                circle,
                maintainer,
                new Seating(home, circle, clock),
                new Scratch(new Scratch.Parts(
                        tree,
                        clones.of(keys.owner()),
                        circle,
                        keys,
                        disk,
                        home.path(),
                        clock,
                        around.random(),
                        workers)),
                workers);
        tree.beforeStoring(steward::makeRoom);
        setup = new SetupMerge(
                tree,
                List.of(
                        new SettingsNote(settings),
                        new FriendsNote(circle),
                        targetRoutes.setupNote(),
                        backups.setupNote(),
                        new PoliciesNote(tree, steward)));
        merging = new Merging(
                tree,
                clones.of(keys.owner()),
                circle,
                branches,
                new MergeKey(home, clock),
                backups,
                expiry,
                setup,
                sharer::adopt,
                clock);
        tuning = new Tuning(
                new Tuning.Parts(settings, tree, friends, presence, notifier, steward, ring, dealer, sharer.sharing()));
        tuning.apply();
        chores = new Chores(new Chores.Parts(
                this, maintainer, replacement, expiry, backups, drills, tuning, mapping, activity, notifier, clock));
        if (!replacement.hasHappened()) {
            // Before anything is served, so that an erasure which a crash cut short never shows.
            erasures.attend();
            chores.attempt(Chores.SHARING, sharer::catchUpWithErasures);
        }
        erasures.addTo(api);
        sharer.addTo(api);
        firstRun.addTo(api);
        notifier.addTo(api);
        activity.addTo(api);
        transfers.addTo(api);
        targetRoutes.addTo(api);
        new PolicyRoutes(tree, circle, steward).addTo(api);
        new HostRemovalRoutes(tree, circle, steward).addTo(api);
        new FileRoutes(tree, clock).addTo(api);
        PageRoutes.addTo(api);
        api.on(Route.STATUS, nothing -> status());
        new FriendRoutes(keys.owner(), home.path(), circle, invitations, assessor, presence::expected, clock)
                .addTo(api);
        new BackupRoutes(backups).addTo(api);
        new HistoryRoutes(tree).addTo(api);
        new SettingRoutes(settings, tuning).addTo(api);
        new DriveRoutes(home, around, presence::listening, presence::isServing).addTo(api);
        new Upkeep(this, circle, maintainer, merging, drills, replacement).addTo(api);
    }

    public LocalApi api() {
        return api;
    }

    AdminServer.Backend backend() {
        return new AdminServer.Backend(api, transfers);
    }

    Tree tree() {
        return tree;
    }

    NodeKeys keys() {
        return keys;
    }

    Host host() {
        return host;
    }

    Circle circle() {
        return circle;
    }

    Sharer sharer() {
        return sharer;
    }

    Steward steward() {
        return steward;
    }

    OpenTargets targets() {
        return targets;
    }

    TargetRoutes targetRoutes() {
        return targetRoutes;
    }

    Presence presence() {
        return presence;
    }

    boolean isServing() {
        return presence.isServing();
    }

    Map<String, Chores.Timer> timers() {
        return chores.timers();
    }

    void dropCaches() {
        tree.dropCache();
        clones.dropCaches();
        sharer.dropCaches();
    }

    /** Acts on what visits have brought. Returns whether there is something new for hosts in it. */
    boolean mend(boolean now) {
        Clone own = clones.of(keys.owner());
        long merges = merging.merges();
        long orders = own.obliterator().digest();
        // Orders first, so that no merge makes a revision that claims to reflect one and does not.
        erasures.attend();
        if (own.obliterator().unread().isEmpty()) {
            merging.merge(now);
        }
        return dealer.step() || merging.merges() != merges || own.obliterator().digest() != orders;
    }

    /** Addresses and quotas wait a while, since a friend could otherwise have this node make revisions without end. */
    synchronized boolean isNoteDue() {
        Function<List<Friend>, List<OwnerId>> owners =
                list -> list.stream().map(Friend::owner).toList();
        return !owners.apply(friends.all()).equals(owners.apply(noted))
                || Durations.hasPassed(NOTE_EVERY, lastNoted, around.clock().instant());
    }

    /** Keeps the list of friends in the tree. Returns whether it has changed. */
    synchronized boolean noteFriends() {
        List<Friend> current = friends.all();
        boolean changed =
                !current.equals(noted) && !replacement.hasHappened() && tree.note(Notes.FRIENDS, friends.export());
        noted = current;
        lastNoted = changed ? around.clock().instant() : lastNoted;
        return changed;
    }

    /** For a friend whom a recovery has added. What the owner agreed with them on another branch is to win a merge. */
    void noteFriendOnDefaultTerms(OwnerId friend) {
        noteFriends();
        setup.forgetChanges(Notes.FRIENDS, friend.hex());
    }

    Status status() {
        List<String> troubles = new ArrayList<>();
        List<Alert> alerts = new ArrayList<>();
        replacement.warning().ifPresent(sentence -> alerts.add(new Alert(Alert.Kind.REPLACED, "", sentence)));
        boolean readOnly = !alerts.isEmpty();
        firstRun.alert().ifPresent(alerts::add);
        troubles.addAll(home.warnings());
        troubles.addAll(notifier.warnings());
        chores.warnings().forEach(troubles::add);
        settings.trouble().ifPresent(sentence -> alerts.add(new Alert(Alert.Kind.SETTINGS, "", sentence)));
        tuning.keyTrouble().ifPresent(troubles::add);
        mapping.trouble().ifPresent(troubles::add);
        if (!readOnly) {
            troubles.addAll(backups.warnings());
            backups.gapsToAlert(tuning.patience())
                    .forEach(gap ->
                            alerts.add(new Alert(Alert.Kind.BACKUP, gap.plan().shownId(), gap.message())));
            troubles.addAll(merging.warnings());
            troubles.addAll(dealer.warnings());
            troubles.addAll(erasures.warnings());
            troubles.addAll(targetRoutes.warnings());
            troubles.addAll(steward.warnings());
            troubles.addAll(sharer.warnings());
            expiry.warning().ifPresent(troubles::add);
        }
        return assessor.status(new Assessor.Situation(
                isServing(),
                readOnly,
                merging.isMerging(),
                readOnly ? null : merging.unmerged().orElse(null),
                readOnly ? List.of() : backups.gaps(),
                troubles,
                alerts,
                tuning.patience(),
                steward.scratch().status()));
    }

    @Override
    public void close() {
        closing = true;
        backups.close();
        try {
            noteFriends();
            if (isServing()) {
                tree.endEpoch();
                maintainer.flush(LAST_PUSH);
            }
        } catch (Failure e) {
            LOG.warn("The last changes will be sealed and sent after the next start: {}", e.getMessage());
        }
        maintainer.stop();
        sharer.stop();
        mapping.close();
        dialer.close();
        workers.close();
        targets.close();
        sharer.close();
        tree.close();
        clones.close();
    }
}

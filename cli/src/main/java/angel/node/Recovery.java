package angel.node;

import angel.admin.FriendRoutes;
import angel.admin.FriendStatus;
import angel.admin.Json;
import angel.admin.Status;
import angel.base.Failure;
import angel.base.FormatMark;
import angel.graph.clone.Clone;
import angel.graph.clone.Clones;
import angel.graph.clone.Coverage;
import angel.graph.clone.GraphObject;
import angel.graph.clone.Head;
import angel.graph.clone.Header;
import angel.graph.clone.Lineage;
import angel.graph.clone.ObjectSource;
import angel.graph.clone.Order;
import angel.graph.clone.Refusal;
import angel.graph.clone.Targets;
import angel.graph.clone.Terms;
import angel.graph.tree.Tree;
import angel.keys.OwnerId;
import angel.keys.Share;
import angel.keys.secret.EraKey;
import angel.keys.secret.NodeKeys;
import angel.keys.secret.Phrase;
import angel.maintainer.Gathering;
import angel.maintainer.Homecoming;
import angel.peer.Address;
import angel.peer.Dialer;
import angel.peer.Friend;
import angel.peer.Post;
import angel.peer.Superseded;
import angel.peer.Throttles;
import angel.peer.Unreachable;
import angel.targets.OpenTargets;
import angel.targets.Site;
import java.nio.file.Path;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.Executor;
import java.util.function.LongConsumer;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Fills an empty home from the phrase and any one holder, which leads to the others. The tree's outline comes now, and
 * its content once the node runs, unless no one holder has it all.
 */
public final class Recovery {
    /** Each try learns of a newer generation, and there are only so many. */
    private static final int MAX_TRIES = 8;

    private static final int MAX_CANCELLED_LISTED = 10;

    /**
     * What came back.
     *
     * @param time of the recovered revision's last change
     * @param unreached the hosts that could not be asked
     */
    public record Result(
            String name,
            String owner,
            long revision,
            String time,
            long files,
            long bytes,
            List<String> friends,
            List<String> unreached,
            List<String> lost,
            List<String> lostHistory,
            List<String> warnings) {}

    private record Found(Head head, List<Gathering.Holder> holders, boolean isAllHere) {}

    private final Home home;
    private final Phrase phrase;
    private final Origin source;
    private final Surroundings around;
    private final LongConsumer moved;
    private final List<String> warnings = new ArrayList<>();
    private List<Head> inFolder = List.of();
    /** The node cannot visit such a target, so all must be fetched now. */
    private boolean isOnlyReadable;

    /** The caller holds the home's lock. {@code moved} is told the size of each thing fetched. */
    public Recovery(Home home, Phrase phrase, Origin source, Surroundings around, LongConsumer moved) {
        this.home = home;
        this.phrase = phrase;
        this.source = source instanceof Origin.Folder folder
                        && OpenTargets.isUsable(around.disk(), folder.path(), phrase.owner())
                ? new Origin.Target(Site.checked(folder.path().toString(), null))
                : source;
        this.around = around;
        this.moved = moved;
    }

    static Failure inUse(Home home) {
        return new Failure(
                "%s is in use already, and recovery needs one without files or friends: choose another with --home."
                        .formatted(home.path()));
    }

    /** Recovers. Until this has all that it needs, friends see only reads, so a try that fails locks nobody out. */
    public Result run() {
        if (home.stage() == Home.Stage.READY) {
            throw inUse(home);
        }
        if (source instanceof Origin.Folder folder) {
            copyIn(folder.path());
        }
        Found found = fetch();
        try (Node node = new Node(home, around)) {
            node.circle().introduce(found.holders, FriendRoutes.DEFAULT_QUOTA);
            boolean isAllHere = fetchTheRest(node, found);
            Status status = node.status();
            LostPaths lost = isAllHere ? LostPaths.of(node.tree()) : new LostPaths(List.of(), List.of());
            List<String> unreached = status.friends().stream()
                    .filter(friend -> friend.quotaThere() > 0 && !friend.reachable())
                    .map(FriendStatus::name)
                    .toList();
            if (!unreached.isEmpty()) {
                warnings.add(
                        "%s could not be asked. Whatever they have that is newer, or missing here, %s when they can be reached."
                                .formatted(
                                        String.join(" and ", unreached),
                                        before() == null ? "is brought in" : "can be merged"));
            }
            if (before() == null
                    && status.friends().stream().anyMatch(friend -> friend.holdThere() > 0)
                    && !status.erasures().isEmpty()) {
                warnings.add(
                        "The last erasure was at %s. If that was not you, recover again with --before, while the hold lasts."
                                .formatted(status.erasures().get(0).time()));
            }
            return new Result(
                    status.name(),
                    status.owner(),
                    found.head.revision(),
                    found.head.tip().instant().truncatedTo(ChronoUnit.SECONDS).toString(),
                    status.files(),
                    status.bytes(),
                    status.friends().stream().map(FriendStatus::name).toList(),
                    unreached,
                    lost.lost(),
                    lost.lostHistory(),
                    warnings);
        }
    }

    /** Content that lies at a target or is spread is fetched by the node, which knows all hosts. Returns whether all that can be had is here. */
    private boolean fetchTheRest(Node node, Found found) {
        if (source instanceof Origin.Target target) {
            node.targetRoutes().adopt(target.site());
        }
        Homecoming rest = new Homecoming(node.circle());
        boolean isLimited = node.steward().isCacheLimited();
        boolean isAllHere = found.isAllHere;
        if (isLimited
                || source instanceof Origin.Target
                || node.circle().layout().placement().hasSeats()
                || (isAllHere && node.circle().friends().hosts().stream().anyMatch(Friend::isTarget))) {
            boolean hostsHaveAll = rest.hostsHave(found.head.revision()) && before() == null;
            // A disk may be unplugged as soon as this returns.
            boolean isFromDisk = source instanceof Origin.Folder
                    || (source instanceof Origin.Target target && target.site().login() == null);
            if (hostsHaveAll && isLimited) {
                rest.leaveAtHosts();
            } else if (!hostsHaveAll || isFromDisk) {
                rest.fetchAll(moved);
                isAllHere = true;
            }
        }
        node.steward().scratch().step(true);
        return isAllHere;
    }

    private @Nullable Instant before() {
        return source instanceof Origin.Node node ? node.before() : null;
    }

    private void copyIn(Path folder) {
        if (!around.disk().exists(folder)) {
            throw new Failure("There is no folder %s: check the path, and that its disk is mounted.".formatted(folder));
        }
        FormatMark.requireKnown(around.disk(), folder);
        if (!Clones.isIn(around.disk(), folder, phrase.owner())) {
            throw new Failure(
                    "%s holds nothing for this phrase: check the phrase, and give the folder that 'angel friend export' wrote."
                            .formatted(folder));
        }
        home.begin(Home.Stage.HALF_RECOVERED);
        try (Clones clones = new Clones(around.disk(), home.path(), around.clock())) {
            clones.copyFrom(folder, phrase.owner(), moved);
            Clone own = clones.of(phrase.owner());
            own.scrubAll();
            inFolder = own.heads();
        }
    }

    private Found fetch() {
        // Numbered by time, but above any seen: the clock here may be behind that of an earlier recovery.
        long generation = around.clock().millis();
        for (int tries = 0; tries < MAX_TRIES; tries++) {
            NodeKeys keys = NodeKeys.certify(phrase, generation, around.random());
            try (Workers workers = new Workers(around.executor());
                    Clones clones = new Clones(around.disk(), home.path(), around.clock());
                    OpenTargets targets = new OpenTargets(new OpenTargets.Parts(
                            around.disk(), home.path(), keys.generation(), around.clock(), around.random()));
                    Dialer dialer = around.network().apply(keys.deviceKey(), Throttles.none())) {
                Gathering gathering = gather(dialer, targets, workers);
                List<Head> heads = Stream.concat(
                                inFolder.stream(),
                                gathering.holders().stream().flatMap(holder -> holder.heads().stream()))
                        .toList();
                long seen = heads.stream()
                        .mapToLong(head -> head.envelope().generation().number())
                        .max()
                        .orElse(0);
                if (seen < generation) {
                    return take(keys, clones, gathering, heads);
                }
                generation = seen + 1;
            } catch (Superseded e) {
                generation = e.newer().number() + 1;
            }
        }
        throw new Failure("Other recoveries with this phrase keep overtaking this one: stop them, and try again.");
    }

    private Gathering gather(Dialer dialer, OpenTargets targets, Executor executor) {
        Gathering gathering = new Gathering(phrase.owner(), before(), dialer, executor);
        if (source instanceof Origin.Folder folder) {
            Post.savedNotice(around.disk(), folder.path(), phrase.owner()).ifPresent(gathering::learn);
        } else if (source instanceof Origin.Node node) {
            askAny(gathering, node.addresses());
        } else if (source instanceof Origin.Target target) {
            OwnerId id = targets.identify(target.site())
                    .orElseThrow(() -> new Failure("%s holds no files of Angel's: check the bucket and the prefix."
                            .formatted(target.site().place())))
                    .owner();
            home.begin(Home.Stage.HALF_RECOVERED);
            targets.attach(id, new OpenTargets.Entry(target.site(), 0));
            gathering.ask(targets.open(id));
            isOnlyReadable = targets.isReadOnly(id);
        }
        gathering.askTheOthers();
        return gathering;
    }

    /** One that answers leads to the others, so the rest may fail. */
    private static void askAny(Gathering gathering, List<Address> addresses) {
        List<Failure> failures = new ArrayList<>();
        for (Address address : addresses) {
            try {
                ask(gathering, address);
            } catch (Superseded e) {
                throw e;
            } catch (Failure e) {
                failures.add(e);
            }
        }
        if (!failures.isEmpty() && failures.size() == addresses.size()) {
            throw failures.get(0);
        }
    }

    private static void ask(Gathering gathering, Address address) {
        try {
            gathering.ask(address);
        } catch (Unreachable e) {
            throw new Failure(
                    "Cannot reach your friend (%s): check the address and that they are running 'angel serve', then try again."
                            .formatted(e.getMessage()),
                    e);
        } catch (Refusal e) {
            throw e.reason() != Refusal.Reason.STRANGER
                    ? e
                    : new Failure(
                            "The node at %s keeps nothing for this phrase: check the phrase and the address."
                                    .formatted(address),
                            e);
        }
    }

    private Found take(NodeKeys keys, Clones clones, Gathering gathering, List<Head> heads) {
        if (heads.isEmpty()) {
            throw new Failure(
                    "No friend that can be reached holds a revision of your files: try another, or try again when more are online.");
        }
        home.begin(Home.Stage.HALF_RECOVERED);
        Clone own = clones.of(keys.owner());
        // An older generation's orders were either signed again or cancelled.
        long newest = heads.stream()
                .mapToLong(head -> head.envelope().generation().number())
                .max()
                .orElseThrow();
        Map<Order, Targets> orders = gathering.orders(newest);
        // Those here came with the folder, or with an earlier try.
        own.obliterator().all().stream()
                .filter(order ->
                        !(source instanceof Origin.Folder) || order.generation().number() < newest)
                .forEach(order -> own.obliterator().forget(order.id()));
        if (before() == null) {
            // Before anything is fetched, or what they have erased from a stale revision would count as lost.
            orders.forEach((order, targets) -> own.obliterator().release(order, targets));
        }
        List<Share> shares = Stream.concat(
                        own.shares().all().stream(),
                        gathering.holders().stream().flatMap(holder -> holder.shares().stream()))
                .toList();
        Choice choice = new Choice(own, gathering, phrase.recoveryKey(), shares, moved);
        Head chosen = choice.among(before() == null ? heads : statesBefore(gathering));
        if (before() == null
                && heads.stream()
                        .anyMatch(head -> head.reached().reaches(Coverage.OUTLINE)
                                && Head.AGE.compare(head.envelope(), chosen.envelope()) > 0)) {
            warnings.add(
                    "A newer revision is not completely at any friend. What there is of it is merged in once the node runs.");
        }
        // A host without a hold may have erased parts of a state that it still calls whole.
        boolean oneHasAll = before() == null
                && !isOnlyReadable
                && gathering.holders().stream()
                        .flatMap(holder -> holder.heads().stream())
                        .anyMatch(head -> head.isWhole() && head.root().equals(chosen.root()));
        boolean isFetchedNow = !oneHasAll && !own.placement(chosen.root()).hasSeats();
        if (isFetchedNow) {
            // Only by trying can it be known what is lost.
            gathering.fill(own, chosen.root(), Coverage.WHOLE, moved);
        }
        GraphObject root = own.read(chosen.root()).orElseThrow();
        EraKey era = choice.eraOf(chosen).orElseThrow();
        try (Tree tree = Tree.adopt(
                around.treeParts(home, keys, clones, ObjectSource.NONE),
                root,
                phrase.recoveryKey().open(chosen.envelope(), era),
                era)) {
            if (before() != null) {
                keepEarlier(orders, tree, own);
            }
            new Settings(home, tree).inherit().ifPresent(warnings::add);
        }
        keepAside(own, Header.of(root).lineage());
        if (before() == null) {
            new MergeKey(home, around.clock()).keep(phrase.recoveryKey());
        } else {
            warnings.add(
                    "Friends keep what came after that state, which may be a thief's work or yours, until you run 'angel merge' or 'angel merge --discard'.");
        }
        home.finish(keys);
        return new Found(
                new Head(chosen.envelope(), Header.of(root).lineage().own(), chosen.coverage(), chosen.reached()),
                gathering.holders(),
                isFetchedNow);
    }

    private static List<Head> statesBefore(Gathering gathering) {
        List<Head> states = gathering.holders().stream()
                .flatMap(holder -> Stream.ofNullable(holder.state()))
                .toList();
        if (states.isEmpty()) {
            throw new Failure(
                    "No friend that can be reached keeps a state from that time or before: give a later one. Only a host with a hold keeps earlier states, and for that long.");
        }
        return states;
    }

    /** Cancels the orders that would take something from the recovered state. What they say of their own time may be false. */
    private void keepEarlier(Map<Order, Targets> orders, Tree tree, Clone own) {
        Set<Order> cancelled = tree.eraser().touching(orders);
        orders.forEach((order, targets) -> {
            if (!cancelled.contains(order)) {
                own.obliterator().draft(order, targets);
            }
        });
        if (!cancelled.isEmpty()) {
            String times = cancelled.stream()
                    .map(order -> Json.time(order.subject().issued()))
                    .sorted()
                    .limit(MAX_CANCELLED_LISTED)
                    .collect(Collectors.joining(", "));
            warnings.add("Erasures that are cancelled: %d, dated %s. Repeat any that you meant."
                    .formatted(cancelled.size(), times));
        }
    }

    /** Hosts bring their other branches by themselves. A folder does not. */
    private void keepAside(Clone own, Lineage lineage) {
        inFolder.stream()
                .filter(head -> !lineage.includes(head.tip()))
                .forEach(head -> own.read(head.root())
                        .ifPresent(root -> own.replica(Terms.OWN).offer(head.envelope(), root)));
    }
}

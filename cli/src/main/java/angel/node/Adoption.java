package angel.node;

import static java.util.Objects.requireNonNull;

import angel.graph.clone.Clone;
import angel.graph.clone.Clones;
import angel.graph.clone.Coverage;
import angel.graph.clone.GraphObject;
import angel.graph.clone.Head;
import angel.graph.clone.Header;
import angel.graph.clone.Lineage;
import angel.graph.clone.ObjectSource;
import angel.graph.clone.Order;
import angel.graph.clone.Placement;
import angel.graph.clone.Targets;
import angel.graph.clone.Terms;
import angel.graph.tree.Tree;
import angel.keys.ErasureId;
import angel.keys.OwnerId;
import angel.maintainer.Gathering;
import angel.peer.Friends;
import angel.targets.OpenTargets;
import angel.targets.Site;
import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.function.LongConsumer;
import java.util.stream.Collectors;

/**
 * Makes one of the revisions that a recovery has found this home's own: its orders, its outline, its tree, and last the keys that make the home ready.
 *
 * @param warnings is added to
 */
record Adoption(
        Home home, Findings found, RecoveryPlan plan, Surroundings around, LongConsumer moved, List<String> warnings) {
    /**
     * What the node has to go on with.
     *
     * @param targets the sources that it is to use as targets
     */
    record Taken(
            Head head, List<Gathering.Holder> holders, Set<OwnerId> reached, List<Site> targets, boolean isAllHere) {}

    Taken take() {
        home.begin(Home.Stage.HALF_RECOVERED);
        try (Clones clones = new Clones(around.disk(), home.path(), around.clock())) {
            return take(clones);
        }
    }

    private Taken take(Clones clones) {
        Origin origin = found.origin();
        boolean isNewest = origin.before() == null && !origin.isOnly();
        Gathering gathering = found.used();
        List<Findings.Source> targets =
                found.sources().stream().filter(this::staysATarget).toList();
        List<Gathering.Holder> lasting = lastingHolders(targets);
        boolean isCopied = copyAFolder(clones);
        Clone own = clones.of(found.keys().owner());
        Map<Order, Targets> undecided = fileOrders(own, isCopied);
        Choice choice = found.choice();
        Head chosen = choice.fetchInto(own, moved);
        if (isNewest
                && gathering.heads().stream()
                        .anyMatch(head -> head.reached().reaches(Coverage.OUTLINE)
                                && Head.AGE.compare(head.envelope(), chosen.envelope()) > 0)) {
            warnings.add(
                    "A newer revision is not completely at any friend. What there is of it is merged in once the node runs.");
        }
        // A host without a hold may have erased parts of an earlier state that it still calls whole.
        boolean isAllHere = fetchContent(own, chosen, isNewest ? lasting : List.of());
        GraphObject root = own.read(chosen.root()).orElseThrow();
        try (Tree tree = Tree.adopt(
                around.treeParts(home, found.keys(), clones, ObjectSource.NONE),
                root,
                choice.keyOf(chosen).orElseThrow(),
                choice.eraOf(chosen).orElseThrow())) {
            keepEarlier(undecided, tree, own);
            new Settings(home, tree).inherit().ifPresent(warnings::add);
            removeHosts(tree);
        }
        Lineage lineage = Header.of(root).lineage();
        found.sources().stream()
                .filter(source -> !lasting.contains(source.holder()))
                .forEach(source -> keepBranches(source, own, lineage));
        new EarlierEraKeys(home).addJoined(found.everyone().shares());
        if (isNewest) {
            new MergeKey(home, around.clock()).keep(found.phrase().recoveryKey());
        } else {
            warnings.add(
                    "Friends keep what came after that state, which may be a thief's work or yours, until you run 'angel merge' or 'angel merge --discard'.");
        }
        home.finish(found.keys());
        return new Taken(
                new Head(chosen.envelope(), lineage.own(), chosen.coverage(), chosen.reached()),
                gathering.holders(),
                found.reached(),
                targets.stream()
                        .map(Findings.Source::site)
                        .filter(Objects::nonNull)
                        .toList(),
                isAllHere);
    }

    private boolean staysATarget(Findings.Source source) {
        Site site = source.site();
        return site != null
                && source.holder()
                        .owner()
                        .filter(id -> !plan.leftUnchanged().contains(id))
                        .isPresent()
                && (site.login() != null
                        || OpenTargets.isUsable(
                                around.disk(),
                                Path.of(site.place()),
                                found.keys().owner()));
    }

    /** The holders from which the node can go on fetching. Only a write shows whether a bucket's keys allow writing. */
    private List<Gathering.Holder> lastingHolders(List<Findings.Source> targets) {
        List<Gathering.Holder> lasting = new ArrayList<>();
        found.used().holders().stream()
                .filter(holder -> holder.address() != null && !found.origin().isOnly())
                .forEach(lasting::add);
        try (OpenTargets open = new OpenTargets(new OpenTargets.Parts(
                around.disk(), home.path(), found.keys().generation(), around.clock(), around.random()))) {
            for (Findings.Source target : targets) {
                OwnerId id = target.holder().owner().orElseThrow();
                open.attach(id, new OpenTargets.Entry(requireNonNull(target.site()), 0));
                // Throws if the target knows a newer generation than any of its heads shows.
                open.open(id).lookUp(null);
                if (!open.isReadOnly(id)) {
                    lasting.add(target.holder());
                }
            }
        }
        return lasting;
    }

    /**
     * Copies the first folder that is no writable target, and returns whether there is one. Unlike a fetch, that also
     * brings its fragments, for a host that is away, and an erasure that a damaged home had only begun.
     */
    private boolean copyAFolder(Clones clones) {
        OwnerId owner = found.keys().owner();
        Optional<Path> folder = found.origin().sites().stream()
                .filter(site -> site.login() == null)
                .map(site -> Path.of(site.place()))
                .filter(path -> !OpenTargets.isUsable(around.disk(), path, owner))
                .findFirst();
        folder.ifPresent(path -> {
            clones.copyFrom(path, owner, moved);
            clones.of(owner).scrubAll();
        });
        return folder.isPresent();
    }

    /** Applies the orders that belong to the recovered state, and returns those that are cancelled if they touch it. */
    private Map<Order, Targets> fileOrders(Clone own, boolean isCopied) {
        long newest = found.used().newestGeneration();
        // Those here came with the folder, or with an earlier try.
        own.obliterator().all().stream()
                .filter(order -> !isCopied || order.generation().number() < newest)
                .forEach(order -> own.obliterator().forget(order.id()));
        Map<Order, Targets> undecided = new LinkedHashMap<>(plan.orders());
        if (found.origin().before() == null) {
            Map<Order, Targets> standing =
                    found.origin().isOnly() ? found.used().orders(newest) : plan.orders();
            // Before anything is fetched, or what they have erased from a stale revision would count as lost.
            standing.forEach((order, targets) -> own.obliterator().release(order, targets));
            Set<ErasureId> applied = standing.keySet().stream().map(Order::id).collect(Collectors.toSet());
            undecided.keySet().removeIf(order -> applied.contains(order.id()));
        }
        return undecided;
    }

    /** Fetches the content now, unless the node can get it from {@code lasting} holders. Returns whether it did. */
    private boolean fetchContent(Clone own, Head chosen, List<Gathering.Holder> lasting) {
        Gathering gathering = found.used();
        Placement placement = own.placement(chosen.root());
        Set<OwnerId> having = lasting.stream()
                .filter(holder -> holder.heads().stream()
                        .anyMatch(head -> head.isWhole() && head.root().equals(chosen.root())))
                .flatMap(holder -> holder.owner().stream())
                .collect(Collectors.toSet());
        if (!placement.hasSeats()) {
            if (having.isEmpty()) {
                // Only by trying can it be known what is lost.
                gathering.fill(own, chosen.root(), Coverage.WHOLE, moved);
            }
            return having.isEmpty();
        }
        // Otherwise the node fetches spread content, since it knows all the targets.
        if (placement.spare(having) < 0 && !lasting.containsAll(gathering.holders())) {
            gathering.fillFromFragments(own, chosen.root(), moved);
        }
        return found.origin().isOnly();
    }

    /** Cancels the orders that would take something from the recovered state. What they say of their own time may be false. */
    private void keepEarlier(Map<Order, Targets> orders, Tree tree, Clone own) {
        Set<Order> cancelled = orders.isEmpty() ? Set.of() : tree.eraser().touching(orders);
        orders.forEach((order, targets) -> {
            if (!cancelled.contains(order)) {
                own.obliterator().draft(order, targets);
            }
        });
        if (!cancelled.isEmpty()) {
            warnings.add("Erasures that are cancelled: %d, dated %s. Repeat any that you meant."
                    .formatted(cancelled.size(), String.join(", ", RecoveryPlan.times(cancelled, tree::dateOf))));
        }
    }

    /** Before the node first opens, so that it never writes to a source that is to stay unchanged. */
    private void removeHosts(Tree tree) {
        if (!plan.leftUnchanged().isEmpty()) {
            Friends friends = new Friends(around.disk(), home.path());
            Notes.read(tree, Notes.FRIENDS).ifPresent(friends::adopt);
            Instant until = Collections.max(List.of(around.clock().instant(), tree.lastChange()));
            plan.leftUnchanged().forEach(host -> friends.remove(host, until));
        }
    }

    /** Hosts bring their other branches by themselves. A source that is no host does not. */
    private void keepBranches(Findings.Source source, Clone own, Lineage lineage) {
        Gathering alone = found.alone(source);
        source.holder().heads().stream()
                .filter(head -> !lineage.includes(head.tip()))
                .forEach(head -> alone.header(head.root()).ifPresent(root -> {
                    own.replica(Terms.OWN).offer(head.envelope(), root);
                    alone.fill(own, head.root(), Coverage.WHOLE, moved);
                    source.holder().shares().forEach(own.shares()::keep);
                }));
    }
}

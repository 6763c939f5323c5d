package angel.node;

import angel.admin.Json;
import angel.base.Failure;
import angel.graph.clone.Clone;
import angel.graph.clone.Clones;
import angel.graph.clone.Coverage;
import angel.graph.clone.GraphObject;
import angel.graph.clone.Head;
import angel.graph.clone.Header;
import angel.graph.clone.Lineage;
import angel.graph.clone.ObjectSource;
import angel.graph.clone.Order;
import angel.graph.clone.Targets;
import angel.graph.clone.Terms;
import angel.graph.tree.Tree;
import angel.keys.Share;
import angel.keys.secret.EraKey;
import angel.keys.secret.NodeKeys;
import angel.keys.secret.Phrase;
import angel.maintainer.Gathering;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.LongConsumer;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * Makes one of the revisions that a recovery has found this home's own: its orders, its outline, its tree, and last the keys that make the home ready.
 *
 * @param warnings is added to
 */
record Adoption(
        Home home,
        Phrase phrase,
        Origin source,
        Inquiry inquiry,
        Surroundings around,
        LongConsumer moved,
        List<String> warnings) {
    private static final int MAX_CANCELLED_LISTED = 10;

    record Found(Head head, List<Gathering.Holder> holders, boolean isAllHere) {}

    Found take(NodeKeys keys, Clones clones, Gathering gathering, List<Head> heads) {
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
        if (source.before() == null) {
            // Before anything is fetched, or what they have erased from a stale revision would count as lost.
            orders.forEach((order, targets) -> own.obliterator().release(order, targets));
        }
        List<Share> shares = Stream.concat(
                        own.shares().all().stream(),
                        gathering.holders().stream().flatMap(holder -> holder.shares().stream()))
                .toList();
        Choice choice = new Choice(own, gathering, phrase.recoveryKey(), shares, moved);
        Head chosen = choice.among(source.before() == null ? heads : statesBefore(gathering));
        if (source.before() == null
                && heads.stream()
                        .anyMatch(head -> head.reached().reaches(Coverage.OUTLINE)
                                && Head.AGE.compare(head.envelope(), chosen.envelope()) > 0)) {
            warnings.add(
                    "A newer revision is not completely at any friend. What there is of it is merged in once the node runs.");
        }
        // A host without a hold may have erased parts of a state that it still calls whole.
        boolean oneHasAll = source.before() == null
                && !inquiry.isOnlyReadable()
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
            if (source.before() != null) {
                keepEarlier(orders, tree, own);
            }
            new Settings(home, tree).inherit().ifPresent(warnings::add);
        }
        keepAside(own, Header.of(root).lineage());
        if (source.before() == null) {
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
        inquiry.inFolder().stream()
                .filter(head -> !lineage.includes(head.tip()))
                .forEach(head -> own.read(head.root())
                        .ifPresent(root -> own.replica(Terms.OWN).offer(head.envelope(), root)));
    }
}

package angel.node;

import angel.admin.LocalApi;
import angel.admin.Route;
import angel.admin.Uncovered;
import angel.base.Failure;
import angel.graph.tree.Tree;
import angel.keys.Era;
import angel.keys.secret.Phrase;
import angel.maintainer.Circle;
import angel.maintainer.Maintainer;
import angel.maintainer.Standing;
import angel.peer.Friend;
import java.util.List;

/** What the owner can ask the maintainer and the tree to do together: sync, check and merge. */
public final class Upkeep {
    public static final Route<Check, Checked> CHECK = Route.post("check", Check.class, Checked.class);
    public static final Route<Merge, Route.Synced> MERGE = Route.post("merge", Merge.class, Route.Synced.class);
    public static final Route<Route.Nothing, Route.Synced> DISCARD =
            Route.post("merge/discard", Route.Nothing.class, Route.Synced.class);
    public static final Route<Route.Nothing, Uncovered> UNSENT = Route.get("unsent", Uncovered.class);

    private static final int MAX_ROUNDS = 6;
    private static final int MAX_UNSENT_LISTED = 100_000;

    /** With {@code acceptLoss}, what is lost is taken out of the tree. */
    public record Check(boolean deep, boolean acceptLoss) {}

    /**
     * What a check found.
     *
     * @param damaged objects that were damaged or missing, here or at hosts
     * @param repaired how many of those are sound again
     * @param unchecked the hosts that could not be audited now
     */
    public record Checked(
            long damaged,
            long repaired,
            List<String> lost,
            List<String> lostHistory,
            List<String> unchecked,
            boolean accepted,
            List<String> warnings) {}

    /** The recovery phrase. */
    public record Merge(String phrase) {
        @Override
        public String toString() {
            return "Merge[phrase hidden]";
        }
    }

    private final Node node;
    private final Tree tree;
    private final Circle circle;
    private final Maintainer maintainer;
    private final Merging merging;
    private final Drills drills;
    private final Replacement replacement;

    Upkeep(Node node, Circle circle, Maintainer maintainer, Merging merging, Drills drills, Replacement replacement) {
        this.node = node;
        this.tree = node.tree();
        this.circle = circle;
        this.maintainer = maintainer;
        this.merging = merging;
        this.drills = drills;
        this.replacement = replacement;
    }

    void addTo(LocalApi api) {
        api.on(Route.SYNC, nothing -> new Route.Synced(sync(), node.status()));
        api.on(CHECK, this::check);
        api.on(MERGE, this::merge);
        api.on(DISCARD, nothing -> {
            sync();
            merging.discard();
            return new Route.Synced(sync(), node.status());
        });
        api.on(UNSENT, nothing -> replacement.unsent(MAX_UNSENT_LISTED));
    }

    private boolean sync() {
        boolean done = false;
        for (int round = 0; round < MAX_ROUNDS; round++) {
            node.noteFriends();
            long merges = merging.merges();
            List<Friend> before = circle.friends().all();
            Era era = tree.eras().current();
            long revision = tree.endEpoch();
            done = maintainer.sync(revision, /* patient= */ node.isServing());
            if (replacement.hasHappened()) {
                return false;
            }
            // A visit can bring another branch, an order, a share or a friend's new address, which belong in the
            // revision too.
            node.steward().scratch().step(true);
            boolean isNews = node.steward().step();
            if (!node.mend(true)
                    && !isNews
                    && merging.merges() == merges
                    && tree.eras().current().equals(era)
                    && circle.friends().all().equals(before)) {
                break;
            }
        }
        node.sharer().sync();
        node.targets().rest();
        return done;
    }

    private Checked check(Check request) {
        // So that nothing that an open target has in memory passes for what is stored.
        node.targets().rest();
        tree.endEpoch();
        node.steward().step();
        Maintainer.Findings findings = maintainer.check(request.deep);
        drills.runAllBut(findings.tooSlow());
        if (request.deep && node.sharer().sharing().scrub() > 0) {
            node.sharer().sync();
        }
        node.steward().scratch().step(true);
        if (request.acceptLoss) {
            maintainer.exhaustHosts(/* patient= */ node.isServing());
            merging.merge(true);
        }
        LostPaths paths = LostPaths.of(tree);
        List<Friend> hosts = circle.friends().hosts();
        List<String> unchecked = hosts.stream()
                .filter(host -> circle.standing(host).reach() != Standing.Reach.ANSWERS
                        || circle.standing(host).isRefusing()
                        || findings.tooSlow().contains(host.owner())
                        || !circle.isCurrent(host))
                .map(Friend::name)
                .toList();
        if (request.acceptLoss) {
            merging.acceptLosses();
            sync();
        }
        node.targets().rest();
        return new Checked(
                findings.damaged(),
                findings.repaired(),
                paths.lost(),
                paths.lostHistory(),
                unchecked,
                request.acceptLoss,
                node.status().warnings());
    }

    private Route.Synced merge(Merge request) {
        Phrase phrase = Phrase.parse(request.phrase);
        if (!phrase.owner().equals(node.keys().owner())) {
            throw new Failure(
                    "That is the phrase of another identity: type the one that was shown when this one was set up.");
        }
        // First, so that the key is not dropped for want of anything known to use it on.
        sync();
        merging.useKey(phrase.recoveryKey());
        return new Route.Synced(sync(), node.status());
    }
}

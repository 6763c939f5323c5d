package angel.node;

import angel.admin.FriendRoutes;
import angel.admin.FriendStatus;
import angel.admin.Json;
import angel.admin.Status;
import angel.base.Failure;
import angel.keys.OwnerId;
import angel.keys.secret.Phrase;
import angel.maintainer.Homecoming;
import angel.peer.Friend;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.LongConsumer;

/**
 * Fills an empty home from the phrase and any one holder, which leads to the others. The tree's outline comes now, and
 * its content once the node runs, unless no one holder has it all.
 */
public final class Recovery {
    /** In the home, for the indexes of the sources. */
    static final String WORK_FOLDER = "recovery-indexes";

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

    private final Home home;
    private final Phrase phrase;
    private final Origin source;
    private final Surroundings around;
    private final LongConsumer moved;
    private final List<String> warnings = new ArrayList<>();
    private boolean hasConsent;

    /** The caller holds the home's lock. {@code moved} is told the size of each thing fetched. */
    public Recovery(Home home, Phrase phrase, Origin source, Surroundings around, LongConsumer moved) {
        this.home = home;
        this.phrase = phrase;
        this.source = source;
        this.around = around;
        this.moved = moved;
    }

    static Failure inUse(Home home) {
        return new Failure(
                "%s is in use already, and recovery needs one without files or friends: choose another with --home."
                        .formatted(home.path()));
    }

    /** Recovers, unless that would carry an erasure to a source. */
    public Result run() {
        return run(RecoveryPreview::requireNoErasures);
    }

    /**
     * Recovers. Until this has all that it needs, friends see only reads, so a try that fails locks nobody out.
     *
     * @param consent called once before anything is changed, here or elsewhere; it throws to refuse
     */
    public Result run(Consumer<RecoveryPreview> consent) {
        if (home.stage() == Home.Stage.READY) {
            throw inUse(home);
        }
        Adoption.Taken found = new Inquiry(phrase, source, around, home.path().resolve(WORK_FOLDER))
                .withFindings(findings -> take(findings, consent));
        try (Node node = new Node(home, around)) {
            boolean isAllHere = source.isOnly() || meetHosts(node, found);
            Status status = node.status();
            LostPaths lost = isAllHere ? LostPaths.of(node.tree()) : new LostPaths(List.of(), List.of());
            List<String> unreached = status.friends().stream()
                    .filter(friend -> !source.isOnly() && friend.quotaThere() > 0 && !friend.reachable())
                    .filter(friend -> !friend.target() || !found.reached().contains(OwnerId.parse(friend.owner())))
                    .map(FriendStatus::name)
                    .toList();
            if (!unreached.isEmpty()) {
                warnings.add(
                        "%s could not be asked. Whatever they have that is newer, or lost here, %s when they can be reached. Erasures reach them too then."
                                .formatted(
                                        String.join(" and ", unreached),
                                        source.before() == null ? "is brought in" : "can be merged"));
            }
            if (source.before() == null
                    && !source.isOnly()
                    && status.friends().stream().anyMatch(friend -> friend.holdThere() > 0)
                    && !status.erasures().isEmpty()) {
                warnings.add(
                        "The last erasure was at %s. If that was not you, recover again with --before, while the hold lasts."
                                .formatted(status.erasures().get(0).time()));
            }
            return new Result(
                    status.name(),
                    status.owner(),
                    found.head().revision(),
                    Json.time(node.tree().dateOf(found.head().tip().instant())),
                    status.files(),
                    status.bytes(),
                    status.friends().stream().map(FriendStatus::name).toList(),
                    unreached,
                    lost.lost(),
                    lost.lostHistory(),
                    warnings);
        }
    }

    private Adoption.Taken take(Findings findings, Consumer<RecoveryPreview> consent) {
        RecoveryPlan plan = new RecoveryPlan(findings);
        if (!hasConsent) {
            consent.accept(plan.preview());
            hasConsent = true;
        }
        Adoption.Taken taken = new Adoption(home, findings, plan, around, moved, warnings).take();
        warnings.addAll(plan.warnings());
        return taken;
    }

    /**
     * Greets the hosts. Content that lies at a target or is spread is fetched by the node, which knows all of them.
     * Returns whether all that can be had is here.
     */
    private boolean meetHosts(Node node, Adoption.Taken found) {
        Homecoming rest = new Homecoming(node.circle());
        rest.introduce(found.holders(), FriendRoutes.DEFAULT_QUOTA).forEach(node::noteFriendOnDefaultTerms);
        found.targets().forEach(node.targetRoutes()::adopt);
        boolean isLimited = node.steward().isCacheLimited();
        boolean isAllHere = found.isAllHere();
        if (isLimited
                || !found.targets().isEmpty()
                || node.circle().layout().placement().hasSeats()
                || (isAllHere && node.circle().friends().hosts().stream().anyMatch(Friend::isTarget))) {
            boolean hostsHaveAll = rest.hostsHave(found.head().revision()) && source.before() == null;
            // A disk may be unplugged as soon as this returns.
            boolean isFromDisk = source.sites().stream().anyMatch(site -> site.login() == null);
            if (hostsHaveAll && isLimited) {
                rest.leaveAtHosts();
            } else if (!hostsHaveAll || isFromDisk || isAllHere) {
                rest.fetchAll(moved);
                isAllHere = true;
            }
        }
        node.steward().scratch().step(true);
        return isAllHere;
    }
}

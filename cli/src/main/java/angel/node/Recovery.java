package angel.node;

import angel.admin.FriendRoutes;
import angel.admin.FriendStatus;
import angel.admin.Json;
import angel.admin.Status;
import angel.base.Failure;
import angel.graph.clone.Clones;
import angel.graph.clone.Head;
import angel.keys.secret.NodeKeys;
import angel.keys.secret.Phrase;
import angel.maintainer.Gathering;
import angel.maintainer.Homecoming;
import angel.peer.Dialer;
import angel.peer.Friend;
import angel.peer.Superseded;
import angel.peer.Throttles;
import angel.targets.OpenTargets;
import angel.targets.Site;
import java.util.ArrayList;
import java.util.List;
import java.util.function.LongConsumer;
import java.util.stream.Stream;

/**
 * Fills an empty home from the phrase and any one holder, which leads to the others. The tree's outline comes now, and
 * its content once the node runs, unless no one holder has it all.
 */
public final class Recovery {
    /** Each try learns of a newer generation, and there are only so many. */
    private static final int MAX_TRIES = 8;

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
        Inquiry inquiry = new Inquiry(home, phrase.owner(), source, around);
        if (source instanceof Origin.Folder folder) {
            inquiry.copyIn(folder.path(), moved);
        }
        Adoption.Found found = fetch(inquiry);
        try (Node node = new Node(home, around)) {
            new Homecoming(node.circle()).introduce(found.holders(), FriendRoutes.DEFAULT_QUOTA);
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
                                        source.before() == null ? "is brought in" : "can be merged"));
            }
            if (source.before() == null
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
                    Json.time(found.head().tip().instant()),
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
    private boolean fetchTheRest(Node node, Adoption.Found found) {
        if (source instanceof Origin.Target target) {
            node.targetRoutes().adopt(target.site());
        }
        Homecoming rest = new Homecoming(node.circle());
        boolean isLimited = node.steward().isCacheLimited();
        boolean isAllHere = found.isAllHere();
        if (isLimited
                || source instanceof Origin.Target
                || node.circle().layout().placement().hasSeats()
                || (isAllHere && node.circle().friends().hosts().stream().anyMatch(Friend::isTarget))) {
            boolean hostsHaveAll = rest.hostsHave(found.head().revision()) && source.before() == null;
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

    private Adoption.Found fetch(Inquiry inquiry) {
        // Numbered by time, but above any seen: the clock here may be behind that of an earlier recovery.
        long generation = around.clock().millis();
        for (int tries = 0; tries < MAX_TRIES; tries++) {
            NodeKeys keys = NodeKeys.certify(phrase, generation, around.random());
            try (Workers workers = new Workers(around.executor());
                    Clones clones = new Clones(around.disk(), home.path(), around.clock());
                    OpenTargets targets = new OpenTargets(new OpenTargets.Parts(
                            around.disk(), home.path(), keys.generation(), around.clock(), around.random()));
                    Dialer dialer = around.network().apply(keys.deviceKey(), Throttles.none())) {
                Gathering gathering = inquiry.gather(dialer, targets, workers);
                List<Head> heads = Stream.concat(
                                inquiry.inFolder().stream(),
                                gathering.holders().stream().flatMap(holder -> holder.heads().stream()))
                        .toList();
                long seen = heads.stream()
                        .mapToLong(head -> head.envelope().generation().number())
                        .max()
                        .orElse(0);
                if (seen < generation) {
                    return new Adoption(home, phrase, source, inquiry, around, moved, warnings)
                            .take(keys, clones, gathering, heads);
                }
                generation = seen + 1;
            } catch (Superseded e) {
                generation = e.newer().number() + 1;
            }
        }
        throw new Failure("Other recoveries with this phrase keep overtaking this one: stop them, and try again.");
    }
}

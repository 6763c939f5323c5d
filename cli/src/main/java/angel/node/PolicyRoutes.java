package angel.node;

import static java.util.Objects.requireNonNull;

import angel.admin.LocalApi;
import angel.admin.Route;
import angel.admin.ScratchStatus;
import angel.base.Failure;
import angel.base.Sizes;
import angel.base.Texts;
import angel.graph.clone.Placement;
import angel.graph.clone.Spread;
import angel.graph.tree.Item;
import angel.graph.tree.Snapshot;
import angel.graph.tree.Tree;
import angel.graph.tree.TreePath;
import angel.keys.ResourceId;
import angel.maintainer.Circle;
import angel.peer.Friend;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Reading and changing how folders are spread over hosts. */
public final class PolicyRoutes {
    public static final Route<Route.Nothing, Policy[]> LIST = Route.get("policies", Policy[].class);
    public static final Route<Request, Policy> POLICY = Route.post("policy", Request.class, Policy.class);

    private static final String ALL = "all";
    private static final Duration LONGEST_SCRATCH = Duration.ofDays(365);

    /**
     * A folder, and at most one change. With none, it asks what holds there.
     *
     * @param copies a number, or {@code all}
     * @param code such as {@code 3/5}
     * @param scratch in seconds
     * @param inherit to go by the folder above again
     */
    public record Request(
            String path,
            @Nullable String copies,
            @Nullable String code,
            @Nullable Long scratch,
            boolean inherit) {}

    /**
     * What holds for a folder. One of {@code copies}, {@code code} and {@code scratch} is set.
     *
     * @param from the folder whose rule it is
     * @param deleted whether that folder is only in history
     * @param hostsCanLose how many hosts it is meant to survive the loss of, with this machine; null for scratch, or without hosts
     */
    public record Policy(
            String path,
            String from,
            boolean deleted,
            @Nullable String copies,
            @Nullable String code,
            @Nullable ScratchStatus scratch,
            @Nullable Integer hostsCanLose) {}

    private final Tree tree;
    private final Circle circle;
    private final Steward steward;

    PolicyRoutes(Tree tree, Circle circle, Steward steward) {
        this.tree = tree;
        this.circle = circle;
        this.steward = steward;
    }

    void addTo(LocalApi api) {
        api.on(LIST, nothing -> list().toArray(Policy[]::new));
        api.on(POLICY, this::answer);
    }

    public static Spread copies(String typed) {
        String text = typed.strip();
        if (text.equalsIgnoreCase(ALL)) {
            return Spread.EVERYWHERE;
        } else if (!text.matches("[1-9][0-9]?") || Integer.parseInt(text) > Spread.MAX_HOSTS) {
            throw new Failure("'%s' is not a number of copies: write 'all', or a number from 1 to %d."
                    .formatted(Texts.printable(typed, 40), Spread.MAX_HOSTS));
        }
        return new Spread(1, Integer.parseInt(text));
    }

    public static Spread code(String typed) {
        Matcher code = Pattern.compile("([1-9][0-9]?) ?/ ?([1-9][0-9]?)").matcher(typed.strip());
        Spread spread = code.matches()
                ? new Spread(Integer.parseInt(code.group(1)), Integer.parseInt(code.group(2)))
                : Spread.SCRATCH;
        if (spread.needed() >= spread.hosts()
                || spread.needed() > Spread.MAX_NEEDED
                || spread.hosts() > Spread.MAX_HOSTS) {
            throw new Failure(
                    "'%s' is not a code: write K/N, such as 3/5, for N hosts of which any K are enough. K is less than N and at most %d, and N at most %d."
                            .formatted(Texts.printable(typed, 40), Spread.MAX_NEEDED, Spread.MAX_HOSTS));
        }
        return spread;
    }

    private Policy answer(Request request) {
        TreePath path = TreePath.parse(request.path);
        List<ResourceId> trail = tree.policies().trail(path);
        long changes = Stream.of(request.copies, request.code, request.scratch)
                        .filter(Objects::nonNull)
                        .count()
                + (request.inherit ? 1 : 0);
        if (changes > 1) {
            throw new Failure("A folder has one policy: give only one of copies, code, scratch and inherit.");
        } else if (changes == 1) {
            change(request, path, trail);
        }
        return describe(
                path,
                TreePath.of(path.names().subList(0, ruledDepth(trail))),
                true,
                tree.policies().placement().ruleAt(trail));
    }

    /** How far down a trail its last folder with a rule is. */
    private int ruledDepth(List<ResourceId> trail) {
        Set<ResourceId> ruled = tree.policies().placement().rules().keySet();
        return IntStream.rangeClosed(1, trail.size())
                .filter(depth -> ruled.contains(trail.get(depth - 1)))
                .max()
                .orElse(0);
    }

    private void change(Request request, TreePath path, List<ResourceId> trail) {
        Spread spread = request.copies != null
                ? copies(request.copies)
                : request.code != null
                        ? code(request.code)
                        : request.scratch != null ? Spread.SCRATCH : Spread.EVERYWHERE;
        if (!spread.equals(Spread.EVERYWHERE)) {
            circle.meetAll();
        }
        if (request.scratch != null) {
            if (path.isRoot() || request.scratch <= 0 || request.scratch > LONGEST_SCRATCH.toSeconds()) {
                throw new Failure(
                        "Scratch is for one folder, not the whole drive, and for a year at most: name a folder and a duration.");
            }
            steward.scratch().lease(trail.get(trail.size() - 1), Duration.ofSeconds(request.scratch));
        } else if (spread.hosts() > 0) {
            requireHosts(path, spread, tree.policies().placement().ruleAt(trail));
        }
        tree.endEpoch();
        steward.place(before -> {
            Map<ResourceId, Spread> rules = new LinkedHashMap<>(before.rules());
            rules.keySet().retainAll(tree.folders().find(rules.keySet()).keySet());
            if (!path.isRoot()) {
                rules.compute(trail.get(trail.size() - 1), (folder, old) -> request.inherit ? null : spread);
            }
            if (rules.size() > Placement.MAX_RULES) {
                throw new Failure("%d folders can have a policy of their own: give one to a folder above them instead."
                        .formatted(Placement.MAX_RULES));
            }
            return new Placement(path.isRoot() ? spread : before.standard(), rules, before.seats());
        });
        if (request.scratch != null) {
            steward.scratch().step(false);
        }
    }

    private void requireHosts(TreePath path, Spread spread, Spread before) {
        List<Friend> hosts = steward.seating().candidates(tree.policies().placement());
        if (hosts.size() < spread.hosts()) {
            List<String> others = circle.friends().hosts().stream()
                    .filter(host -> !hosts.contains(host))
                    .map(Friend::name)
                    .toList();
            throw new Failure(
                    "That takes %d hosts that this machine can call, and there are %d%s: add a friend or a target, or ask for fewer."
                            .formatted(
                                    spread.hosts(),
                                    hosts.size(),
                                    others.isEmpty() ? "" : ", without " + String.join(" and ", others)));
        }
        long bytes;
        try (Snapshot now = tree.snapshot()) {
            // Compression may have made it smaller than it reads.
            bytes = Math.min(
                    now.find(path).map(Item::size).orElse(0L),
                    circle.layout().dropped() > 0 ? Long.MAX_VALUE : circle.ownBytes());
        }
        long each = bytes / spread.needed();
        // Pieces of another kind come on top of those that hosts have, until all have theirs.
        boolean isOnTop = before.needed() != spread.needed();
        long room = hosts.stream()
                .mapToLong(host -> Math.min(
                        each,
                        Math.max(
                                0,
                                host.quotaThere()
                                        - (isOnTop
                                                ? circle.standing(host)
                                                        .holding()
                                                        .bytes()
                                                : 0))))
                .sum();
        if (room < each * spread.hosts()) {
            throw new Failure(
                    "That takes %s at hosts, with no more than %s at any one, and their quotas leave room for %s beside what they must keep meanwhile: ask for more room, or choose another policy."
                            .formatted(Sizes.format(each * spread.hosts()), Sizes.format(each), Sizes.format(room)));
        }
    }

    private List<Policy> list() {
        Placement placement = tree.policies().placement();
        List<Policy> policies =
                new ArrayList<>(List.of(describe(TreePath.ROOT, TreePath.ROOT, true, placement.standard())));
        if (!placement.rules().isEmpty()) {
            tree.folders()
                    .find(placement.rules().keySet())
                    .forEach((id, folder) -> policies.add(describe(
                            folder.path(),
                            folder.path(),
                            folder.isPresent(),
                            requireNonNull(placement.rules().get(id)))));
        }
        policies.sort(Comparator.comparing(Policy::path));
        return policies;
    }

    private Policy describe(TreePath path, TreePath from, boolean isPresent, Spread spread) {
        if (spread.equals(Spread.SCRATCH)) {
            return new Policy(
                    path.toString(),
                    from.toString(),
                    !isPresent,
                    null,
                    null,
                    steward.scratch().freshStatus().stream()
                            .filter(folder -> folder.path().equals(from.toString()))
                            .findFirst()
                            .orElse(null),
                    null);
        }
        int disks = circle.layout().onSeparateDisks(circle.friends().hosts()).size();
        int spare = (spread.hosts() == 0 ? disks : Math.min(disks, spread.hosts())) - spread.needed();
        return new Policy(
                path.toString(),
                from.toString(),
                !isPresent,
                spread.needed() > 1 ? null : spread.hosts() == 0 ? ALL : String.valueOf(spread.hosts()),
                spread.needed() > 1 ? spread.needed() + "/" + spread.hosts() : null,
                null,
                spare < 0 ? null : spare);
    }
}

package angel.graph.backup;

import angel.base.Decoder;
import angel.base.Encoder;
import angel.base.Failure;
import angel.graph.tree.BinaryNote;
import angel.graph.tree.Item;
import angel.graph.tree.SetupNote;
import angel.graph.tree.Snapshot;
import angel.graph.tree.Tree;
import angel.graph.tree.TreePath;
import java.time.Duration;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** The list of backups. It holds names, so it is kept in the tree, from where a recovery also brings it back. */
final class Plans implements SetupNote {
    private static final String NOTE = "backups";
    private static final int FORMAT = 1;
    private static final int MAX_PLANS = 100;
    private static final Duration MIN_INTERVAL = Duration.ofSeconds(1);
    private static final Duration MAX_INTERVAL = Duration.ofDays(3660);

    private final Tree tree;
    private volatile List<Plan> all;

    Plans(Tree tree) {
        this.tree = tree;
        try (Snapshot now = tree.snapshot()) {
            all = now.note(NOTE).map(Plans::parse).orElse(List.of());
        }
    }

    List<Plan> all() {
        return all;
    }

    /** A plan, and the excludes that it had until it was stored. */
    record Stored(Plan plan, List<String> noLongerExcluded) {}

    /** Adds a plan, or changes the interval and excludes of the one with the same source and target. */
    synchronized Stored put(Plan plan, Stat source, boolean merge) {
        requireValid(plan);
        List<Plan> next = new ArrayList<>(all);
        for (Plan other : all) {
            if (other.source().equals(plan.source()) && other.target().equals(plan.target())) {
                return replace(other, plan.every(), plan.excludes());
            }
            if (overlap(other, plan)) {
                throw new Failure(
                        "%s is backed up to %s, which overlaps %s: choose another --to, or remove that backup."
                                .formatted(other.shownSource(), other.shownTarget(), plan.shownTarget()));
            }
        }
        if (all.size() == MAX_PLANS) {
            throw new Failure("There can be %d backups at most: remove one, or back up a folder that holds several."
                    .formatted(MAX_PLANS));
        }
        requireRoom(plan, source, merge);
        next.add(plan);
        save(next);
        return new Stored(plan, List.of());
    }

    /** Changes only what is given. */
    synchronized Stored change(long id, @Nullable Duration every, List<String> exclude, List<String> noLongerExclude) {
        Plan plan = all.stream()
                .filter(each -> each.id() == id)
                .findFirst()
                .orElseThrow(() -> new Failure("That backup has been removed: add it again."));
        Set<String> excludes = new LinkedHashSet<>(plan.excludes());
        for (String glob : noLongerExclude) {
            if (!plan.excludes().contains(glob)) {
                throw new Failure("'%s' is not among the excludes of %s: spell it as 'angel backup list' does."
                        .formatted(LocalNames.shown(glob), plan.shownSource()));
            }
            excludes.remove(glob);
        }
        excludes.addAll(exclude);
        return replace(plan, Objects.requireNonNullElse(every, plan.every()), List.copyOf(excludes));
    }

    private Stored replace(Plan old, Duration every, List<String> excludes) {
        Plan changed = new Plan(old.id(), old.added(), old.source(), old.target(), every, excludes);
        requireValid(changed);
        save(all.stream().map(each -> each.id() == old.id() ? changed : each).toList());
        return new Stored(
                changed,
                old.excludes().stream().filter(glob -> !excludes.contains(glob)).toList());
    }

    private static void requireValid(Plan plan) {
        if (plan.every().compareTo(MIN_INTERVAL) < 0 || plan.every().compareTo(MAX_INTERVAL) > 0) {
            throw new Failure("A backup runs between every second and every ten years: choose another --every.");
        }
        Excludes.requireValid(plan.excludes(), plan.source());
    }

    private void requireRoom(Plan plan, Stat source, boolean merge) {
        if (plan.target().startsWith(TreePath.HISTORY)) {
            throw new Failure("/.history is where the drive shows the past: choose another --to.");
        }
        tree.mounts().requireOwn(plan.target());
        try (Snapshot now = tree.snapshot()) {
            Guard.requireNoFileInTheWay(now, plan.target());
            Optional<Item> there = now.find(plan.target());
            if (!merge && there.isPresent() && there.get().files() > 0 && !Marks.isSameFile(there.get(), source)) {
                throw new Failure(
                        "%s holds other files already: choose a new folder with --to, or add --merge to back up into it all the same."
                                .formatted(plan.shownTarget()));
            }
        }
    }

    synchronized void remove(Plan plan) {
        save(all.stream().filter(other -> other.id() != plan.id()).toList());
    }

    @Override
    public String key() {
        return NOTE;
    }

    @Override
    public Map<String, Object> items(String note) {
        return parse(note).stream().collect(Collectors.toMap(Plan::shownId, plan -> plan, (first, second) -> first));
    }

    /** A backup that overlaps one of this side's is left out. */
    @Override
    public synchronized void take(String item, Theirs theirs) {
        List<Plan> next = new ArrayList<>(
                all.stream().filter(plan -> !plan.shownId().equals(item)).toList());
        if (theirs.value() instanceof Plan plan) {
            if (next.size() == MAX_PLANS || next.stream().anyMatch(other -> overlap(other, plan))) {
                return;
            }
            next.add(plan);
        }
        save(next);
    }

    private static boolean overlap(Plan one, Plan other) {
        return one.target().startsWith(other.target()) || other.target().startsWith(one.target());
    }

    private void save(List<Plan> plans) {
        Encoder out = new Encoder().u8(FORMAT).varint(plans.size());
        plans.forEach(plan -> plan.write(out));
        tree.note(NOTE, BinaryNote.text(out));
        all = List.copyOf(plans);
    }

    private static List<Plan> parse(String note) {
        Decoder in = BinaryNote.open(note, FORMAT, "The list of backups");
        return in.list(MAX_PLANS, () -> Plan.read(in));
    }
}

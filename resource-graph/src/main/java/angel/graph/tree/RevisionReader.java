package angel.graph.tree;

import static java.util.Objects.requireNonNull;

import angel.base.Failure;
import angel.graph.clone.GraphObject;
import angel.graph.clone.Header;
import angel.graph.clone.Lineage;
import angel.graph.clone.ObjectSource;
import angel.graph.clone.Order;
import angel.graph.clone.Placement;
import angel.graph.clone.Targets;
import angel.keys.secret.NodeKeys;
import angel.keys.secret.SealingKey;
import java.time.Instant;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.random.RandomGenerator;

/** Reads one revision straight from its holders, without a home. It stores nothing. */
public final class RevisionReader {
    /** How many files were read, and how many others could not be. */
    public record Sample(int read, int unreadable) {}

    private final GraphObject object;
    private final Header header;
    private final Vault vault;
    private final Root root;

    public RevisionReader(GraphObject rootObject, SealingKey epochKey, ObjectSource holders) {
        this.object = rootObject;
        this.header = Header.of(rootObject);
        this.vault = new Vault(null, holders);
        this.root = Root.read(BodyReader.open(rootObject, epochKey));
    }

    public Lineage lineage() {
        return header.lineage();
    }

    public Placement placement() {
        return header.placement();
    }

    public Item top() {
        return new Item(root.top()).datedBy(Timeline.of(root));
    }

    /** As {@link Tree#dateOf}, by the corrections that this revision knows of. */
    public Instant dateOf(Instant tick) {
        return Timeline.of(root).instant(Ticks.of(tick));
    }

    public boolean hasTopFolder() {
        try {
            root.top().load(vault);
            return true;
        } catch (Failure e) {
            return false;
        }
    }

    /** What {@link Tree#note} stored. */
    public Optional<String> note(String key) {
        return Optional.ofNullable(root.notes().get(key));
    }

    /** Reads some of the present files, or all of them if they are few. */
    public Sample sample(RandomGenerator random) {
        return new FileSampler(vault, placement(), random).sample(root.top());
    }

    /** Those of some orders that would take anything from this revision; all of them if part of it cannot be read. */
    public Set<Order> touchedBy(Map<Order, Targets> orders, NodeKeys keys) {
        return orders.isEmpty()
                ? Set.of()
                : new Erased(keys, orders)
                        .touching(
                                new Past(vault, root),
                                requireNonNull(object.ref().child()));
    }

    /** How many versions of files this revision has that {@code later} no longer has, besides those that orders erase. */
    public int versionsDroppedIn(RevisionReader later, Map<Order, Targets> orders, NodeKeys keys) {
        return new DroppedVersions(vault, later.vault, lineage().sharedUntil(later.lineage()), new Erased(keys, orders))
                .count(root.top(), later.root.top());
    }
}

package angel.graph.tree;

import angel.base.FixedBytes;
import angel.graph.clone.Order;
import angel.graph.clone.Targets;
import angel.keys.ResourceId;
import angel.keys.Token;
import angel.keys.secret.NodeKeys;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.Stream;

/** What some orders erase, for finding it in a tree that may still have it. */
final class Erased {
    private record Thinned(ResourceId file, long written) {}

    private final NodeKeys keys;
    /** By resource id and by token hash, since a holder goes by either, and a thief's order need not pair them rightly. */
    private final Map<FixedBytes, List<Order>> resources = new HashMap<>();

    private final Map<Thinned, List<Order>> versions = new HashMap<>();
    private final Set<ResourceId> thinned = new HashSet<>();
    private final Set<Order> all;

    Erased(NodeKeys keys, Map<Order, Targets> orders) {
        this.keys = keys;
        this.all = orders.keySet();
        orders.forEach((order, targets) -> {
            List<Order> alone = List.of(order);
            targets.forEach(new Targets.Visitor() {
                @Override
                public void file(ResourceId id, Token token) {
                    resources.merge(id, alone, Erased::both);
                    if (!keys.tokenHash(id).equals(token.hash())) {
                        resources.merge(token.hash(), alone, Erased::both);
                    }
                }

                @Override
                public void folder(ResourceId id, Token token) {
                    file(id, token);
                }

                @Override
                public void version(ResourceId file, long written) {
                    versions.merge(new Thinned(file, written), alone, Erased::both);
                    thinned.add(file);
                }
            });
        });
    }

    private static List<Order> both(List<Order> some, List<Order> more) {
        return Stream.concat(some.stream(), more.stream()).distinct().toList();
    }

    private List<Order> ordersFor(ResourceId id) {
        return resources.isEmpty()
                ? List.of()
                : both(resources.getOrDefault(id, List.of()), resources.getOrDefault(keys.tokenHash(id), List.of()));
    }

    boolean has(Entry entry) {
        return !ordersFor(entry.id()).isEmpty();
    }

    boolean has(ResourceId file, Version version) {
        return versions.containsKey(new Thinned(file, version.written()));
    }

    /** The orders that name anything in a tree, its root included; all of them if part of it cannot be searched. */
    Set<Order> touching(Past state, ResourceId root) {
        Set<Order> found = new HashSet<>(ordersFor(root));
        try {
            collect(state.vault(), state.root().top(), found);
            return found;
        } catch (Vault.Missing e) {
            return all;
        }
    }

    private void collect(Vault vault, Entry entry, Set<Order> found) {
        found.addAll(ordersFor(entry.id()));
        if (entry.link() != null && entry.isFolder()) {
            entry.load(vault).entries().all(vault).forEach(child -> collect(vault, child, found));
        } else if (entry.link() != null && thinned.contains(entry.id())) {
            entry.load(vault)
                    .versions(vault)
                    .forEach(version ->
                            found.addAll(versions.getOrDefault(new Thinned(entry.id(), version.written()), List.of())));
        }
    }

    /**
     * Searches the whole tree. An erased folder stays if it has something that is not erased.
     *
     * @param current told the trail of each file that goes, and of each whose present content does
     */
    Excision in(Past state, Consumer<List<Entry>> current) {
        Excision excision = new Excision(state);
        search(state.vault(), List.of(state.root().top()), excision, current);
        return excision;
    }

    /** Returns whether all of it goes. */
    private boolean search(Vault vault, List<Entry> trail, Excision excision, Consumer<List<Entry>> current) {
        Entry entry = Root.last(trail);
        boolean goes = trail.size() > 1 && has(entry);
        try {
            if (entry.isFolder()) {
                for (Entry child : entry.load(vault)
                        .entries()
                        .all(vault)
                        .filter(each -> each.link() != null)
                        .toList()) {
                    goes &= search(vault, Root.extended(trail, child), excision, current);
                }
            } else if (goes || thinned.contains(entry.id())) {
                if (goes
                        || (trail.stream().allMatch(Entry::isPresent)
                                && has(entry.id(), entry.load(vault).current()))) {
                    current.accept(trail);
                }
                if (!goes) {
                    excision.removeVersions(trail, version -> has(entry.id(), version));
                }
            }
            if (goes) {
                excision.remove(trail);
            }
            return goes;
        } catch (Vault.Missing e) {
            // What is lost here cannot be searched, and must not hold the rest up.
            return false;
        }
    }
}

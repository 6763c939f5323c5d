package angel.graph.tree;

import angel.graph.clone.Targets;
import angel.keys.ObjectId;
import angel.keys.ResourceId;
import angel.keys.Token;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;

/** What some orders erase, for finding it in a tree that may still have it. */
final class Erased implements Targets.Visitor {
    private final Set<ResourceId> resources = new HashSet<>();
    private final Set<ResourceId> thinned = new HashSet<>();
    private final Set<ObjectId> blocks = new HashSet<>();

    static Erased by(List<Targets> orders) {
        Erased erased = new Erased();
        orders.forEach(targets -> targets.forEach(erased));
        return erased;
    }

    @Override
    public void file(ResourceId id, Token token) {
        resources.add(id);
    }

    @Override
    public void folder(ResourceId id, Token token) {
        resources.add(id);
    }

    @Override
    public void versionOf(ResourceId file) {
        thinned.add(file);
    }

    @Override
    public void block(ObjectId id) {
        blocks.add(id);
    }

    boolean has(Entry entry) {
        return resources.contains(entry.id());
    }

    /** A page is erased with any block below it, so the top of the list tells. */
    boolean has(Version version) {
        return version.content() != null
                && version.content().top().pieces().stream()
                        .anyMatch(piece -> blocks.contains(piece.ref().id()));
    }

    /**
     * Searches the whole tree. An erased folder stays if it has something that is not erased.
     *
     * @param current told the trail of each present file whose present content goes
     */
    Excision in(Past state, Consumer<List<Entry>> current) {
        Excision excision = new Excision(state);
        search(state.vault(), List.of(state.root().top()), excision, current);
        return excision;
    }

    /** Returns whether all of it goes. */
    private boolean search(Vault vault, List<Entry> trail, Excision excision, Consumer<List<Entry>> current) {
        Entry entry = Root.last(trail);
        boolean goes = has(entry);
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
                if (trail.stream().allMatch(Entry::isPresent)
                        && (goes || has(entry.load(vault).current()))) {
                    current.accept(trail);
                }
                if (!goes) {
                    excision.removeVersions(trail, this::has);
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

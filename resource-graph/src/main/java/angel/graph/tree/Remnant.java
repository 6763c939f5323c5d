package angel.graph.tree;

import angel.keys.ObjectId;
import angel.keys.ResourceId;
import java.util.HashSet;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Consumer;

/** What a tree still has after losses were taken out of it, so that an earlier revision can supply the rest. */
final class Remnant {
    /** A version of a file, or with {@code written} 0 a folder. */
    private record Kept(ResourceId resource, long written) {}

    private final Vault vault;
    private final Set<Kept> kept = new HashSet<>();

    Remnant(Vault vault, Root root) {
        this.vault = vault;
        collect(root.top());
    }

    private void collect(Entry entry) {
        load(entry).ifPresent(resource -> {
            kept.add(current(resource));
            resource.earlier()
                    .salvage(vault, version -> kept.add(new Kept(resource.id(), version.written())), page -> {});
            forEachChild(resource, this::collect, page -> {});
        });
    }

    boolean lacks(Resource file, Version version) {
        return !kept.contains(new Kept(file.id(), version.written()));
    }

    /** Whether an entry of the other revision has, or may have, something that is not here. */
    boolean lacksSomeOf(Entry entry) {
        Optional<Resource> resource = load(entry);
        if (resource.isEmpty()) {
            return entry.link() != null;
        }
        AtomicBoolean lacks = new AtomicBoolean(!kept.contains(current(resource.get())));
        forEachChild(resource.get(), child -> lacks.set(lacks.get() || lacksSomeOf(child)), page -> lacks.set(true));
        return lacks.get();
    }

    private static Kept current(Resource resource) {
        return new Kept(
                resource.id(), resource.isFolder() ? 0 : resource.current().written());
    }

    private void forEachChild(Resource resource, Consumer<Entry> visitor, Consumer<ObjectId> lostPages) {
        if (resource.isFolder()) {
            resource.entries().present().salvage(vault, visitor, lostPages);
            resource.entries().past().salvage(vault, visitor, lostPages);
        }
    }

    private Optional<Resource> load(Entry entry) {
        try {
            return entry.link() == null ? Optional.empty() : Optional.of(entry.load(vault));
        } catch (Vault.Missing e) {
            return Optional.empty();
        }
    }
}

package angel.graph.tree;

import static java.util.Objects.requireNonNull;

import angel.graph.clone.Ref;
import java.util.Optional;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * A parent's hold on a child node: the node itself while it is only in memory, a pointer once it is sealed. Later
 * states of the tree share the slot, so when an epoch seals it, they all let go of the memory.
 */
final class Slot<T> {
    private volatile @Nullable T unsealed;
    private volatile @Nullable Pointer pointer;

    private Slot(@Nullable T unsealed, @Nullable Pointer pointer) {
        this.unsealed = unsealed;
        this.pointer = pointer;
    }

    static <T> Slot<T> of(T node) {
        return new Slot<>(node, null);
    }

    static <T> Slot<T> sealed(Pointer pointer) {
        return new Slot<>(null, pointer);
    }

    T get(Function<Pointer, T> load) {
        T node = unsealed;
        return node != null ? node : load.apply(requireNonNull(pointer));
    }

    synchronized Pointer seal(Function<T, Pointer> store) {
        T node = unsealed;
        if (node != null) {
            // In this order, so that a reader always finds one of the two.
            pointer = store.apply(node);
            unsealed = null;
        }
        return requireNonNull(pointer);
    }

    /** Empty while it is unsealed. */
    Optional<Ref> ref() {
        return Optional.ofNullable(pointer).map(Pointer::ref);
    }
}

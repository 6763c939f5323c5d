package angel.graph.clone;

import java.util.Collection;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** The pins on one clone. Its monitor is held while a collection decides what to keep, so that none is taken unseen meanwhile. */
final class Pins {
    private final ObjectStore store;
    private final Set<Pin> held = ConcurrentHashMap.newKeySet();

    Pins(ObjectStore store) {
        this.store = store;
    }

    synchronized Pin fromNow(Supplier<Optional<Ref>> root) {
        return register(root.get().orElse(null), store.now());
    }

    synchronized Pin since(Ref root, Collection<Pin> earlier) {
        return register(root, oldest(earlier));
    }

    synchronized Pin everything() {
        return register(null, new ObjectStore.Mark(store.now().incarnation(), 0));
    }

    List<Pin> all() {
        return List.copyOf(held);
    }

    private Pin register(@Nullable Ref root, ObjectStore.Mark since) {
        Pin pin = new Pin(held, root, since);
        held.add(pin);
        return pin;
    }

    /** When the oldest of some pins began, or now. */
    ObjectStore.Mark oldest(Collection<Pin> among) {
        ObjectStore.Mark now = store.now();
        long serial = among.stream()
                .map(Pin::since)
                .mapToLong(since -> since.incarnation() == now.incarnation() ? since.serial() : 0)
                .reduce(now.serial(), Math::min);
        return new ObjectStore.Mark(now.incarnation(), serial);
    }
}

package angel.graph.clone;

import java.util.Optional;
import java.util.Set;
import java.util.concurrent.atomic.AtomicInteger;
import org.jspecify.annotations.Nullable;

/** Keeps a root, and all that is stored from some moment on, from being collected until its last user lets go. */
public final class Pin implements AutoCloseable {
    private final Set<Pin> registry;
    private final @Nullable Ref root;
    private final ObjectStore.Mark since;
    private final AtomicInteger users = new AtomicInteger(1);

    Pin(Set<Pin> registry, @Nullable Ref root, ObjectStore.Mark since) {
        this.registry = registry;
        this.root = root;
        this.since = since;
    }

    /** Adds a user, who must close it too. */
    public Pin share() {
        if (users.getAndIncrement() <= 0) {
            throw new IllegalStateException("The pin was released.");
        }
        return this;
    }

    Optional<Ref> root() {
        return Optional.ofNullable(root);
    }

    ObjectStore.Mark since() {
        return since;
    }

    @Override
    public void close() {
        if (users.decrementAndGet() == 0) {
            registry.remove(this);
        }
    }
}

package angel.graph.tree;

import angel.base.DiskFull;
import angel.base.Failure;
import angel.graph.clone.Clone;
import angel.graph.clone.GraphObject;
import angel.graph.clone.Header;
import angel.graph.clone.ObjectSource;
import angel.graph.clone.Ref;
import angel.keys.ObjectId;
import com.github.benmanes.caffeine.cache.Cache;
import com.github.benmanes.caffeine.cache.Caffeine;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Loads the tree's nodes and blocks: from memory, else from the clone, else from friends. */
final class Vault {
    /** Roughly how much larger a decoded node is than its stored form. */
    private static final int EXPANSION = 5;

    private static final long CACHE_BYTES =
            Math.min(64 << 20, Runtime.getRuntime().maxMemory() / 8);

    /** An object is neither here nor to be had from a friend just now. */
    static final class Missing extends Failure {
        Missing() {
            super(
                    "Part of this is not on this machine, and no friend or target that can be reached has it: try again when they are online or plugged in.");
        }
    }

    private record Cached(Object node, int weight) {}

    private final @Nullable Clone clone;
    private final ObjectSource friends;
    private final AtomicLong editedBytes = new AtomicLong();
    private final Cache<ObjectId, Cached> cache = Caffeine.newBuilder()
            .executor(Runnable::run)
            .maximumWeight(CACHE_BYTES)
            .<ObjectId, Cached>weigher((id, cached) -> cached.weight)
            .build();

    /** Without a clone, everything comes from {@code friends} and nothing is stored. */
    Vault(@Nullable Clone clone, ObjectSource friends) {
        this.clone = clone;
        this.friends = friends;
    }

    Resource resource(Slot<Resource> slot) {
        return slot.get(pointer ->
                cached(pointer, object -> Resource.read(Header.of(object), BodyReader.open(object, pointer.key()))));
    }

    <T> T page(Slot<T> slot, Function<BodyReader, T> decode) {
        return slot.get(pointer -> cached(pointer, object -> decode.apply(BodyReader.open(object, pointer.key()))));
    }

    @SuppressWarnings("unchecked") // An id pins an object's bytes, and so the type that they decode to.
    private <T> T cached(Pointer pointer, Function<GraphObject, T> decode) {
        Cached hit = cache.getIfPresent(pointer.ref().id());
        if (hit != null) {
            return (T) hit.node;
        }
        T node = decode.apply(object(List.of(pointer.ref())));
        remember(pointer.ref(), node);
        return node;
    }

    void remember(Ref ref, Object node) {
        cache.put(ref.id(), new Cached(node, ref.size() * EXPANSION));
    }

    void forgetAll() {
        cache.invalidateAll();
    }

    /** Notes that a copy of the node in {@code slot} now stays in memory until the epoch ends. */
    void editing(Slot<?> slot) {
        editing(slot.ref().map(Ref::size).orElse(0));
    }

    void editing(int encodedBytes) {
        editedBytes.addAndGet((long) encodedBytes * EXPANSION);
    }

    /** An estimate of all the memory that edits have ever taken. */
    long editedBytes() {
        return editedBytes.get();
    }

    /** The first of {@code upcoming}. If friends must be asked for it, they are asked for the others too. */
    GraphObject object(List<Ref> upcoming) {
        return object(upcoming, unstored -> {});
    }

    /** Those of the others that the clone does not take go to {@code unstored}. */
    GraphObject object(List<Ref> upcoming, Consumer<GraphObject> unstored) {
        ObjectId id = upcoming.get(0).id();
        return local(id).orElseGet(() -> {
            Set<ObjectId> asked = upcoming.stream().map(Ref::id).collect(Collectors.toSet());
            List<GraphObject> found = new ArrayList<>();
            friends.fetch(upcoming, object -> {
                if (object.id().equals(id)) {
                    found.add(object);
                }
                if (asked.contains(object.id()) && !keep(object) && !object.id().equals(id)) {
                    unstored.accept(object);
                }
            });
            return found.stream().findFirst().orElseThrow(Missing::new);
        });
    }

    private boolean keep(GraphObject fetched) {
        try {
            if (clone != null && clone.drops().admits(fetched)) {
                clone.add(fetched);
                return true;
            }
        } catch (DiskFull e) {
            // Reading works all the same, and the maintainer reports the full disk.
        }
        return false;
    }

    /** Whether a block is here and intact, or safe at hosts. */
    boolean holds(Ref ref) {
        return local(ref.id()).isPresent() || (clone != null && clone.drops().vouchesFor(ref.id()));
    }

    Optional<GraphObject> local(ObjectId id) {
        return clone == null ? Optional.empty() : clone.read(id);
    }
}

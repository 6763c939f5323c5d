package angel.graph.tree;

import static java.util.Objects.requireNonNull;

import angel.graph.clone.Pin;
import java.io.InputStream;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicReference;
import java.util.stream.StreamSupport;
import org.jspecify.annotations.Nullable;

/** The tree at one moment. Later changes do not show in it, and what it refers to is kept until it is closed. */
public final class Snapshot implements AutoCloseable {
    private final Vault vault;
    private final Root root;
    private final AtomicReference<@Nullable Pin> pin;

    /** The pin is null where the caller holds one. */
    Snapshot(Vault vault, Root root, @Nullable Pin pin) {
        this.vault = vault;
        this.root = root;
        this.pin = new AtomicReference<>(pin);
    }

    Root root() {
        return root;
    }

    public Item top() {
        return new Item(root.top());
    }

    public Optional<Item> find(TreePath path) {
        return root.find(vault, path).map(Item::new);
    }

    /** A folder's children by name, loaded as they are iterated. */
    public Iterable<Item> list(Item folder) {
        Iterable<Entry> entries = folder.entry().load(vault).entries().present().all(vault);
        return () -> StreamSupport.stream(entries.spliterator(), false)
                .map(Item::new)
                .iterator();
    }

    public Map<String, String> properties(Item item) {
        return item.entry().summary().hasProperties() ? item.entry().load(vault).properties() : Map.of();
    }

    /** A file's bytes from {@code offset} on. Reading throws a {@link Failure} where a block cannot be had. */
    public InputStream open(Item file, long offset) {
        return new ContentStream(
                vault, requireNonNull(file.entry().load(vault).current().content()), offset);
    }

    /** What {@link Tree#note} stored. */
    public Optional<String> note(String key) {
        return Optional.ofNullable(root.notes().get(key));
    }

    @Override
    public void close() {
        Pin held = pin.getAndSet(null);
        if (held != null) {
            held.close();
        }
    }
}

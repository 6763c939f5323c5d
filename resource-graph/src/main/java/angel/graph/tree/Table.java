package angel.graph.tree;

import static java.util.Objects.requireNonNull;

import angel.keys.ObjectId;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.Deque;
import java.util.Iterator;
import java.util.List;
import java.util.NoSuchElementException;
import java.util.Optional;
import java.util.Set;
import java.util.function.BiConsumer;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.random.RandomGenerator;
import org.jspecify.annotations.Nullable;

/**
 * An immutable sorted table: a B-tree whose top node lies in its resource's body and whose other nodes are pages. One
 * change rewrites one page on each level.
 */
final class Table<V> {
    private static final int MAX_WIDTH = 64;
    private static final int MIN_WIDTH = MAX_WIDTH / 4;

    /** How a table's values are ordered and stored. A value determines its key. */
    record Codec<V>(Function<V, byte[]> key, BiConsumer<V, BodyWriter> write, Function<BodyReader, V> read) {}

    /**
     * A value, or a page and the lowest key in it. That key is always one in use, so a removed name leaves no trace.
     */
    @SuppressWarnings("ArrayRecordComponent") // Compared only to tell whether a cell is the very same.
    private record Cell<V>(
            byte[] key, @Nullable V value, @Nullable Slot<Table<V>> page) {}

    private final Codec<V> codec;
    private final List<Cell<V>> cells;

    private Table(Codec<V> codec, List<Cell<V>> cells) {
        this.codec = codec;
        this.cells = cells;
    }

    static <V> Table<V> empty(Codec<V> codec) {
        return new Table<>(codec, List.of());
    }

    boolean isEmpty() {
        return cells.isEmpty();
    }

    Optional<V> get(Vault vault, byte[] key) {
        return floorCell(vault, key)
                .filter(cell -> Arrays.equals(cell.key, key))
                .map(Cell::value);
    }

    /** The last value whose key is not above {@code key}. */
    Optional<V> floor(Vault vault, byte[] key) {
        return floorCell(vault, key).map(Cell::value);
    }

    private Optional<Cell<V>> floorCell(Vault vault, byte[] key) {
        int at = floorIndex(key);
        if (at < 0) {
            return Optional.empty();
        }
        return isLeaf() ? Optional.of(cells.get(at)) : page(vault, at).floorCell(vault, key);
    }

    /** The values whose keys begin with {@code prefix}, in order, loading pages as it goes. */
    Iterable<V> withPrefix(Vault vault, byte[] prefix) {
        return () -> new Scan<>(vault, this, prefix, prefix);
    }

    /** The values from {@code key} on. */
    Iterable<V> from(Vault vault, byte[] key) {
        return () -> new Scan<>(vault, this, key, new byte[0]);
    }

    /** The values whose keys are from {@code from} up to and including {@code to}, all keys being of one length. */
    Iterable<V> between(Vault vault, byte[] from, byte[] to) {
        return () -> new Scan<>(vault, this, from, to);
    }

    Iterable<V> all(Vault vault) {
        return withPrefix(vault, new byte[0]);
    }

    /** Visits the values in order, going on past pages that cannot be had. */
    void salvage(Vault vault, Consumer<V> found, Consumer<ObjectId> missing) {
        for (int at = 0; at < cells.size(); at++) {
            Cell<V> cell = cells.get(at);
            if (cell.page == null) {
                found.accept(requireNonNull(cell.value));
                continue;
            }
            Table<V> page;
            try {
                page = page(vault, at);
            } catch (Vault.Missing e) {
                missing.accept(cell.page.ref().orElseThrow().id());
                continue;
            }
            page.salvage(vault, found, missing);
        }
    }

    /** The rest of the table, without loading any of the pages given up. */
    Table<V> withoutPages(Vault vault, Set<ObjectId> lost) {
        if (isLeaf()) {
            return this;
        }
        List<Cell<V>> next = new ArrayList<>();
        for (int at = 0; at < cells.size(); at++) {
            if (requireNonNull(cells.get(at).page)
                    .ref()
                    .filter(ref -> lost.contains(ref.id()))
                    .isEmpty()) {
                Table<V> before = page(vault, at);
                Table<V> after = before.withoutPages(vault, lost);
                next.addAll(after.cells.equals(before.cells) ? List.of(cells.get(at)) : after.asPages());
            }
        }
        return new Table<>(codec, next);
    }

    /** Some value, by a random way down. */
    Optional<V> any(Vault vault, RandomGenerator random) {
        if (cells.isEmpty()) {
            return Optional.empty();
        }
        int at = random.nextInt(cells.size());
        return isLeaf()
                ? Optional.ofNullable(cells.get(at).value)
                : page(vault, at).any(vault, random);
    }

    Table<V> put(Vault vault, V value) {
        byte[] key = codec.key.apply(value);
        Table<V> top = edit(vault, key, new Cell<>(key, value, null));
        return top.cells.size() > MAX_WIDTH ? new Table<>(codec, top.asPages()) : top;
    }

    Table<V> remove(Vault vault, V value) {
        Table<V> top = edit(vault, codec.key.apply(value), null);
        return !top.isLeaf() && top.cells.size() == 1 ? top.page(vault, 0) : top;
    }

    /** This node with the change made below it. It may come out too wide or too narrow, which its parent mends. */
    private Table<V> edit(Vault vault, byte[] key, @Nullable Cell<V> replacement) {
        List<Cell<V>> next = new ArrayList<>(cells);
        int at = floorIndex(key);
        if (isLeaf()) {
            if (at >= 0 && Arrays.equals(cells.get(at).key, key)) {
                next.remove(at--);
            }
            if (replacement != null) {
                next.add(at + 1, replacement);
            }
            return new Table<>(codec, next);
        }
        int from = Math.max(at, 0);
        int to = from + 1;
        List<Cell<V>> below = new ArrayList<>(pageToEdit(vault, from).edit(vault, key, replacement).cells);
        if (below.size() < MIN_WIDTH && to < cells.size()) {
            below.addAll(pageToEdit(vault, to++).cells);
        } else if (below.size() < MIN_WIDTH && from > 0) {
            below.addAll(0, pageToEdit(vault, --from).cells);
        }
        next.subList(from, to).clear();
        next.addAll(from, new Table<>(codec, below).asPages());
        return new Table<>(codec, next);
    }

    private List<Cell<V>> asPages() {
        int half = cells.size() / 2;
        List<List<Cell<V>>> parts = cells.size() > MAX_WIDTH
                ? List.of(cells.subList(0, half), cells.subList(half, cells.size()))
                : List.of(cells);
        return parts.stream()
                .filter(part -> !part.isEmpty())
                .map(part -> new Cell<V>(part.get(0).key, null, Slot.of(new Table<>(codec, List.copyOf(part)))))
                .toList();
    }

    private boolean isLeaf() {
        return cells.isEmpty() || cells.get(0).page == null;
    }

    /** The last cell whose key is not above {@code key}, or -1. */
    private int floorIndex(byte[] key) {
        int found = Collections.binarySearch(
                cells, new Cell<V>(key, null, null), (a, b) -> Arrays.compareUnsigned(a.key, b.key));
        return found >= 0 ? found : -found - 2;
    }

    private Table<V> page(Vault vault, int at) {
        return vault.page(requireNonNull(cells.get(at).page), in -> read(codec, in));
    }

    private Table<V> pageToEdit(Vault vault, int at) {
        vault.editing(requireNonNull(cells.get(at).page));
        return page(vault, at);
    }

    void write(BodyWriter out) {
        out.bool(isLeaf()).varint(cells.size());
        for (Cell<V> cell : cells) {
            if (cell.page == null) {
                codec.write.accept(requireNonNull(cell.value), out);
            } else {
                out.bytes(cell.key);
                out.page(cell.page, Table::write);
            }
        }
    }

    static <V> Table<V> read(Codec<V> codec, BodyReader in) {
        boolean leaf = in.bool();
        return new Table<>(codec, in.list(MAX_WIDTH, () -> {
            if (!leaf) {
                return new Cell<V>(in.bytes(), null, in.slot());
            }
            V value = codec.read.apply(in);
            return new Cell<V>(codec.key.apply(value), value, null);
        }));
    }

    private static final class Scan<V> implements Iterator<V> {
        private static final class Position<V> {
            private final Table<V> node;
            private int at;

            Position(Table<V> node, byte[] from) {
                this.node = node;
                this.at = Math.max(0, node.floorIndex(from));
            }
        }

        private final Vault vault;
        private final byte[] from;
        private final byte[] lastPrefix;
        private final Deque<Position<V>> path = new ArrayDeque<>();
        private @Nullable V next;

        Scan(Vault vault, Table<V> top, byte[] from, byte[] lastPrefix) {
            this.vault = vault;
            this.from = from;
            this.lastPrefix = lastPrefix;
            path.push(new Position<>(top, from));
        }

        @Override
        public boolean hasNext() {
            while (next == null && !path.isEmpty()) {
                Position<V> position = path.getFirst();
                if (position.at == position.node.cells.size()) {
                    path.pop();
                    continue;
                }
                Cell<V> cell = position.node.cells.get(position.at++);
                int order = Arrays.compareUnsigned(
                        cell.key, 0, Math.min(cell.key.length, lastPrefix.length), lastPrefix, 0, lastPrefix.length);
                if (order > 0) {
                    path.clear();
                } else if (cell.page != null) {
                    path.push(new Position<>(position.node.page(vault, position.at - 1), from));
                } else if (Arrays.compareUnsigned(cell.key, from) >= 0) {
                    next = cell.value;
                }
            }
            return next != null;
        }

        @Override
        public V next() {
            if (!hasNext()) {
                throw new NoSuchElementException();
            }
            V value = requireNonNull(next);
            next = null;
            return value;
        }
    }
}

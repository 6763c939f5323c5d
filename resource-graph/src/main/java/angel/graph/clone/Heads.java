package angel.graph.clone;

import static java.util.Objects.requireNonNull;

import angel.base.Decoder;
import angel.base.Disk;
import angel.base.Encoder;
import angel.keys.Envelope;
import angel.keys.ObjectId;
import angel.keys.SlotFile;
import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;

/**
 * The revisions that a clone keeps, each with its envelope. They live in overwritten slots, apart from the packs and
 * the index, so that dropping a head destroys its envelope.
 */
final class Heads {
    private static final int VERSION = 1;

    private static final int SLOT_BYTES = 8140;
    private static final int MAX_UNFINISHED = 7;
    /** Leaves room for a recovery, whatever a machine in the wrong hands has sent. */
    private static final int MAX_PER_GENERATION = 12;

    /**
     * One revision.
     *
     * @param reached the most that was ever durably here, which later damage does not lower
     * @param arrived by this node's clock
     */
    record Kept(Envelope envelope, Ref root, Lineage.Tip tip, Coverage reached, Instant arrived) {
        static Kept of(Envelope envelope, GraphObject root, Coverage reached, Instant now) {
            return new Kept(envelope, root.ref(), Header.of(root).lineage().own(), reached, now);
        }

        void write(Encoder out) {
            out.bytes(envelope.toBytes());
            root.write(out);
            tip.write(out);
            reached.write(out);
            out.time(arrived);
        }

        static Kept read(Decoder in) {
            return new Kept(
                    Envelope.parse(in.bytes()), Ref.read(in), Lineage.Tip.read(in), Coverage.read(in), in.time());
        }
    }

    private final Hold hold;
    private final SlotFile file;
    private volatile List<Kept> newestFirst;

    Heads(Disk disk, Path path, Hold hold) {
        this.hold = hold;
        disk.createFolders(requireNonNull(path.getParent()));
        file = new SlotFile(disk, path, SLOT_BYTES);
        newestFirst = file.read().map(Heads::decode).orElse(List.of());
    }

    List<Kept> newestFirst() {
        return newestFirst;
    }

    Optional<Kept> find(ObjectId root) {
        return newestFirst.stream().filter(head -> head.root.id().equals(root)).findFirst();
    }

    /** Adds the newest head. One that is still arriving stays too: with other holders' objects it may be readable. */
    synchronized void add(Kept head) {
        if (newestFirst.stream()
                        .filter(old -> old.reached != Coverage.PARTIAL
                                && old.envelope.generation().equals(head.envelope.generation()))
                        .count()
                >= MAX_PER_GENERATION) {
            throw tooMany();
        }
        keepUnfinished(Math.min(MAX_UNFINISHED, Head.MAX_PER_CLONE - 1 - finished()));
        save(Stream.concat(Stream.of(head), newestFirst.stream()).toList());
    }

    /** Drops all but the newest {@code count} of the heads that never got as far as an outline. */
    synchronized void keepUnfinished(long count) {
        List<Kept> surplus = newestFirst.stream()
                .filter(head -> head.reached == Coverage.PARTIAL)
                .skip(Math.max(0, count))
                .toList();
        if (!surplus.isEmpty()) {
            save(newestFirst.stream().filter(head -> !surplus.contains(head)).toList());
        }
    }

    private long finished() {
        return newestFirst.stream()
                .filter(head -> head.reached != Coverage.PARTIAL)
                .count();
    }

    /** Adds a head behind the others. */
    synchronized void addAside(Kept head) {
        save(Stream.concat(newestFirst.stream(), Stream.of(head)).toList());
    }

    /** Records progress, and drops the ancestors behind it that this head now makes needless. Other branches stay. */
    synchronized void advance(Kept head, Coverage reached, Lineage lineage) {
        List<Kept> next = new ArrayList<>();
        boolean behind = false;
        for (Kept other : newestFirst) {
            if (other.root.equals(head.root)) {
                next.add(new Kept(head.envelope, head.root, head.tip, reached, head.arrived));
                behind = true;
            } else if (!behind || !lineage.includes(other.tip) || !reached.reaches(other.reached)) {
                next.add(other);
            } else {
                hold.keep(other);
            }
        }
        save(next);
    }

    /** Puts the owner's own new head first, and drops all that it descends from. */
    synchronized void lead(Kept head, Lineage lineage) {
        save(Stream.concat(Stream.of(head), newestFirst.stream().filter(other -> !lineage.includes(other.tip)))
                .limit(Head.MAX_PER_CLONE)
                .toList());
    }

    static void destroy(Disk disk, Path path) {
        new SlotFile(disk, path, SLOT_BYTES).destroy();
    }

    synchronized void clear() {
        save(List.of());
    }

    private void save(List<Kept> heads) {
        if (heads.size() > Head.MAX_PER_CLONE) {
            throw tooMany();
        }
        Encoder out = new Encoder().u8(VERSION).varint(heads.size());
        heads.forEach(head -> head.write(out));
        file.replace(out.toBytes());
        newestFirst = List.copyOf(heads);
    }

    private static Refusal tooMany() {
        return new Refusal(
                Refusal.Reason.FULL,
                "Too many revisions that do not descend from each other are held already: their owner should run 'angel merge' or 'angel merge --discard'.");
    }

    private static List<Kept> decode(byte[] bytes) {
        Decoder in = new Decoder(bytes);
        in.version(VERSION, "The list of a clone's revisions");
        return in.list(Head.MAX_PER_CLONE, () -> Kept.read(in));
    }
}

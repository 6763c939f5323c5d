package angel.graph.clone;

import angel.base.Decoder;
import angel.base.Encoder;
import angel.base.Malformed;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.random.RandomGenerator;
import java.util.stream.IntStream;

/**
 * Which earlier roots a root descends from. Revision numbers alone cannot tell: a home restored from a disk image, or
 * recovered from a stale friend, counts on from the past. So each run of the writer is a branch with a random id, and
 * a root lists the last revision that it inherits from each, its own branch last.
 */
public record Lineage(List<Tip> tips) {
    public static final Lineage NONE = new Lineage(List.of());

    // A branch that has dropped off the list counts as foreign, so its head is kept: the safe way to be wrong.
    private static final int MAX_BRANCHES = 256;
    /** Set in the id of a branch that is inherited only in part. No branch is drawn with it. */
    private static final long IN_PART = Long.MIN_VALUE;

    /**
     * The last revision on a branch.
     *
     * @param start the time of the last change before the branch, in microseconds since 1970
     * @param time that of the revision's last change
     */
    public record Tip(long branch, long revision, long start, long time) {
        public Instant instant() {
            return Instant.EPOCH.plus(time, ChronoUnit.MICROS);
        }

        void write(Encoder out) {
            out.i64(branch).varint(revision).varint(start).varint(time);
        }

        public static Tip read(Decoder in) {
            return new Tip(in.i64(), in.varint(), in.varint(), in.varint());
        }
    }

    public static long newBranch(RandomGenerator random) {
        return random.nextLong() & ~IN_PART;
    }

    /**
     * For a revision from which losses were taken out. It {@link #includes} none of its ancestors, which may have what
     * it lost, so hosts keep them until they are merged like any other branch.
     */
    public Lineage inPart() {
        return NONE.merge(new Lineage(tips.stream()
                .map(tip -> new Tip(tip.branch | IN_PART, tip.revision, tip.start, tip.time))
                .toList()));
    }

    /** Whether a revision is an ancestor, if only {@link #inPart}. */
    boolean follows(Tip earlier) {
        return tips.stream().anyMatch(tip -> isSameBranch(tip, earlier) && tip.revision >= earlier.revision);
    }

    /** Whether some of the past that both share is inherited only {@link #inPart} here. */
    public boolean mayHaveLostSomeOf(Lineage other) {
        return tips.stream()
                .anyMatch(mine -> other.tips.stream()
                        .anyMatch(theirs -> isSameBranch(mine, theirs)
                                && !includes(new Tip(theirs.branch, Math.min(mine.revision, theirs.revision), 0, 0))));
    }

    private static boolean isSameBranch(Tip one, Tip other) {
        return (one.branch | IN_PART) == (other.branch | IN_PART);
    }

    /** With one more tip, which comes last. */
    public Lineage extend(Tip newest) {
        List<Tip> next = new ArrayList<>(tips);
        next.removeIf(tip -> tip.branch == newest.branch);
        next.add(newest);
        return new Lineage(List.copyOf(next));
    }

    /** Short enough for a header. The oldest branches go first, and those in {@code needed} last. */
    public Lineage trimmed(Set<Long> needed) {
        List<Tip> kept = new ArrayList<>(tips);
        while (kept.size() > MAX_BRANCHES) {
            kept.remove(IntStream.range(0, kept.size() - 1)
                    .filter(at ->
                            !needed.contains(kept.get(at).branch) && !needed.contains(kept.get(at).branch & ~IN_PART))
                    .findFirst()
                    .orElse(0));
        }
        return new Lineage(List.copyOf(kept));
    }

    /** Descends from all that either does. */
    public Lineage merge(Lineage other) {
        Lineage merged = this;
        for (Tip tip : other.tips) {
            merged = merged.includes(tip) ? merged : merged.extend(tip);
        }
        return merged;
    }

    public Tip own() {
        if (tips.isEmpty()) {
            throw new Malformed("A root has no lineage.");
        }
        return tips.get(tips.size() - 1);
    }

    public boolean includes(Tip earlier) {
        return tips.stream().anyMatch(tip -> tip.branch == earlier.branch && tip.revision >= earlier.revision)
                || isWhereLossesWereTakenOut(earlier);
    }

    /** That very revision has nothing that its successors lack, since every host was asked for what it had lost. */
    private boolean isWhereLossesWereTakenOut(Tip earlier) {
        return earlier.time > 0
                && follows(earlier)
                && tips.stream().anyMatch(tip -> (tip.branch & IN_PART) == 0 && tip.start == earlier.time);
    }

    public long highestRevision() {
        return tips.stream().mapToLong(Tip::revision).max().orElse(0);
    }

    /**
     * A time up to which {@code other} has all of this one's changes. It may be well before the last that they share: a
     * merge brings in later changes without making the earlier ones shared.
     */
    public long sharedUntil(Lineage other) {
        // What is that old and missing from a full list has dropped off it.
        long forgotten = other.tips.size() < MAX_BRANCHES ? 0 : other.tips.get(MAX_BRANCHES / 2).time;
        return tips.stream()
                // A tip without a time stands for no change: it only raises the count, or gives a branch up.
                .filter(tip -> tip.time > 0 && !other.follows(tip))
                .mapToLong(tip -> other.tips.stream()
                        .filter(theirs -> isSameBranch(theirs, tip))
                        .mapToLong(Tip::time)
                        .max()
                        .orElse(tip.time < forgotten ? Long.MAX_VALUE : tip.start))
                .reduce(lastCommonTime(other), Math::min);
    }

    private long lastCommonTime(Lineage other) {
        return tips.stream()
                .flatMapToLong(mine -> other.tips.stream()
                        .filter(theirs -> isSameBranch(theirs, mine))
                        .mapToLong(theirs -> Math.min(mine.time, theirs.time)))
                .max()
                .orElse(0);
    }

    void write(Encoder out) {
        out.varint(tips.size());
        tips.forEach(tip -> tip.write(out));
    }

    static Lineage read(Decoder in) {
        return new Lineage(in.list(MAX_BRANCHES, () -> Tip.read(in)));
    }
}

package angel.scratch;

import angel.base.Durations;
import angel.base.Failure;
import angel.base.Sizes;
import angel.graph.clone.Clone;
import angel.peer.Cell;
import angel.peer.Friend;
import angel.peer.Ring;
import angel.peer.RingRequest;
import angel.peer.Unreachable;
import java.time.Duration;
import java.time.Instant;
import java.time.InstantSource;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** What this owner has in one friend's ring, how fast that ring turns, and so when it must all be written again. */
final class RingHost {
    /** Refreshing after a quarter of the time constant leaves time to notice a fourfold rise in load, and to act. */
    private static final int REFRESHES_PER_TURN = 4;

    private static final int SAMPLES_PER_TURN = 48;
    private static final Duration LONGEST_BETWEEN_SAMPLES = Duration.ofMinutes(10);
    private static final Duration AFTER_FAILURE = Duration.ofMinutes(1);
    /** Of each new sample, in the estimate. */
    private static final double WEIGHT = 0.3;

    /**
     * What outlasts a restart. Times are in milliseconds.
     *
     * @param upTo the newest version that it has, with all before it
     * @param refreshed when everything had last been written
     * @param burst when this node last wrote enough at once to sway the host's measure
     * @param pushed by how many cells this node's own writes may have moved the others on since the refresh
     */
    record Saved(int seat, long capacity, long timeConstant, long upTo, long refreshed, long burst, long pushed) {}

    private final Parcels parcels;
    private final Clone own;
    private final InstantSource clock;
    private volatile Saved saved;
    private volatile @Nullable String trouble;
    private volatile Instant lastSample = Instant.EPOCH;
    private volatile Instant lastFailure = Instant.EPOCH;

    RingHost(Saved saved, Parcels parcels, Clone own, InstantSource clock) {
        this.saved = saved;
        this.parcels = parcels;
        this.own = own;
        this.clock = clock;
    }

    static Saved first(int seat, RingRequest.Reply reply) {
        return new Saved(
                seat, reply.capacity(), Math.max(1, reply.timeConstant().toMillis()), 0, 0, 0, 0);
    }

    Saved saved() {
        return saved;
    }

    Optional<String> trouble() {
        return Optional.ofNullable(trouble);
    }

    /** How long a shelf would last here without another refresh. Zero if it is not here. */
    Duration lifetime(Shelf shelf, long ownCells) {
        Saved now = saved;
        double left = now.timeConstant * (1 - (double) ownCells / Math.max(1, now.capacity))
                - (clock.millis() - now.refreshed);
        return Duration.ofMillis(now.upTo < shelf.version() ? 0 : (long) Math.max(0, left));
    }

    /** One at a time. */
    void attend(Friend host, List<Shelf> shelves, boolean insists) {
        Instant now = clock.instant();
        if (!insists && !Durations.hasPassed(AFTER_FAILURE, lastFailure, now)) {
            return;
        }
        try {
            Duration between = Collections.min(
                    List.of(LONGEST_BETWEEN_SAMPLES, Duration.ofMillis(saved.timeConstant / SAMPLES_PER_TURN)));
            if (insists || Durations.hasPassed(between, lastSample, now)) {
                sample(host, shelves);
            }
            write(host, shelves);
            trouble = null;
        } catch (Failure e) {
            lastFailure = now;
            trouble = e instanceof Unreachable ? null : e.getMessage();
        }
    }

    /** It asks for the cell that would go first, and so learns of a ring that was emptied too. */
    private void sample(Friend host, List<Shelf> shelves) {
        lastSample = clock.instant();
        List<Cell.Id> first = shelves.stream()
                .flatMap(shelf -> shelf.bundles().stream())
                .filter(bundle -> bundle.version() <= saved.upTo)
                .limit(1)
                .map(bundle -> parcels.id(Bundle.name(bundle.version()), 0, host))
                .toList();
        RingRequest.Reply reply = parcels.circle().ring(host, new RingRequest(List.of(), first));
        boolean isThere = first.isEmpty()
                || reply.found().stream().anyMatch(cell -> first.contains(cell.id()) && parcels.opens(cell));
        Saved last = saved;
        saved = new Saved(
                last.seat,
                reply.capacity(),
                estimate(reply),
                isThere ? last.upTo : 0,
                last.refreshed,
                last.burst,
                last.pushed);
    }

    /** Rates are averaged, not times, so that a rise in load soon outweighs a long calm. */
    private long estimate(RingRequest.Reply reply) {
        long reported = Math.max(1, reply.timeConstant().toMillis());
        // While the host's measure includes this node's own burst, it only shows that others write no faster than that.
        return clock.millis() - reported / Ring.WINDOW_DIVISOR <= saved.burst
                ? Math.max(reported, saved.timeConstant)
                : (long) Math.max(1, 1 / (WEIGHT / reported + (1 - WEIGHT) / saved.timeConstant));
    }

    private void write(Friend host, List<Shelf> shelves) {
        Saved last = saved;
        long cells = shelves.stream().mapToLong(Shelf::cells).sum();
        if (last.capacity == 0) {
            return;
        } else if (cells > last.capacity / 2) {
            throw new Failure(
                    "They would take %s of its %s, and half is the most that can be kept alive: ask for a larger ring.size, or store less."
                            .formatted(Sizes.format(cells * Cell.BYTES), Sizes.format(last.capacity * Cell.BYTES)));
        }
        boolean isDue = last.upTo == 0
                || last.pushed > last.capacity / 3
                || Math.abs(clock.millis() - last.refreshed) > last.timeConstant / REFRESHES_PER_TURN;
        long from = isDue ? 0 : last.upTo;
        long written = 0;
        for (Shelf shelf :
                shelves.stream().filter(each -> each.version() > from).toList()) {
            for (Bundle bundle : shelf.bundles().stream()
                    .filter(each -> each.version() > from)
                    .toList()) {
                parcels.write(
                        host,
                        last.seat,
                        Bundle.name(bundle.version()),
                        bundle.version(),
                        bundle.needed(),
                        bundle.content(own));
                written += bundle.cells();
            }
            parcels.write(
                    host, last.seat, Shelf.headName(shelf.folder()), shelf.version(), shelf.needed(), shelf.head());
            written++;
        }
        if (written > 0) {
            long window = last.capacity / Ring.WINDOW_DIVISOR;
            boolean isBurst = written >= window / 4;
            saved = new Saved(
                    last.seat,
                    last.capacity,
                    last.timeConstant,
                    shelves.stream().mapToLong(Shelf::version).max().orElse(0),
                    isDue ? clock.millis() : last.refreshed,
                    isBurst ? clock.millis() : last.burst,
                    // A burst hides up to a window of what others write.
                    isDue ? 0 : last.pushed + written + (isBurst ? window : 0));
        }
    }
}

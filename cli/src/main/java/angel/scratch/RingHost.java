package angel.scratch;

import angel.base.Durations;
import angel.base.Failure;
import angel.base.Sizes;
import angel.graph.clone.Clone;
import angel.peer.Cell;
import angel.peer.Friend;
import angel.peer.Ring;
import angel.peer.RingRequest;
import angel.peer.SavedJson;
import angel.peer.Unreachable;
import java.time.Duration;
import java.time.Instant;
import java.time.InstantSource;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.function.Supplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** What this owner has in one friend's ring, how fast that ring turns, and so when it must all be written again. */
final class RingHost {
    /** Refreshing after a quarter of the time constant leaves time to notice a fourfold rise in load, and to act. */
    private static final int REFRESHES_PER_TURN = 4;

    private static final int SAMPLES_PER_TURN = 48;
    private static final Duration LONGEST_BETWEEN_SAMPLES = Duration.ofMinutes(10);
    private static final Duration AFTER_FAILURE = Duration.ofMinutes(1);
    /** So that no host can have this node upload without pause. */
    private static final Duration LEAST_BETWEEN_REFRESHES = Duration.ofMinutes(15);

    private static final Duration LEAST_BETWEEN_SAMPLES = Duration.ofSeconds(30);
    /** Of each new sample, in the estimate. */
    private static final double WEIGHT = 0.3;

    /**
     * What outlasts a restart. Times are in milliseconds.
     *
     * @param upTo the newest version that it has, with all before it
     * @param pass the refresh that is under way, if any
     * @param refreshed when everything had last been written
     * @param burst when this node last wrote enough at once to sway the host's measure
     * @param pushed by how many cells this node's own writes may have moved the others on since the refresh
     */
    record Saved(
            int seat,
            long capacity,
            long timeConstant,
            long upTo,
            @Nullable Pass pass,
            long refreshed,
            long burst,
            long pushed) {
        void check() {
            SavedJson.require(seat >= 0 && seat < Rings.MAX_HOSTS && capacity >= 0 && capacity <= Integer.MAX_VALUE);
            Shelf.checkVersion(upTo);
            SavedJson.requireSeconds(timeConstant / 1000, refreshed / 1000);
        }
    }

    /** When a refresh began, and the last version that it has written. It goes on from there if it is cut short. */
    record Pass(long began, long reached) {}

    /** A bundle or a head. */
    private record Parcel(long version, int cells, Supplier<byte[]> name, int needed, Supplier<byte[]> content) {}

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
                seat, reply.capacity(), Math.max(1, reply.timeConstant().toMillis()), 0, null, 0, 0, 0);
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
            if (insists
                    || Durations.hasPassed(Collections.max(List.of(between, LEAST_BETWEEN_SAMPLES)), lastSample, now)) {
                sample(host, inOrder(shelves));
            }
            write(host, inOrder(shelves));
            trouble = null;
        } catch (Failure e) {
            lastFailure = now;
            trouble = e instanceof Unreachable ? null : e.getMessage();
        }
    }

    /** A head comes after its bundles. */
    private List<Parcel> inOrder(List<Shelf> shelves) {
        return shelves.stream()
                .flatMap(shelf -> Stream.concat(
                        shelf.bundles().stream()
                                .map(bundle -> new Parcel(
                                        bundle.version(),
                                        bundle.cells(),
                                        () -> Bundle.name(bundle.version()),
                                        bundle.needed(),
                                        () -> bundle.content(own))),
                        Stream.of(new Parcel(
                                shelf.version(),
                                1,
                                () -> Shelf.headName(shelf.folder()),
                                shelf.needed(),
                                shelf::head))))
                .sorted(Comparator.comparingLong(Parcel::version))
                .toList();
    }

    /** It asks for the cell that would go first, and so learns of a ring that was emptied too. */
    private void sample(Friend host, List<Parcel> all) {
        lastSample = clock.instant();
        Saved last = saved;
        long fresh = last.pass == null ? 0 : last.pass.reached;
        List<Cell.Id> first = all.stream()
                .filter(parcel -> parcel.version > fresh && parcel.version <= last.upTo)
                .limit(1)
                .map(parcel -> parcels.id(parcel.name.get(), 0, host))
                .toList();
        RingRequest.Reply reply = parcels.circle().ring(host, new RingRequest(List.of(), first));
        boolean isThere = first.isEmpty()
                || reply.found().stream().anyMatch(cell -> first.contains(cell.id()) && parcels.opens(cell));
        saved = new Saved(
                last.seat,
                reply.capacity(),
                estimate(reply),
                isThere ? last.upTo : fresh,
                last.pass,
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

    private void write(Friend host, List<Parcel> all) {
        Saved last = saved;
        long cells = all.stream().mapToLong(Parcel::cells).sum();
        if (last.capacity == 0 || all.isEmpty()) {
            return;
        } else if (cells > last.capacity / 2) {
            throw new Failure(
                    "They would take %s of its %s, and half is the most that can be kept alive: ask for a larger ring.size, or store less."
                            .formatted(Sizes.format(cells * Cell.BYTES), Sizes.format(last.capacity * Cell.BYTES)));
        }
        long age = Math.abs(clock.millis() - last.refreshed);
        boolean isDue = age >= LEAST_BETWEEN_REFRESHES.toMillis()
                && (last.upTo == 0 || last.pushed > last.capacity / 3 || age > last.timeConstant / REFRESHES_PER_TURN);
        if (last.pass == null && !isDue && last.upTo == 0) {
            return;
        }
        Pass pass = last.pass != null ? last.pass : isDue ? new Pass(clock.millis(), 0) : null;
        long written = 0;
        for (Parcel parcel : all) {
            if (parcel.version > (pass != null ? pass.reached : last.upTo)) {
                parcels.write(host, last.seat, parcel.name.get(), parcel.version, parcel.needed, parcel.content.get());
                written += parcel.cells;
                noteWritten(parcel, pass, written);
            }
        }
        if (pass != null) {
            Saved done = saved;
            saved = new Saved(
                    done.seat,
                    done.capacity,
                    done.timeConstant,
                    done.upTo,
                    null,
                    last.pass != null ? pass.began : clock.millis(),
                    done.burst,
                    0);
        }
    }

    private void noteWritten(Parcel parcel, @Nullable Pass pass, long cellsSoFar) {
        Saved last = saved;
        long window = last.capacity / Ring.WINDOW_DIVISOR;
        boolean isBurst = cellsSoFar >= window / 4;
        // A burst hides up to a window of what others write.
        long hidden = isBurst && cellsSoFar - parcel.cells < window / 4 ? window : 0;
        saved = new Saved(
                last.seat,
                last.capacity,
                last.timeConstant,
                Math.max(last.upTo, parcel.version),
                pass == null ? null : new Pass(pass.began, parcel.version),
                last.refreshed,
                isBurst ? clock.millis() : last.burst,
                last.pushed + parcel.cells + hidden);
    }
}

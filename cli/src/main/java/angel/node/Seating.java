package angel.node;

import angel.base.Durations;
import angel.graph.clone.Placement;
import angel.graph.clone.ReedSolomon;
import angel.graph.clone.Spread;
import angel.keys.OwnerId;
import angel.maintainer.Circle;
import angel.maintainer.Standing;
import angel.peer.Friend;
import angel.peer.JsonFile;
import angel.peer.SavedJson;
import java.time.Duration;
import java.time.Instant;
import java.time.InstantSource;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.IntStream;

/** Decides which hosts share the spread folders. One that joins gets a seat, and one that stays away too long loses it. */
final class Seating {
    private static final Duration BETWEEN_REWEIGHINGS = Duration.ofMinutes(10);
    private static final Duration VACATED_FOR = Duration.ofDays(1);
    private static final long HEAVIEST = 1L << 30;

    /** Since when each host has been away, in seconds since 1970. */
    record Absences(Map<String, Long> since) implements SavedJson.Checked {
        @Override
        public void check() {
            since.values().forEach(SavedJson::requireSeconds);
        }
    }

    private final Circle circle;
    private final InstantSource clock;
    private final JsonFile<Absences> file;
    private final Map<OwnerId, Instant> vacated = new HashMap<>();
    private Absences absences;
    private Instant lastWeighed = Instant.EPOCH;
    private volatile Duration grace = Setting.duration(Setting.POLICY_GRACE.standard());

    Seating(Home home, Circle circle, InstantSource clock) {
        this.circle = circle;
        this.clock = clock;
        this.file = new JsonFile<>(home.disk(), home.path().resolve("store/absences.json"), Absences.class);
        this.absences = file.readHint().orElse(new Absences(Map.of()));
    }

    void setGrace(Duration length) {
        grace = length;
    }

    /** Fragments are fetched from several hosts at once, which works only with those that can be called. */
    boolean isUsable(Friend host) {
        Standing standing = circle.standing(host);
        return standing.reach() == Standing.Reach.ANSWERS && !standing.isRefusing();
    }

    /** Takes the seat of a host that is about to be removed. If it stays, it gets one again after a day, or at the next start. */
    synchronized void vacate(OwnerId host) {
        vacated.put(host, clock.instant());
    }

    /** The hosts that have a seat or can be given one. */
    synchronized List<Friend> candidates(Placement placement) {
        noteAbsences();
        vacated.entrySet()
                .removeIf(entry -> circle.friends().find(entry.getKey()).isEmpty()
                        || Durations.hasPassed(VACATED_FOR, entry.getValue(), clock.instant()));
        return circle.friends().hosts().stream()
                .filter(host -> !vacated.containsKey(host.owner()))
                .filter(host -> isUsable(host) || (placement.isSeated(host.owner()) && !isOverdue(host)))
                .toList();
    }

    synchronized List<Friend> notOverdue() {
        noteAbsences();
        return circle.friends().hosts().stream()
                .filter(host -> !isOverdue(host))
                .toList();
    }

    private void noteAbsences() {
        Map<String, Long> since = new TreeMap<>();
        for (Friend host : circle.friends().hosts()) {
            Long known = absences.since.get(host.owner().hex());
            if (!isUsable(host) && (known != null || isTried(host))) {
                long now = clock.instant().getEpochSecond();
                // An absence that was noted while the clock was ahead begins again, or it would never be overdue.
                since.put(host.owner().hex(), known != null ? Math.min(known, now) : now);
            }
        }
        if (!since.equals(absences.since)) {
            absences = new Absences(since);
            file.write(absences);
        }
    }

    private boolean isTried(Friend host) {
        return circle.standing(host).reach() != Standing.Reach.UNTRIED;
    }

    private boolean isOverdue(Friend host) {
        Long since = absences.since.get(host.owner().hex());
        return since != null
                && isTried(host)
                && clock.instant().isAfter(Instant.ofEpochSecond(since).plus(grace));
    }

    /** A seat is given up only if the others are enough for every rule. Until then it counts as a host that is lost. */
    synchronized Placement reseat(Placement placement) {
        int required = required(placement);
        if (required == 0) {
            return placement;
        }
        Map<OwnerId, Friend> candidates = new LinkedHashMap<>();
        List<Friend> all = candidates(placement);
        List<Friend> separate = circle.layout().onSeparateDisks(all);
        // A seat on a disk that has one already adds no safety, and is given only for want of others.
        (separate.size() >= required ? separate : all).forEach(host -> candidates.put(host.owner(), host));
        List<OwnerId> kept = placement.seats().stream()
                .filter(seat -> seat.weight() > 0 && !candidates.containsKey(seat.host()))
                .map(Placement.Seat::host)
                .sorted(Comparator.comparing(host -> circle.friends().find(host).isEmpty()))
                .limit(Math.max(0, required - candidates.size()))
                .toList();
        boolean mayReweigh = Durations.hasPassed(BETWEEN_REWEIGHINGS, lastWeighed, clock.instant());
        List<Placement.Seat> seats = new ArrayList<>();
        for (Placement.Seat seat : placement.seats()) {
            Friend host = candidates.remove(seat.host());
            long weight = host != null ? weight(host) : kept.contains(seat.host()) ? seat.weight() : 0;
            // Each change moves data, and a friend can change its quota at will.
            boolean isClose = weight > 0
                    && seat.weight() > 0
                    && (!mayReweigh || Math.abs(weight - seat.weight()) <= seat.weight() / 4);
            // One that returns has its number again, and so can use what it still has.
            if (weight > 0 || circle.friends().find(seat.host()).isPresent()) {
                seats.add(isClose ? seat : new Placement.Seat(seat.host(), seat.number(), weight));
            }
        }
        candidates
                .values()
                .forEach(host -> IntStream.range(0, ReedSolomon.SEATS)
                        .filter(number -> seats.stream().noneMatch(seat -> seat.number() == number))
                        .findFirst()
                        .ifPresent(number -> seats.add(new Placement.Seat(host.owner(), number, weight(host)))));
        lastWeighed = seats.equals(placement.seats()) ? lastWeighed : clock.instant();
        return new Placement(placement.standard(), placement.rules(), seats);
    }

    static int required(Placement placement) {
        return placement.spreads().mapToInt(Spread::hosts).max().orElse(0);
    }

    private static long weight(Friend host) {
        return Math.min(HEAVIEST, Math.max(1, host.quotaThere() >> 20));
    }

    synchronized List<String> warnings(Placement placement) {
        int required = required(placement);
        List<Friend> hosts = circle.friends().hosts();
        long present = hosts.stream()
                .filter(host -> placement.isSeated(host.owner()) && !isOverdue(host))
                .count();
        List<String> warnings = new ArrayList<>();
        if (present < required) {
            warnings.add(
                    "A policy takes %d hosts, and only %d are left: add a friend or a target, or choose another with 'angel policy'."
                            .formatted(required, present));
        }
        int needed = placement
                .spreads()
                .filter(spread -> spread.hosts() > 0)
                .mapToInt(spread -> (int) Math.max(0, present - spread.hosts()) + spread.needed())
                .max()
                .orElse(0);
        long holds = hosts.stream().filter(host -> !host.hold().isZero()).count();
        if (holds > 0 && holds < needed) {
            warnings.add(
                    "A state under a hold has all of a spread folder only if %d hosts keep it, and %d do: give more of them a hold with 'angel friend set NAME --hold'."
                            .formatted(needed, holds));
        }
        return warnings;
    }
}

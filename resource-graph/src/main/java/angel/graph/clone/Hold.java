package angel.graph.clone;

import angel.base.CountedTime;
import angel.base.Decoder;
import angel.base.Disk;
import angel.base.Durations;
import angel.base.Encoder;
import angel.keys.SlotFile;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.time.InstantSource;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.stream.Stream;

/**
 * How long this host delays every destructive step for one owner, and the replaced revisions that it keeps meanwhile.
 * All times are by this host's clock, since the owner's node may be in the wrong hands. Thread-safe.
 */
public final class Hold {
    public static final Duration LONGEST = Duration.ofDays(365);

    private static final int VERSION = 1;
    private static final int SLOT_BYTES = 1000;
    private static final String TERMS = "terms";
    /** So many are kept however quickly they come. Beyond that they are spaced so that as many again fill the hold. */
    private static final int DENSE_STATES = 1024;

    /** A revision that was whole here until a newer one replaced it. */
    record State(Heads.Kept head, Instant until) {}

    /** The hold is {@code asked}, but no less than {@code before} until that long has passed {@code since} the asking. */
    private record Span(Duration asked, Duration before, Instant since, CountedTime time) {
        Span seeing(Instant now) {
            return new Span(asked, before, since, time.seeing(now));
        }

        Instant change() {
            return asked.compareTo(before) < 0 ? time.after(since, before) : Instant.EPOCH;
        }

        Duration length() {
            return time.seen() < change().getEpochSecond() ? before : asked;
        }
    }

    private final Disk disk;
    private final Path folder;
    private final InstantSource clock;
    private volatile Span span =
            new Span(Duration.ZERO, Duration.ZERO, Instant.EPOCH, CountedTime.since(Instant.EPOCH));
    private volatile List<State> oldestFirst;

    Hold(Disk disk, Path folder, InstantSource clock) {
        this.disk = disk;
        this.folder = folder;
        this.clock = clock;
        List<State> states = new ArrayList<>();
        for (Path path : disk.list(folder)) {
            slots(path)
                    .read()
                    .map(Decoder::new)
                    .ifPresentOrElse(
                            in -> {
                                in.version(VERSION, "A hold");
                                if (path.endsWith(TERMS)) {
                                    span = new Span(
                                            Duration.ofSeconds(in.varint()),
                                            Duration.ofSeconds(in.varint()),
                                            in.time(),
                                            CountedTime.read(in));
                                } else {
                                    states.add(new State(Heads.Kept.read(in), in.time()));
                                }
                            },
                            () -> slots(path).destroy());
        }
        states.sort(Comparator.comparing(State::until));
        oldestFirst = List.copyOf(states);
    }

    /** The hold that is in force now. */
    public Duration length() {
        return span.seeing(clock.instant()).length();
    }

    /** A longer hold is in force at once, and a shorter one when the present one has passed. */
    public synchronized void request(Duration wished) {
        watchTheClock();
        Duration asked = Collections.min(List.of(wished, LONGEST));
        if (!asked.equals(span.asked)) {
            Instant now = clock.instant();
            Span present = span.seeing(now);
            save(new Span(
                    asked, present.length(), now, present.length().isZero() ? CountedTime.since(now) : present.time));
        }
    }

    private void watchTheClock() {
        Instant now = clock.instant();
        if (!span.length().isZero() && span.time.isStale(now)) {
            Span next = span.seeing(now);
            // Once a longer hold has run out, no wrong clock is to bring it back.
            save(next.length().equals(next.asked) ? new Span(next.asked, next.asked, now, next.time) : next);
        }
    }

    private void save(Span next) {
        save(
                folder.resolve(TERMS),
                next.time.write(new Encoder()
                        .u8(VERSION)
                        .varint(next.asked.toSeconds())
                        .varint(next.before.toSeconds())
                        .time(next.since)));
        span = next;
    }

    /** When a step that was {@code called} for may be taken. */
    Instant end(Instant called) {
        Span now = span.seeing(clock.instant());
        Instant underTheOld = now.time.after(called, now.before);
        return underTheOld.isBefore(now.change())
                ? underTheOld
                : Collections.max(List.of(now.change(), now.time.after(called, now.asked)));
    }

    boolean hasEnded(Instant time) {
        return length().isZero() || !clock.instant().isBefore(end(time));
    }

    List<State> states() {
        return oldestFirst;
    }

    /** Takes a head that is about to be dropped. */
    synchronized void keep(Heads.Kept head) {
        watchTheClock();
        Duration length = length();
        Instant now = clock.instant();
        boolean isTooSoon = oldestFirst.size() >= DENSE_STATES
                && !Durations.hasPassed(
                        length.dividedBy(DENSE_STATES), oldestFirst.get(oldestFirst.size() - 1).until, now);
        if (!length.isZero() && head.reached() == Coverage.WHOLE && !isTooSoon) {
            Encoder out = new Encoder().u8(VERSION);
            head.write(out);
            save(path(head), out.time(now));
            oldestFirst = Stream.concat(
                            oldestFirst.stream()
                                    .filter(state -> !state.head.root().equals(head.root())),
                            Stream.of(new State(head, now)))
                    .toList();
        }
    }

    /** Destroys the envelopes of the revisions that have been kept long enough. */
    synchronized void release() {
        watchTheClock();
        for (State state : oldestFirst) {
            if (hasEnded(state.until)) {
                slots(path(state.head)).destroy();
                oldestFirst = oldestFirst.stream()
                        .filter(other -> !other.equals(state))
                        .toList();
            }
        }
    }

    static void destroy(Disk disk, Path folder) {
        disk.list(folder).forEach(path -> new SlotFile(disk, path, SLOT_BYTES).destroy());
        disk.delete(folder);
    }

    private void save(Path path, Encoder value) {
        disk.createFolders(folder);
        slots(path).replace(value.toBytes());
    }

    private Path path(Heads.Kept head) {
        return folder.resolve(head.root().id().hex());
    }

    private SlotFile slots(Path path) {
        return new SlotFile(disk, path, SLOT_BYTES);
    }
}

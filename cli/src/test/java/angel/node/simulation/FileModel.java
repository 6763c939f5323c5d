package angel.node.simulation;

import angel.graph.tree.Retention;
import java.time.Duration;
import java.time.Instant;
import java.time.LocalDate;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Set;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/** The files that a household expects on its drive, and the earlier versions that its retention promises. Versions go by their numbers. */
final class FileModel {
    /**
     * A version that was overwritten or deleted.
     *
     * @param from a time by which it was on the drive
     * @param until a time at which it still was
     * @param isDated whether it had that path all the while, by a clock that was right
     */
    record PastVersion(int number, String path, Instant from, Instant until, boolean wasDeleted, boolean isDated) {}

    private record Arrival(Instant time, boolean isDated) {}

    /** All that were ever saved, by number. Copies of the model share it. */
    final List<FileVersion> versions;
    /** Where each version was saved, and what was renamed. Copies of the model share it. */
    final Model names;

    final NavigableMap<String, Integer> present = new TreeMap<>();
    final Map<Integer, PastVersion> history = new TreeMap<>();
    /** Those that each erasure took, by its id. */
    final Map<String, Set<Integer>> erased = new TreeMap<>();

    /** The folders that are backed up, and when each last changed on the owner's disk. */
    final Map<String, Instant> backedUp = new TreeMap<>();
    /** The versions that were deleted there, rather than overwritten. */
    final Set<Integer> deletedInSource = new HashSet<>();

    Retention retention = Retention.DEFAULT;

    private final Map<Integer, Arrival> arrivals = new HashMap<>();
    /** How much older than they are versions may look, after wrong clocks. */
    private Duration clockDoubt = Duration.ZERO;

    FileModel() {
        this(new ArrayList<>(), new Model());
    }

    private FileModel(List<FileVersion> versions, Model names) {
        this.versions = versions;
        this.names = names;
    }

    FileModel copy() {
        FileModel copy = new FileModel(versions, names);
        copy.present.putAll(present);
        copy.history.putAll(history);
        copy.erased.putAll(erased);
        copy.arrivals.putAll(arrivals);
        copy.backedUp.putAll(backedUp);
        copy.retention = retention;
        copy.clockDoubt = clockDoubt;
        return copy;
    }

    /** A version that is about to be saved under a path. */
    FileVersion newVersion(String path, int size, @Nullable FileVersion before) {
        FileVersion version =
                new FileVersion(versions.size(), size, before == null ? versions.size() : before.earlier());
        versions.add(version);
        names.wrote(String.valueOf(version.number()), path);
        return version;
    }

    boolean canBeAt(int number, String path) {
        return names.canBeAt(String.valueOf(number), path);
    }

    /** Puts a version at a path. One that was on the drive before has been moved. */
    void put(String path, int number, Instant now) {
        retire(path, false, now);
        // A file that takes a name soon after its deletion counts as the next version of the deleted one. After a wrong
        // clock, days may look like no time.
        history.replaceAll((key, past) -> past.wasDeleted
                        && past.path.equals(path)
                        && (!hasTrueDates() || past.until.isAfter(now.minus(Duration.ofHours(1))))
                ? new PastVersion(key, path, past.from, past.until, false, past.isDated)
                : past);
        history.remove(number);
        present.put(path, number);
        arrivals.put(number, new Arrival(now, !arrivals.containsKey(number)));
    }

    /** Takes what is at a path into history. */
    void retire(String path, boolean wasDeleted, Instant until) {
        Integer number = present.remove(path);
        if (number != null) {
            Arrival arrival = arrivals.get(number);
            history.put(number, new PastVersion(number, path, arrival.time, until, wasDeleted, arrival.isDated));
        }
    }

    /** Goes on from the files that a merge has left, which may have one version at several paths. */
    void restartFrom(Map<String, Integer> files, Instant now) {
        present.clear();
        present.putAll(files);
        history.keySet().removeAll(files.values());
        files.values().forEach(number -> arrivals.put(number, new Arrival(now, false)));
    }

    /** The present files at or below a path. */
    Map<String, Integer> within(String top) {
        Map<String, Integer> files = new TreeMap<>(present);
        files.keySet().removeIf(path -> !Model.isWithin(path, top));
        return files;
    }

    /** The history below a folder that moves can no longer be asked for by its old paths. */
    void forgetDatesWithin(String top) {
        history.replaceAll((key, past) -> Model.isWithin(past.path, top)
                ? new PastVersion(key, past.path, past.from, past.until, past.wasDeleted, false)
                : past);
    }

    void erase(String id, Set<Integer> numbers) {
        forget(numbers);
        erased.put(id, numbers);
    }

    void forget(Set<Integer> numbers) {
        present.values().removeAll(numbers);
        history.keySet().removeAll(numbers);
    }

    /** A wrong clock blurs the dates, and may have versions expire earlier by as long as it lasted. */
    void doubtClock(Duration span) {
        clockDoubt = clockDoubt.plus(span);
    }

    boolean hasTrueDates() {
        return clockDoubt.isZero();
    }

    /** Gives up the versions that retention no longer promises. */
    void expire(Instant now) {
        history.values().removeIf(past -> !isKept(past, now.plus(clockDoubt)));
    }

    private boolean isKept(PastVersion past, Instant now) {
        if (past.until.isAfter(now.minus(retention.all()))
                || (past.wasDeleted && past.until.isAfter(now.minus(retention.deleted())))) {
            return true;
        }
        LocalDate lastDay = LocalDate.ofInstant(past.until, ZoneOffset.UTC);
        return hasTrueDates()
                && (stoodAtStartOf(lastDay, past, now.minus(retention.daily()))
                        || stoodAtStartOf(lastDay.withDayOfMonth(1), past, now.minus(retention.monthly())));
    }

    private static boolean stoodAtStartOf(LocalDate day, PastVersion past, Instant keptFrom) {
        Instant midnight = day.atStartOfDay(ZoneOffset.UTC).toInstant();
        return midnight.isAfter(past.from) && midnight.isBefore(past.until) && midnight.isAfter(keptFrom);
    }
}

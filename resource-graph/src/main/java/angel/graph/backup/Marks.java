package angel.graph.backup;

import static java.nio.charset.StandardCharsets.UTF_8;

import angel.graph.tree.Amendment;
import angel.graph.tree.Item;
import angel.graph.tree.Metadata;
import java.io.IOException;
import java.time.Duration;
import java.time.Instant;
import java.time.temporal.ChronoField;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.Set;
import java.util.zip.CRC32;
import org.jspecify.annotations.Nullable;

/** The attributes that a backup keeps with each version, and what they tell. {@code docs/backup.md} lists them. */
final class Marks {
    private static final String SEEN = "seen";
    private static final String BY = "by";
    static final String MODE = "mode";
    private static final String TYPE = "type";
    private static final String SYMLINK = "symlink";
    private static final String MOUNT = "mount";
    private static final String OWNER = "owner";
    private static final String LINKED = "linked";
    private static final String CHANGING = "changing";
    private static final String MERGED = "merged";
    private static final String OUTDATED = "outdated";
    private static final String UNSETTLED = "?";
    private static final int SET_USER_OR_GROUP = 06000;

    /** FAT counts in steps of two seconds. Systems that show fractions step with the kernel's tick. */
    private static final Duration COARSE_STEP = Duration.ofSeconds(3);

    private static final Duration FINE_STEP = Duration.ofMillis(50);

    /** For a folder that is made before its local counterpart has been looked at. */
    static final Metadata BARE_FOLDER = new Metadata(null, Map.of(SEEN, ""));

    private Marks() {}

    /** Tells one backup's items from another's. It goes by the target, so that a backup added again knows its own. */
    static String by(Plan plan) {
        CRC32 sum = new CRC32();
        sum.update(LocalNames.normalized(plan.target().toString()).getBytes(UTF_8));
        return compact(sum.getValue());
    }

    static Metadata ofFolder(LocalFile folder, @Nullable Item stored, String by) {
        Map<String, String> marks = common(folder.stat(), identity(folder.stat()), by);
        // An amendment cannot remove an attribute.
        if (folder.isMountPoint() || (stored != null && wasMountPoint(stored))) {
            marks.put(MOUNT, String.valueOf(folder.isMountPoint()));
        }
        return new Metadata(folder.stat().modified(), marks);
    }

    /** The marks of a file or link whose reading begins at {@code now}. */
    static Metadata ofFile(LocalFile file, Instant now, String by) throws IOException {
        Stat stat = file.stat();
        // A write within the same step of the file system's clock would leave no trace, so the next run looks again.
        Duration step = stat.changed().get(ChronoField.NANO_OF_SECOND) % 10_000_000 == 0 ? COARSE_STEP : FINE_STEP;
        boolean settled = Duration.between(stat.changed(), now).abs().compareTo(step) > 0;
        Map<String, String> marks = common(stat, seen(stat) + (settled ? "" : UNSETTLED), by);
        if (stat.kind() == Stat.Kind.LINK) {
            marks.put(TYPE, SYMLINK);
        } else if (stat.links() > 1) {
            marks.put(LINKED, compact(stat.device()));
        }
        if ((stat.mode() & SET_USER_OR_GROUP) != 0) {
            marks.put(OWNER, Stat.owner(file.path()));
        }
        return new Metadata(stat.modified(), marks);
    }

    /** Adds to a file's marks whether it changed while it was read. */
    static Metadata withChangedWhileRead(Metadata marks, boolean changed) {
        Map<String, String> all = new HashMap<>(marks.attributes());
        all.put(CHANGING, String.valueOf(changed));
        return new Metadata(marks.modified(), all);
    }

    static boolean changedWhileRead(Map<String, String> attributes) {
        return Boolean.parseBoolean(attributes.get(CHANGING));
    }

    /** The backup that stored a version, as {@link #by} names it. */
    static Optional<String> storedBy(Metadata version) {
        return Optional.ofNullable(version.attributes().get(BY));
    }

    /** Adds to a file's marks whether it came from another machine's backup, and is yet to be seen in this machine's source. */
    static Metadata withMerged(Metadata marks, boolean isMerged) {
        Map<String, String> all = new HashMap<>(marks.attributes());
        all.put(MERGED, String.valueOf(isMerged));
        return new Metadata(marks.modified(), all);
    }

    static boolean isMerged(Item stored) {
        return Boolean.parseBoolean(stored.attributes().get(MERGED));
    }

    /** Notes on a merged file that a local one is an earlier version of it, which history may not show for long. */
    static Amendment noteOutdated(Stat local) {
        return new Amendment(null, Map.of(OUTDATED, seen(local)), Map.of(), Set.of());
    }

    static boolean isNotedAsOutdated(Item merged, Stat local) {
        return seen(local).equals(merged.attributes().get(OUTDATED));
    }

    static Amendment asAmendment(Metadata marks) {
        return new Amendment(marks.modified(), marks.attributes(), Map.of(), Set.of());
    }

    private static Map<String, String> common(Stat stat, String seen, String by) {
        Map<String, String> marks = new HashMap<>();
        marks.put(SEEN, seen);
        marks.put(BY, by);
        if (Stat.HAS_MODES && stat.kind() != Stat.Kind.LINK) {
            marks.put(MODE, Integer.toOctalString(stat.mode()));
        }
        return marks;
    }

    private static String seen(Stat stat) {
        Instant changed = stat.changed();
        return identity(stat) + "." + compact(changed.getEpochSecond() * 1_000_000_000 + changed.getNano());
    }

    private static String compact(long number) {
        return Long.toUnsignedString(number, Character.MAX_RADIX);
    }

    /** Leaves the device out, whose number can change with each mount. */
    static String identity(Stat stat) {
        return compact(stat.inode());
    }

    /** Empty unless a backup stored the item. */
    static String identity(Item stored) {
        String seen = stored.attributes().getOrDefault(SEEN, "");
        int end = seen.indexOf('.');
        return end < 0 ? seen : seen.substring(0, end);
    }

    static Stat.Kind kind(Item stored) {
        if (stored.isFolder()) {
            return Stat.Kind.FOLDER;
        }
        return SYMLINK.equals(stored.attributes().get(TYPE)) ? Stat.Kind.LINK : Stat.Kind.FILE;
    }

    /** Whether it was put there through the drive or by another backup, and so is not this one's to remove. */
    static boolean isForeign(Item stored, String by) {
        return !stored.attributes().containsKey(SEEN)
                || !stored.attributes().getOrDefault(BY, by).equals(by);
    }

    static boolean wasMountPoint(Item stored) {
        return Boolean.parseBoolean(stored.attributes().get(MOUNT));
    }

    static boolean isSameFile(Item stored, Stat stat) {
        return kind(stored) == stat.kind() && identity(stored).equals(identity(stat));
    }

    /** Whether a restore would give the same kind, size, time and mode. */
    static boolean looksAlike(Item stored, Stat stat) {
        return kind(stored) == stat.kind()
                && (stat.kind() != Stat.Kind.FILE || stored.size() == stat.size())
                && stored.modified().equals(stat.modified())
                && (!Stat.HAS_MODES
                        || stat.kind() == Stat.Kind.LINK
                        || mode(stored).orElse(-1) == stat.mode());
    }

    /** Whether the version was read from this file when it had its present size and time. */
    static boolean isLikelyCopyOf(Item stored, Stat stat) {
        return isSameFile(stored, stat)
                && !changedWhileRead(stored.attributes())
                && stored.size() == stat.size()
                && stored.modified().equals(stat.modified());
    }

    /** Whether there is nothing to read or to note. For a folder, this says nothing of its children. */
    static boolean isCurrent(Item stored, LocalFile local, String by) {
        Stat stat = local.stat();
        return looksAlike(stored, stat)
                && !isMerged(stored)
                && !isForeign(stored, by)
                && (local.isFolder() ? identity(stat) : seen(stat))
                        .equals(stored.attributes().get(SEEN))
                && wasMountPoint(stored) == local.isMountPoint();
    }

    static OptionalInt mode(Item stored) {
        String mode = stored.attributes().get(MODE);
        return mode == null ? OptionalInt.empty() : OptionalInt.of(Integer.parseInt(mode, 8));
    }

    /** The user and group whose rights the file runs with, if it has a bit that says so. */
    static Optional<String> runsAs(Item stored) {
        return Optional.ofNullable(stored.attributes().get(OWNER));
    }

    static int withoutSetUserOrGroup(int mode) {
        return mode & ~SET_USER_OR_GROUP;
    }

    /** Equal for the names of one file with hard links. */
    static Optional<String> linkGroup(Item stored) {
        return Optional.ofNullable(stored.attributes().get(LINKED))
                .map(device -> String.join(
                        " ",
                        device,
                        identity(stored),
                        stored.modified().toString(),
                        mode(stored).toString()));
    }
}

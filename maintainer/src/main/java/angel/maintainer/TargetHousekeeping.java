package angel.maintainer;

import angel.base.Malformed;
import angel.graph.clone.Clone;
import angel.keys.ObjectId;
import angel.keys.OwnerId;
import angel.peer.JsonFile;
import angel.peer.SavedJson;
import java.time.Duration;
import java.time.Instant;

/** Frees space on a target. That rewrites whole packs in a bucket, and a target is seldom open, so it goes by a saved record. */
public record TargetHousekeeping(Parts parts, OwnerId owner, JsonFile<TargetHousekeeping.Last> file) {
    private static final Duration EVERY = Duration.ofDays(7);
    private static final Duration WHEN_NEARLY_FULL = Duration.ofHours(1);
    private static final long GROWTH_BYTES = 64 << 20;

    /** The last collection: its time in seconds since 1970, what it left, and the fingerprint of the last placement trimmed for; and {@link Housekeeping#unsettledSince}. */
    public record Last(long time, long usedBytes, long placement, long unsettledSince) implements SavedJson.Checked {
        @Override
        public void check() {
            SavedJson.requireSeconds(time, unsettledSince);
        }
    }

    public void run() {
        Clone clone = parts.clones().of(owner);
        Last last = read();
        ObjectId placed = Housekeeping.placed(parts, clone);
        long placement = placed == null ? last.placement : clone.placement().fingerprint();
        long unsettledSince = Housekeeping.unsettledSince(parts, clone, placed, last.unsettledSince);
        boolean isDue = parts.hasPassed(EVERY, Instant.ofEpochSecond(last.time))
                || clone.usedBytes() > last.usedBytes + last.usedBytes / 4 + GROWTH_BYTES
                || (clone.freeBytes() < Housekeeping.NEARLY_FULL_BYTES
                        && (clone.usedBytes() != last.usedBytes
                                || parts.hasPassed(WHEN_NEARLY_FULL, Instant.ofEpochSecond(last.time))));
        if (placement != last.placement || (isDue && Housekeeping.mayFree(parts, unsettledSince))) {
            clone.collectGarbage(placed);
            file.write(new Last(parts.now().getEpochSecond(), clone.usedBytes(), placement, unsettledSince));
        } else if (unsettledSince != last.unsettledSince) {
            file.write(new Last(last.time, last.usedBytes, last.placement, unsettledSince));
        }
        // To the end, since the target may not be open again for long.
        boolean hasMore;
        do {
            hasMore = clone.compactIfShortOfRoom();
        } while (hasMore);
        if (!parts.disk().writesInPlace()) {
            clone.mergeSmallPacks();
        }
    }

    private Last read() {
        try {
            return file.read().orElse(new Last(0, 0, 0, 0));
        } catch (Malformed e) {
            return new Last(0, 0, 0, 0);
        }
    }
}

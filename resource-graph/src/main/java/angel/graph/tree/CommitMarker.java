package angel.graph.tree;

import angel.base.Decoder;
import angel.base.Disk;
import angel.base.DiskFile;
import angel.base.Durations;
import angel.base.Encoder;
import angel.base.Failure;
import angel.base.Times;
import angel.keys.Sha256;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.time.InstantSource;
import java.util.Arrays;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Remembers the tick of the last acknowledged change outside the intent log. A log that has lost its end looks like one
 * whose last write was cut short, and only this tells the two apart. The file is written after the log's sync and is not
 * synced itself, so it may lag, but it never names a change that was not durable. Not thread-safe, except for {@link
 * #hasRecentLoss}.
 */
final class CommitMarker implements AutoCloseable {
    private static final Logger LOG = LoggerFactory.getLogger(CommitMarker.class);
    private static final int VERSION = 1;
    private static final int FIELD_BYTES = 1 + 2 * Long.BYTES;
    private static final Duration REPORTED_FOR = Duration.ofDays(7);
    private static final long NEVER = -1;

    private final Disk disk;
    private final Path path;
    private final InstantSource clock;
    private @Nullable DiskFile file;
    private long acknowledged;
    private volatile long lossFoundSeconds = NEVER;

    CommitMarker(Tree.Parts parts) {
        this.disk = parts.disk();
        this.path = parts.home().resolve("store/last-commit");
        this.clock = parts.clock();
    }

    /**
     * Compares the saved tick with what a replay has brought back.
     *
     * @param hasGaps whether the replay passed over a damaged record
     */
    void checkReplay(long replayedUntil, boolean hasGaps) {
        load();
        if (hasGaps || replayedUntil < acknowledged) {
            LOG.warn("The intent log was damaged or cut short, and changes that were acknowledged are lost.");
            lossFoundSeconds = Times.seconds(clock.instant());
            save(replayedUntil);
        } else if (lossFoundSeconds != NEVER && !hasRecentLoss()) {
            lossFoundSeconds = NEVER;
        }
    }

    boolean hasRecentLoss() {
        long found = lossFoundSeconds;
        return found != NEVER && !Durations.hasPassed(REPORTED_FOR, Instant.ofEpochSecond(found), clock.instant());
    }

    /** Never fails: the change is durable already. */
    void save(long tick) {
        acknowledged = tick;
        byte[] fields =
                new Encoder().u8(VERSION).i64(tick).i64(lossFoundSeconds).toBytes();
        try {
            if (file == null) {
                file = disk.open(path);
            }
            file.write(0, new Encoder().raw(fields).raw(Sha256.of(fields)).toBytes());
        } catch (Failure e) {
            LOG.debug("The time of the last change was not saved.", e);
        }
    }

    /** For a home whose tree begins anew. */
    void delete() {
        disk.delete(path);
    }

    private void load() {
        byte[] saved;
        try {
            saved = Arrays.copyOf(disk.exists(path) ? disk.readAll(path) : new byte[0], FIELD_BYTES + Sha256.BYTES);
        } catch (Failure e) {
            LOG.debug("The time of the last change cannot be read.", e);
            return;
        }
        Decoder in = new Decoder(saved);
        if (in.u8() == VERSION
                && Arrays.equals(
                        Sha256.of(saved, 0, FIELD_BYTES), Arrays.copyOfRange(saved, FIELD_BYTES, saved.length))) {
            acknowledged = in.i64();
            lossFoundSeconds = in.i64();
        }
    }

    @Override
    public void close() {
        DiskFile opened = file;
        file = null;
        if (opened != null) {
            opened.close();
        }
    }
}

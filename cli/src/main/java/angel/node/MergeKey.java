package angel.node;

import angel.base.Decoder;
import angel.base.Durations;
import angel.base.Encoder;
import angel.keys.SlotFile;
import angel.keys.secret.RecoveryKey;
import java.time.Duration;
import java.time.Instant;
import java.time.InstantSource;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * The recovery key, kept for a while after a recovery or an {@code angel merge}. A friend who was away may turn up with
 * a newer revision, and only this key opens that. It lives in overwritten slots, and is destroyed as soon as it can be.
 */
final class MergeKey {
    private static final int VERSION = 1;
    private static final int SLOT_BYTES = 128;
    private static final Duration AT_MOST = Duration.ofDays(90);

    private record Kept(RecoveryKey key, Instant since) {}

    private final SlotFile file;
    private final InstantSource clock;
    private @Nullable Kept kept;

    MergeKey(Home home, InstantSource clock) {
        this.file = new SlotFile(home.disk(), home.path().resolve("keys/merge"), SLOT_BYTES);
        this.clock = clock;
        this.kept = file.read().map(MergeKey::parse).orElse(null);
    }

    private static @Nullable Kept parse(byte[] bytes) {
        Decoder in = new Decoder(bytes);
        in.version(VERSION, "The key for merging");
        return in.bool() ? new Kept(RecoveryKey.read(in), Instant.ofEpochSecond(in.i64())) : null;
    }

    synchronized void keep(RecoveryKey key) {
        Kept next = new Kept(key, clock.instant());
        Encoder out = new Encoder().u8(VERSION).bool(true);
        key.write(out);
        file.replace(out.i64(next.since.getEpochSecond()).toBytes());
        kept = next;
    }

    synchronized Optional<RecoveryKey> get() {
        if (kept != null && Durations.hasPassed(AT_MOST, kept.since, clock.instant())) {
            destroy();
        }
        return Optional.ofNullable(kept).map(Kept::key);
    }

    synchronized void destroy() {
        if (kept != null) {
            file.replace(new Encoder().u8(VERSION).bool(false).toBytes());
            kept = null;
        }
    }
}

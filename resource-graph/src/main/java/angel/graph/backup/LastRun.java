package angel.graph.backup;

import angel.base.Decoder;
import angel.base.Encoder;
import java.time.Instant;
import org.jspecify.annotations.Nullable;

/**
 * How a backup's latest run ended. It holds no name.
 *
 * @param succeeded when the last run ended that went through the whole source, be it with files skipped
 */
public record LastRun(
        Instant ended, boolean failed, @Nullable Instant succeeded, long files, long skipped) {
    void write(Encoder out) {
        out.i64(ended.toEpochMilli()).bool(failed).bool(succeeded != null);
        if (succeeded != null) {
            out.i64(succeeded.toEpochMilli());
        }
        out.varint(files).varint(skipped);
    }

    static LastRun read(Decoder in) {
        return new LastRun(
                Instant.ofEpochMilli(in.i64()),
                in.bool(),
                in.bool() ? Instant.ofEpochMilli(in.i64()) : null,
                in.varint(),
                in.varint());
    }
}

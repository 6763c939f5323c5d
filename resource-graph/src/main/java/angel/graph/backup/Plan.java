package angel.graph.backup;

import angel.base.Decoder;
import angel.base.Encoder;
import angel.graph.tree.TreePath;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.time.Duration;
import java.time.Instant;
import java.util.List;

/**
 * One folder that is backed up.
 *
 * @param id random, so that it can stand for the plan outside the tree
 * @param source an absolute local path, as {@link LocalNames} spells it
 */
public record Plan(long id, Instant added, String source, TreePath target, Duration every, List<String> excludes) {
    void write(Encoder out) {
        out.i64(id).i64(added.toEpochMilli()).text(source).text(target.toString());
        out.varint(every.toSeconds()).varint(excludes.size());
        excludes.forEach(out::text);
    }

    static Plan read(Decoder in) {
        return new Plan(
                in.i64(),
                Instant.ofEpochMilli(in.i64()),
                in.text(),
                TreePath.parse(in.text()),
                Duration.ofSeconds(in.count(Integer.MAX_VALUE)),
                in.list(in.remaining(), in::text));
    }

    /** Whether the source is that local folder, under this path or another. */
    public boolean hasSource(String folder) {
        try {
            return source.equals(folder) || Files.isSameFile(LocalNames.path(source), LocalNames.path(folder));
        } catch (IOException | InvalidPathException e) {
            return false;
        }
    }

    /** The id as routes and alerts spell it. */
    public String shownId() {
        return Long.toHexString(id);
    }

    public String shownSource() {
        return LocalNames.shown(source);
    }

    public String shownTarget() {
        return LocalNames.shown(target.toString());
    }
}

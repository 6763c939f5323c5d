package angel.graph.tree;

import java.time.Instant;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * One line of a path's history.
 *
 * @param time from when on it was there, which is the time to ask for to get it back
 * @param size a file's bytes; for a folder, 0
 * @param deleted when it went, if nothing took its place
 * @param attributes those of a file's version; for a folder, none
 */
public record Revision(
        Instant time, long size, boolean isFolder, @Nullable Instant deleted, Map<String, String> attributes) {}

package angel.admin;

import angel.base.Sizes;
import angel.base.Texts;
import angel.graph.tree.Snapshot;
import angel.graph.tree.Tree;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.Collectors;

/**
 * The files that were written after some revision.
 *
 * @param files how many, or {@code limit} if there are more
 * @param paths the first of them
 */
public record Uncovered(long files, long bytes, boolean more, List<String> paths) {
    private static final int NAMED = 3;

    public static Uncovered since(Tree tree, Instant covered, int limit) {
        List<String> paths = new ArrayList<>();
        AtomicLong bytes = new AtomicLong();
        AtomicBoolean more = new AtomicBoolean();
        try (Snapshot now = tree.snapshot()) {
            now.forEachWrittenAfter(covered, (path, file) -> {
                more.set(paths.size() == limit);
                if (!more.get()) {
                    paths.add(path.toString());
                    bytes.addAndGet(file.size());
                }
                return !more.get();
            });
        }
        return new Uncovered(paths.size(), bytes.get(), more.get(), paths);
    }

    /** Such as "2 files (3 MiB): /a, /b". */
    public String inWords() {
        String names = paths.stream()
                .limit(NAMED)
                .map(path -> Texts.printable(path, 120))
                .collect(Collectors.joining(", "));
        return String.format(
                Locale.ROOT,
                "%s%,d %s (%s): %s%s",
                more ? "over " : "",
                files,
                files == 1 ? "file" : "files",
                Sizes.format(bytes),
                names,
                files > NAMED ? " and others" : "");
    }
}

package angel.node.simulation;

import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;

/** What one owner did to their files, on whichever machine. No two writes have the same text. */
final class Model {
    private record Rename(String from, String to) {}

    private final Map<String, String> firstPaths = new HashMap<>();
    private final Set<Rename> renames = new HashSet<>();
    private final Set<String> displaced = new HashSet<>();

    void wrote(String text, String path) {
        firstPaths.put(text, withoutConflictLabel(path));
    }

    void renamed(String from, String to) {
        renames.add(new Rename(withoutConflictLabel(from), withoutConflictLabel(to)));
    }

    /** It was overwritten or deleted, so history is a right place for it. */
    void displaced(String text) {
        displaced.add(text);
    }

    boolean wasDisplaced(String text) {
        return displaced.contains(text);
    }

    /** Whether a text was written at a path, or at one that the owner's moves lead there from, on any branch. */
    boolean canBeAt(String text, String path) {
        Set<String> reached = new HashSet<>();
        Deque<String> pending =
                new ArrayDeque<>(Stream.ofNullable(firstPaths.get(text)).toList());
        for (String next = pending.poll(); next != null; next = pending.poll()) {
            if (reached.add(next)) {
                for (Rename rename : renames) {
                    if (isWithin(next, rename.from)) {
                        pending.add(rename.to + next.substring(rename.from.length()));
                    }
                }
            }
        }
        return reached.contains(withoutConflictLabel(path));
    }

    static boolean isWithin(String path, String top) {
        return path.equals(top) || path.startsWith(top.endsWith("/") ? top : top + "/");
    }

    static String withoutConflictLabel(String path) {
        return path.contains("(") ? path.replaceAll(" \\(conflict [^)]*\\)", "") : path;
    }
}

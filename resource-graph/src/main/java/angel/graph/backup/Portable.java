package angel.graph.backup;

import angel.graph.tree.Item;
import java.util.Map;

/** What of a backup's marks may pass between owners. A link or a set-user bit of another's could reach beyond a restore's folder. */
public final class Portable {
    private static final int RUNS_FOR_OWNER = 0100;

    private Portable() {}

    public static boolean isLink(Item item) {
        return Marks.kind(item) == Stat.Kind.LINK;
    }

    public static boolean isProgram(Item item) {
        return !item.isFolder() && (Marks.mode(item).orElse(0) & RUNS_FOR_OWNER) != 0;
    }

    public static Map<String, String> attributes(boolean isProgram) {
        return isProgram ? Map.of(Marks.MODE, "755") : Map.of();
    }
}

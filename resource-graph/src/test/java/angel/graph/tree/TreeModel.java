package angel.graph.tree;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableMap;
import java.util.Random;
import java.util.SortedMap;
import java.util.TreeMap;

/** A tree as a plain map of paths, and random changes made to both it and a real one. */
final class TreeModel {
    private final Random random;
    private final NavigableMap<String, String> paths = new TreeMap<>();
    private int writes;

    TreeModel(Random random) {
        this.random = random;
    }

    /** The same tree, to go its own way. No text that it writes is one that this writes. */
    TreeModel fork(Random other) {
        TreeModel fork = new TreeModel(other);
        fork.paths.putAll(paths);
        fork.writes = 1_000_000;
        return fork;
    }

    SortedMap<String, String> now() {
        return new TreeMap<>(paths);
    }

    void step(TestTree t) {
        String target = newPath();
        String source = paths.isEmpty() ? null : List.copyOf(paths.keySet()).get(random.nextInt(paths.size()));
        boolean apart =
                source != null && !(source + "/").startsWith(target + "/") && !(target + "/").startsWith(source + "/");
        int roll = random.nextInt(10);
        if (roll < 4 && !"/".equals(paths.get(target))) {
            String text = "text " + writes++ + ".".repeat(random.nextInt(50));
            t.put(target, text);
            paths.put(target, text);
        } else if (roll < 6 && !paths.containsKey(target)) {
            t.mkdir(target);
            paths.put(target, "/");
        } else if (roll == 6 && source != null) {
            t.delete(source);
            remove(source);
        } else if (roll > 6 && apart) {
            Map<String, String> taken = subtree(source);
            if (roll == 7) {
                t.tree().copy(TreePath.parse(source), TreePath.parse(target), true, true, Precondition.NONE);
            } else {
                t.move(source, target);
                remove(source);
            }
            remove(target);
            taken.forEach((path, text) -> paths.put(target + path.substring(source.length()), text));
        }
    }

    private String newPath() {
        List<String> folders = new ArrayList<>(List.of(""));
        paths.forEach((path, text) -> {
            if (text.equals("/")) {
                folders.add(path);
            }
        });
        return folders.get(random.nextInt(folders.size())) + "/" + (char) ('a' + random.nextInt(6));
    }

    private Map<String, String> subtree(String top) {
        Map<String, String> below = new HashMap<>(paths.subMap(top + "/", top + "0"));
        if (paths.containsKey(top)) {
            below.put(top, paths.get(top));
        }
        return below;
    }

    void remove(String top) {
        paths.keySet().removeAll(subtree(top).keySet());
    }
}

package angel.node.simulation;

import static java.nio.charset.StandardCharsets.UTF_8;

import angel.base.Failure;
import angel.graph.tree.Metadata;
import angel.graph.tree.Precondition;
import angel.graph.tree.Snapshot;
import angel.graph.tree.Tree;
import angel.graph.tree.TreePath;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;

/** An owner's work on their files, each change checked against what it should have done. */
final class Edits {
    private static final List<String> FOLDERS = List.of("/d", "/e");
    private static final List<String> NAMES = List.of("/x", "/y", "/z");

    private final World world;
    private final Map<Member, String> lastPaths = new HashMap<>();
    private int writes;

    Edits(World world) {
        this.world = world;
    }

    void makeOne(Machine machine) {
        Tree tree = machine.node().tree();
        Map<String, String> before = machine.member.archive.filesIn(tree);
        Map<String, String> expected = new TreeMap<>(before);
        try {
            if (before.isEmpty() || world.chance(65)) {
                write(machine, expected);
            } else if (world.chance(55)) {
                move(machine, fileOrItsFolder(before), expected);
            } else {
                String path = fileOrItsFolder(before);
                tree.delete(TreePath.parse(path), Precondition.NONE);
                takeOut(path, expected).values().forEach(machine.member.model::displaced);
                world.journal.count(Event.DELETE, machine + " " + path);
            }
        } catch (Failure e) {
            world.journal.note(machine + " refuses a change: " + e.getMessage());
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        if (!machine.member.archive.filesIn(tree).equals(expected)) {
            throw world.journal.fail(
                    "(b) a change did something else than it should: %s is not %s".formatted(machine, expected));
        }
    }

    private void write(Machine machine, Map<String, String> expected) throws IOException {
        // Often the same file again, so that two branches come to conflict.
        String last = lastPaths.get(machine.member);
        String path =
                last != null && world.chance(45) ? last : newPath(machine.node().tree());
        lastPaths.put(machine.member, path);
        String text = machine.member.name + ++writes;
        machine.node()
                .tree()
                .write(
                        TreePath.parse(path),
                        new ByteArrayInputStream(text.getBytes(UTF_8)),
                        Metadata.NONE,
                        Precondition.NONE);
        machine.member.model.wrote(text, path);
        Optional.ofNullable(expected.put(path, text)).ifPresent(machine.member.model::displaced);
        world.journal.count(Event.WRITE, machine + " " + path + "=" + text);
    }

    private void move(Machine machine, String from, Map<String, String> expected) {
        boolean isFile = expected.containsKey(from);
        String to = isFile ? newPath(machine.node().tree()) : world.pick(FOLDERS);
        machine.node().tree().move(TreePath.parse(from), TreePath.parse(to), isFile, Precondition.NONE);
        machine.member.model.renamed(from, to);
        takeOut(to, expected).values().forEach(machine.member.model::displaced);
        takeOut(from, expected).forEach((path, text) -> expected.put(to + path.substring(from.length()), text));
        world.journal.count(Event.MOVE, machine + " " + from + " to " + to);
    }

    private static Map<String, String> takeOut(String top, Map<String, String> files) {
        Map<String, String> taken = new TreeMap<>(files);
        taken.keySet().removeIf(path -> !Model.isWithin(path, top));
        files.keySet().removeAll(taken.keySet());
        return taken;
    }

    private String fileOrItsFolder(Map<String, String> files) {
        String file = world.pick(List.copyOf(files.keySet()));
        return file.lastIndexOf('/') > 0 && world.chance(35) ? file.substring(0, file.lastIndexOf('/')) : file;
    }

    private String newPath(Tree tree) {
        String folder = world.chance(50) ? "" : world.pick(FOLDERS);
        try (Snapshot now = tree.snapshot()) {
            if (!folder.isEmpty() && now.find(TreePath.parse(folder)).isEmpty()) {
                tree.createFolder(TreePath.parse(folder), Precondition.NONE);
            }
        }
        return folder + world.pick(NAMES);
    }
}

package angel.graph.tree;

import static java.nio.charset.StandardCharsets.UTF_8;

import angel.base.TestClock;
import angel.graph.clone.Clone;
import angel.graph.clone.Clones;
import angel.graph.clone.ObjectSource;
import angel.graph.clone.Pin;
import angel.keys.Envelope;
import angel.keys.secret.EraKey;
import angel.keys.secret.NodeKeys;
import angel.keys.secret.Phrase;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Map;
import java.util.Random;
import java.util.SortedMap;
import java.util.SplittableRandom;
import java.util.TreeMap;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;

/** A real tree in a folder, with its keys drawn from a seed. */
public final class TestTree implements AutoCloseable {
    private final Path home;
    private final Random random;
    private final Phrase phrase;
    private final NodeKeys keys;
    private final FaultyDisk disk = new FaultyDisk();
    private final TestClock clock;
    private volatile ObjectSource friends = ObjectSource.NONE;
    private Clones clones;
    private Tree tree;

    public TestTree(Path home, long seed) {
        this.home = home;
        this.random = new Random(seed);
        this.clock = new TestClock();
        this.phrase = Phrase.random(random);
        this.keys = NodeKeys.certify(phrase, 1, random);
        this.clones = new Clones(disk, home, clock);
        this.tree = Tree.create(parts());
    }

    private TestTree(TestTree original, Path home) {
        this.home = home;
        this.random = new Random(original.random.nextLong());
        this.clock = original.clock;
        this.phrase = original.phrase;
        this.keys = original.keys;
        this.clones = new Clones(disk, home, clock);
        this.tree = Tree.open(parts());
    }

    Tree.Parts parts() {
        return new Tree.Parts(disk, home, keys, own(), (refs, sink) -> friends.fetch(refs, sink), clock, random);
    }

    /** Opens a copy of the home as it is this instant, which is what a killed process leaves behind. */
    public TestTree crashInto(Path copy) {
        try (Stream<Path> files = Files.walk(home)) {
            for (Path file : files.toList()) {
                Files.copy(file, copy.resolve(home.relativize(file).toString()));
            }
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        return new TestTree(this, copy);
    }

    public void reopen() {
        reopen(() -> {});
    }

    public void reopen(Runnable whileClosed) {
        close();
        whileClosed.run();
        clones = new Clones(disk, home, clock);
        tree = Tree.open(parts());
    }

    public Tree tree() {
        return tree;
    }

    public Path home() {
        return home;
    }

    public Phrase phrase() {
        return phrase;
    }

    public NodeKeys keys() {
        return keys;
    }

    public Clones clones() {
        return clones;
    }

    public Clone own() {
        return clones.of(keys.owner());
    }

    public FaultyDisk disk() {
        return disk;
    }

    public TestClock clock() {
        return clock;
    }

    public void setFriends(ObjectSource source) {
        friends = source;
    }

    public byte[] noise(int length) {
        byte[] bytes = new byte[length];
        new SplittableRandom(random.nextLong()).nextBytes(bytes);
        return bytes;
    }

    public void put(String path, String text) {
        put(path, text.getBytes(UTF_8));
    }

    public void put(String path, byte[] content) {
        try {
            tree.write(TreePath.parse(path), new ByteArrayInputStream(content), Metadata.NONE, Precondition.NONE);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    public void mkdir(String path) {
        tree.createFolder(TreePath.parse(path), Precondition.NONE);
    }

    public void delete(String path) {
        tree.delete(TreePath.parse(path), Precondition.NONE);
    }

    public void move(String from, String to) {
        tree.move(TreePath.parse(from), TreePath.parse(to), true, Precondition.NONE);
    }

    public byte[] get(String path) {
        try (Snapshot snapshot = tree.snapshot()) {
            return read(snapshot, snapshot.find(TreePath.parse(path)).orElseThrow());
        }
    }

    public String text(String path) {
        return new String(get(path), UTF_8);
    }

    /** Every path, with a file's text or "/" for a folder. */
    public SortedMap<String, String> everything() {
        try (Snapshot snapshot = tree.snapshot()) {
            return everything(snapshot);
        }
    }

    public static SortedMap<String, String> everything(Snapshot snapshot) {
        SortedMap<String, String> found = new TreeMap<>();
        collect(snapshot, snapshot.top(), "", found);
        return found;
    }

    private static void collect(Snapshot snapshot, Item folder, String prefix, Map<String, String> into) {
        for (Item item : snapshot.list(folder)) {
            String path = prefix + "/" + item.name();
            into.put(path, item.isFolder() ? "/" : new String(read(snapshot, item), StandardCharsets.ISO_8859_1));
            if (item.isFolder()) {
                collect(snapshot, item, path, into);
            }
        }
    }

    public static byte[] read(Snapshot snapshot, Item file) {
        try (InputStream in = snapshot.open(file, 0)) {
            return in.readAllBytes();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    /** Merges in another life of the same tree. */
    Merged merge(TestTree other) {
        other.tree().endEpoch();
        Envelope head = other.own().newest().orElseThrow();
        Pin pin = own().pin();
        try (pin) {
            other.own()
                    .inventory(head.root())
                    .orElseThrow()
                    .forEach(ref -> own().add(other.own().read(ref.id()).orElseThrow()));
            return tree().mending()
                    .open(
                            own().read(head.root()).orElseThrow(),
                            phrase().recoveryKey().open(head, EraKey.FIRST))
                    .mergeFiles(false, UnaryOperator.identity());
        }
    }

    @Override
    public void close() {
        tree.close();
        clones.close();
    }
}

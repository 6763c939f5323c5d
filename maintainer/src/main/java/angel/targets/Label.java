package angel.targets;

import angel.base.Disk;
import angel.base.Failure;
import angel.base.Malformed;
import angel.graph.clone.Clones;
import angel.keys.DeviceKey;
import angel.keys.OwnerId;
import angel.peer.JsonFile;
import angel.peer.SavedJson;
import java.nio.file.Path;
import java.util.HexFormat;
import java.util.Optional;
import java.util.random.RandomGenerator;
import java.util.regex.Pattern;

/**
 * The file that makes a folder or a prefix a target, and tells it from any other in the same place.
 *
 * @param seed of the target's own key, in hex
 * @param owner whose clone it is for
 */
record Label(String seed, String owner) implements SavedJson.Checked {
    private static final String FILE = Clones.TARGET_LABEL;
    private static final int SEED_BYTES = 32;
    /** What systems put on a disk by themselves. */
    private static final Pattern HARMLESS =
            Pattern.compile("\\..*|lost\\+found|System Volume Information|\\$RECYCLE\\.BIN|" + FILE + ".*");

    @Override
    public void check() {
        SavedJson.require(seed.matches("[0-9a-f]{64}") && owner.matches("[0-9a-f]{64}"));
    }

    static Optional<Label> read(Disk disk, Path root) {
        try {
            return file(disk, root).read();
        } catch (Malformed e) {
            throw new Failure(
                    "The file %s there is damaged: empty the place, and add it as a new target. 'angel recover' reads a folder without that file."
                            .formatted(FILE),
                    e);
        }
    }

    /** Throws unless the place is empty. */
    static Label create(Disk disk, Path root, Site site, OwnerId owner, RandomGenerator random) {
        if (!disk.list(root).stream()
                .allMatch(child ->
                        HARMLESS.matcher(child.getFileName().toString()).matches())) {
            throw new Failure("%s holds other files: give a new folder in it, such as %s/angel."
                    .formatted(site.place(), site.place()));
        }
        byte[] seed = new byte[SEED_BYTES];
        random.nextBytes(seed);
        Label label = new Label(HexFormat.of().formatHex(seed), owner.hex());
        disk.createFolders(root);
        file(disk, root).write(label);
        return label;
    }

    static boolean isIn(Disk disk, Path root) {
        return disk.exists(root.resolve(FILE));
    }

    private static JsonFile<Label> file(Disk disk, Path root) {
        return new JsonFile<>(disk, root.resolve(FILE), Label.class);
    }

    DeviceKey key() {
        return DeviceKey.standalone(HexFormat.of().parseHex(seed));
    }
}

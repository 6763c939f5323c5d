package angel.node;

import static java.nio.charset.StandardCharsets.UTF_8;

import angel.base.Disk;
import angel.base.DiskFull;
import angel.base.Failure;
import angel.base.FormatMark;
import angel.base.Malformed;
import angel.keys.secret.NodeKeys;
import angel.peer.JsonFile;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.random.RandomGenerator;
import java.util.stream.Stream;

/** The folder in which a node keeps everything, and the small files at its top. */
public final class Home {
    private static final String SECRET_LETTERS = "abcdefghjkmnpqrstuvwxyz23456789";
    /** About 128 bits. */
    private static final int SECRET_LENGTH = 26;

    /** A shorter secret without a line end is the stump of one, rather than the user's choice. */
    private static final int SHORTEST_CHOSEN = 6;

    private static final int SHORTEST_SAFE = 12;
    private static final List<DamagedFiles.Kind> SECRETS =
            List.of(DamagedFiles.Kind.DRIVE_PASSWORD, DamagedFiles.Kind.ADMIN_TOKEN, DamagedFiles.Kind.METRICS_TOKEN);

    /** What may lie in a home that still counts as empty. */
    private static final Set<String> HARMLESS = Set.of("lock", "logs", "lost+found", ".DS_Store", Recovery.WORK_FOLDER);

    /** How far a home has got. */
    public enum Stage {
        EMPTY,
        /** A set-up was cut short before the phrase was shown. Nothing in it matters. */
        HALF_SET_UP,
        HALF_RECOVERED,
        READY
    }

    private final Path path;
    private final Disk disk;

    public Home(Path path, Disk disk) {
        this.path = path.toAbsolutePath().normalize();
        this.disk = disk;
    }

    /** {@code ANGEL_HOME}, else the platform's folder for a program's data. */
    public static Path defaultPath(Map<String, String> environment) {
        Function<String, Optional<Path>> variable = name -> Optional.ofNullable(environment.get(name))
                .filter(value -> !value.isBlank())
                .map(Path::of);
        Path user = variable.apply("HOME").orElse(Path.of(System.getProperty("user.home")));
        return variable.apply("ANGEL_HOME").orElseGet(() -> switch (Platform.current()) {
            case WINDOWS -> variable.apply("LOCALAPPDATA").orElse(user).resolve("Angel");
            case MAC -> user.resolve("Library/Application Support/Angel");
            case UNIX ->
                variable.apply("XDG_DATA_HOME")
                        .orElse(user.resolve(".local/share"))
                        .resolve("angel");
        });
    }

    public Path path() {
        return path;
    }

    Disk disk() {
        return disk;
    }

    /** Refuses a folder that holds something else or a newer format, which Angel must not take over. */
    public Stage stage() {
        FormatMark.requireKnown(disk, path);
        if (disk.exists(keysFile())) {
            return Stage.READY;
        } else if (disk.exists(marker(Stage.HALF_RECOVERED)) || disk.exists(path.resolve(Makeover.FOLDER))) {
            return Stage.HALF_RECOVERED;
        } else if (disk.exists(marker(Stage.HALF_SET_UP))) {
            return Stage.HALF_SET_UP;
        } else if (disk.exists(path.resolve("store/packs"))) {
            throw new Failure("%s is missing, so this home cannot be opened: run 'angel recover' with an empty home."
                    .formatted(keysFile()));
        } else if (!disk.list(path).stream()
                .allMatch(child -> HARMLESS.contains(child.getFileName().toString()))) {
            throw new Failure(
                    "%s holds other files and is not an Angel home: choose an empty or new folder with --home."
                            .formatted(path));
        }
        return Stage.EMPTY;
    }

    public void requireReady() {
        Stage stage = stage();
        if (stage == Stage.HALF_RECOVERED) {
            throw new Failure("The recovery into %s did not finish: run 'angel recover' again.".formatted(path));
        } else if (stage != Stage.READY) {
            throw new Failure(
                    "There is no Angel in %s yet: run 'angel serve' or 'angel init' to begin, or 'angel recover' to get your files back."
                            .formatted(path));
        }
    }

    /** Marks the home as being filled, and clears the keys that an earlier try left. */
    void begin(Stage stage) {
        disk.open(marker(stage)).close();
        disk.delete(path.resolve("friends.json"));
        new UnseenPhrase(this).destroy();
        disk.delete(path.resolve("keys/era"));
        new EarlierEraKeys(this).destroy();
        Stream.of("keys/escrow", "store/intents")
                .flatMap(folder -> disk.list(path.resolve(folder)).stream())
                .forEach(disk::delete);
    }

    /** The last step of a set-up or a recovery. */
    void finish(NodeKeys keys) {
        disk.replace(keysFile(), keys.toBytes());
        clearMarks();
    }

    void clearMarks() {
        disk.delete(marker(Stage.HALF_SET_UP));
        disk.delete(marker(Stage.HALF_RECOVERED));
    }

    NodeKeys keys() {
        try {
            return NodeKeys.parse(disk.readAll(keysFile()));
        } catch (Malformed e) {
            throw new Failure(
                    "Cannot read %s. %s To get your files back, run 'angel recover' with an empty home."
                            .formatted(keysFile(), e.getMessage()),
                    e);
        }
    }

    JsonFile<Listening> lastListening() {
        return new JsonFile<>(disk, path.resolve("listening.json"), Listening.class);
    }

    String drivePassword(RandomGenerator random) {
        return secret(DamagedFiles.Kind.DRIVE_PASSWORD, random);
    }

    String adminToken(RandomGenerator random) {
        return secret(DamagedFiles.Kind.ADMIN_TOKEN, random);
    }

    String metricsToken(RandomGenerator random) {
        try {
            return secret(DamagedFiles.Kind.METRICS_TOKEN, random);
        } catch (DiskFull e) {
            // The node must start all the same.
            return "";
        }
    }

    public String adminToken() {
        return readSecret(DamagedFiles.Kind.ADMIN_TOKEN).trim();
    }

    /** Made on first use, so deleting its file is the way to change it. */
    private String secret(DamagedFiles.Kind kind, RandomGenerator random) {
        Path file = damagedFiles().file(kind);
        if (!isSound(readSecret(kind))) {
            if (disk.exists(file)) {
                damagedFiles().setAside(kind);
            }
            StringBuilder secret = new StringBuilder();
            random.ints(SECRET_LENGTH, 0, SECRET_LETTERS.length())
                    .forEach(index -> secret.append(SECRET_LETTERS.charAt(index)));
            disk.replace(file, (secret + "\n").getBytes(UTF_8));
        }
        return readSecret(kind).trim();
    }

    /** Other characters could not be sent in a header. */
    private static boolean isSound(String text) {
        return text.trim().matches("[ -~]+") && (text.trim().length() >= SHORTEST_CHOSEN || text.endsWith("\n"));
    }

    private String readSecret(DamagedFiles.Kind kind) {
        Path file = damagedFiles().file(kind);
        return disk.exists(file) ? new String(disk.readAll(file), UTF_8) : "";
    }

    DamagedFiles damagedFiles() {
        return new DamagedFiles(disk, path);
    }

    /** About small files that were damaged, and secrets that are short enough to guess. */
    List<String> warnings() {
        return Stream.concat(
                        damagedFiles().warnings().stream(), SECRETS.stream().flatMap(kind -> weakness(kind).stream()))
                .toList();
    }

    private Optional<String> weakness(DamagedFiles.Kind kind) {
        try {
            int length = readSecret(kind).trim().length();
            return length == 0 || length >= SHORTEST_SAFE
                    ? Optional.empty()
                    : Optional.of(
                            "%s has under %d characters, and could be guessed: delete it and restart Angel to get a new one."
                                    .formatted(damagedFiles().file(kind), SHORTEST_SAFE));
        } catch (Failure e) {
            return Optional.of(String.valueOf(e.getMessage()));
        }
    }

    private Path keysFile() {
        return path.resolve("keys/node");
    }

    private Path marker(Stage stage) {
        return path.resolve(stage == Stage.HALF_RECOVERED ? "recovering" : "setting-up");
    }
}

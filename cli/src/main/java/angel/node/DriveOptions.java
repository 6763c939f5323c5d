package angel.node;

import angel.peer.JsonFile;
import java.nio.file.Path;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * How clients reach the drive. The last run's are remembered, for {@code angel drive}.
 *
 * @param own the user's certificate; with HTTPS and none, the node makes one
 * @param hosts the names, beside those of loopback, by which clients may call the drive
 */
public record DriveOptions(boolean https, @Nullable PemFiles own, List<String> hosts) {
    private static final DriveOptions DEFAULT = new DriveOptions(false, null, List.of());

    /** Absolute paths. */
    public record PemFiles(String certificate, String key) {}

    static DriveOptions last(Home home) {
        return file(home).readHint().orElse(DEFAULT);
    }

    /** Writes only what differs, so that a node can start on a full disk. */
    void remember(Home home) {
        boolean isSaved = file(home)
                .readHint()
                .map(this::equals)
                .orElseGet(() -> equals(DEFAULT) && !home.disk().exists(path(home)));
        if (!isSaved) {
            file(home).write(this);
        }
    }

    /** The user's own certificate is for a name of theirs, if they gave one. */
    String url(int port) {
        String host = own == null || hosts.isEmpty() ? "127.0.0.1" : hosts.get(0);
        return "%s://%s:%s/".formatted(https ? "https" : "http", host, port);
    }

    private static JsonFile<DriveOptions> file(Home home) {
        return new JsonFile<>(home.disk(), path(home), DriveOptions.class);
    }

    private static Path path(Home home) {
        return home.path().resolve("drive.json");
    }
}

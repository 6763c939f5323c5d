package angel.node;

import angel.peer.JsonFile;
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
        return file(home).read().orElse(DEFAULT);
    }

    /** Writes only what differs, so that a node can start on a full disk. */
    void remember(Home home) {
        if (!equals(last(home))) {
            file(home).write(this);
        }
    }

    /** The user's own certificate is for a name of theirs, if they gave one. */
    String url(int port) {
        String host = own == null || hosts.isEmpty() ? "127.0.0.1" : hosts.get(0);
        return "%s://%s:%s/".formatted(https ? "https" : "http", host, port);
    }

    private static JsonFile<DriveOptions> file(Home home) {
        return new JsonFile<>(home.disk(), home.path().resolve("drive.json"), DriveOptions.class);
    }
}

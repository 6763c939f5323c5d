package angel.node;

import angel.base.Disk;
import angel.base.Malformed;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.function.Supplier;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Sets aside the damaged files of a home whose replacement the owner should know of, so that an unattended node starts. The
 * status tells of each for as long as the damaged file is kept.
 */
record DamagedFiles(Disk disk, Path home) {
    private static final Logger LOG = LoggerFactory.getLogger(DamagedFiles.class);

    enum Kind {
        FRIENDS(
                "friends.json",
                "the list was taken from the last revision: see with 'angel friend list' whether your latest changes are in it"),
        DRIVE_PASSWORD(
                "keys/drive-password",
                "the drive has a new password: give its clients the one that 'angel drive' shows"),
        ADMIN_TOKEN(
                "keys/admin-token",
                "there is a new token: give it to your scripts, and run 'angel ui' to sign in again"),
        METRICS_TOKEN("keys/metrics-token", "there is a new token: give it to your monitor");

        private final String path;
        private final String consequence;

        Kind(String path, String consequence) {
            this.path = path;
            this.consequence = consequence;
        }
    }

    Path file(Kind kind) {
        return home.resolve(kind.path);
    }

    /** Runs {@code reader}, and if it finds the file damaged, once more without the file. */
    <T> T readOrSetAside(Kind kind, Supplier<T> reader) {
        try {
            return reader.get();
        } catch (Malformed e) {
            setAside(kind);
            return reader.get();
        }
    }

    void setAside(Kind kind) {
        disk.rename(file(kind), kept(kind));
        LOG.warn("{} was damaged, so {}.", kind.path, kind.consequence);
    }

    List<String> warnings() {
        return Arrays.stream(Kind.values())
                .filter(kind -> disk.exists(kept(kind)))
                .map(kind ->
                        "%s was damaged, so %s. Then delete %s.".formatted(kind.path, kind.consequence, kept(kind)))
                .toList();
    }

    private Path kept(Kind kind) {
        return home.resolve(kind.path + ".damaged");
    }
}

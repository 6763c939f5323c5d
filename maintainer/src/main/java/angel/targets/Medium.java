package angel.targets;

import static java.nio.charset.StandardCharsets.UTF_8;

import angel.base.Away;
import angel.base.Disk;
import angel.base.Failure;
import angel.base.FormatMark;
import angel.keys.Sha256;
import java.nio.file.Path;
import java.util.HexFormat;
import java.util.Optional;

/** A site that has been opened: its files, and its label if it has one. */
record Medium(Site site, Disk disk, Path root) implements AutoCloseable {
    /** A bucket's drafts go into the home. */
    static Medium open(Site site, Disk local, Path home) {
        if (site.login() == null) {
            return new Medium(site, local, Path.of(site.place()));
        }
        byte[] name = Sha256.of((site.login().endpoint() + " " + site.place()).getBytes(UTF_8));
        Path root = home.resolve("store/drafts").resolve(HexFormat.of().formatHex(name, 0, 8));
        return new Medium(site, new BucketDisk(site, local, root), root);
    }

    Optional<Label> label() {
        FormatMark.requireKnown(disk, root, site.place());
        return Label.read(disk, root);
    }

    /** A disk is asked each time. A bucket that has gone says so itself. */
    void require(Label expected) {
        try {
            if (label().equals(Optional.of(expected))) {
                return;
            }
        } catch (Failure e) {
            // A disk that is going away gives errors first.
        }
        throw away(site);
    }

    static Away away(Site site) {
        return new Away(
                (site.login() == null
                                ? "It is not at %s: plug it in or mount it. If it has moved, run 'angel target set NAME --place DIR'; if it was wiped or replaced, 'angel target set NAME --replace'."
                                : "%s no longer holds it: begin a new copy there with 'angel target set NAME --replace'.")
                        .formatted(site.place()),
                null);
    }

    Optional<String> erasureTrouble() {
        return disk instanceof BucketDisk bucket ? bucket.trouble() : Optional.empty();
    }

    @Override
    public void close() {
        if (disk instanceof BucketDisk bucket) {
            bucket.close();
        }
    }
}

package angel.drive;

import angel.base.Failure;
import angel.graph.tree.Item;
import java.io.IOException;
import java.io.OutputStream;

/**
 * Supplies the checksums for one listing. A file that came in without them is read, and they are kept for the next time:
 * lacking them, rclone would take two files of one size for equal.
 */
final class ListedChecksums {
    private final GuardedTree changes;
    private long bytesLeft;

    ListedChecksums(GuardedTree changes, long bytesToRead) {
        this.changes = changes;
        this.bytesLeft = bytesToRead;
    }

    Checksums of(Shown file) {
        Item item = file.item();
        Checksums kept = Checksums.keptWith(item);
        if (kept.isComplete() || item.size() > bytesLeft) {
            return kept;
        }
        bytesLeft -= item.size();
        try (var content = new ChecksummedStream(file.open(0), Checksums.NONE)) {
            content.transferTo(OutputStream.nullOutputStream());
            file.livePath()
                    .ifPresent(
                            path -> changes.annotate(path, item, content.found().amendment()));
            return content.found();
        } catch (IOException | Failure unreadable) {
            // One damaged file must not hide its folder. Downloading it tells what is wrong.
            return kept;
        }
    }
}

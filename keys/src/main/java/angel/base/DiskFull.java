package angel.base;

import java.nio.file.Path;

/** The disk has no room for a write. Nothing that was stored before is harmed. */
public final class DiskFull extends Failure {
    public DiskFull(Path folder) {
        super("The disk that holds %s is full: free some space on it and try again.".formatted(folder));
    }
}

package angel.graph.tree;

import java.io.InputStream;
import java.util.Iterator;

/** A file or folder of another owner's, which a {@link Tree#view} shows at a mount point. It cannot be changed. */
public interface Guest {
    String name();

    boolean isFolder();

    /** A file's bytes, or those of all files below a folder. */
    long size();

    long files();

    Metadata metadata();

    String etag();

    /** A folder's children from a name on, in the order of {@link Snapshot#list}. */
    Iterator<Guest> list(String first);

    InputStream open(long offset);
}

package angel.graph.tree;

import angel.base.Failure;
import com.github.luben.zstd.util.Native;
import java.nio.file.Path;
import org.jspecify.annotations.Nullable;

/**
 * Loads Zstandard's native code, once for the process. The code is unpacked into a file and run from there, which a
 * temporary folder that is full or mounted {@code noexec} does not allow.
 */
public final class CompressionLibrary {
    private static volatile @Nullable Path fallbackFolder;

    private CompressionLibrary() {}

    /** Names the folder to unpack into if the temporary folder fails. The file is deleted once it is loaded. */
    public static void setFallbackFolder(Path folder) {
        fallbackFolder = folder;
    }

    /** Must come before any use of Zstandard's classes: their own attempt to load it fails for good, and this one can be repeated. */
    public static void load() {
        try {
            Native.load();
        } catch (LinkageError inTemporaryFolder) {
            Path folder = fallbackFolder;
            if (folder == null) {
                throw failure(inTemporaryFolder);
            }
            try {
                Native.load(folder.toFile());
            } catch (LinkageError inFallbackFolder) {
                throw failure(inFallbackFolder);
            }
        }
    }

    private static Failure failure(LinkageError cause) {
        return new Failure(
                "No file can be stored or read, since Angel cannot load its compression library: set ANGEL_OPTS=-Djava.io.tmpdir=DIR to a folder that has room and is not mounted noexec.",
                cause);
    }
}

package angel.autostart;

import java.nio.charset.Charset;
import java.nio.file.Path;
import java.util.List;

/** One system's service manager: the files that define a service of a given name, and the commands that act on it. */
interface Manager {
    /** A stopping node waits up to ten seconds for each kind of background work, and then sends its last changes. */
    int STOP_SECONDS = 120;

    int RESTART_SECONDS = 10;

    record Definition(Path path, String text, Charset charset) {}

    /** The file that holds the mark. */
    Path mainFile(String name);

    /** Everything that an installed service leaves on the disk. */
    default List<Path> traces(String name) {
        return List.of(mainFile(name));
    }

    /** {@code mark} is a sentence of plain ASCII, to be kept as a comment. */
    List<Definition> define(String name, String mark, Launch launch);

    /** Has the service start now and at every login. */
    List<List<String>> start(String name);

    /** Stops the service and keeps it from starting. The files are still there. */
    List<List<String>> stop(String name);

    /** What follows the removal of the files. */
    default List<List<String>> forget() {
        return List.of();
    }

    /** Whether stopping the service leaves the node that it started running. */
    default boolean leavesNode() {
        return false;
    }

    /** What is good to know once the service runs. */
    String advice(String name);
}

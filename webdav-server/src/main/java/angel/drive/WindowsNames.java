package angel.drive;

import java.util.concurrent.atomic.AtomicBoolean;
import java.util.regex.Pattern;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Warns of names that Windows cannot open. They are stored and listed like any other. */
final class WindowsNames {
    private static final Logger LOG = LoggerFactory.getLogger(WindowsNames.class);
    private static final Pattern UNUSABLE = Pattern.compile("[<>:\"\\\\?*|\\x00-\\x1F]|[. ]\\z");

    private final AtomicBoolean warned = new AtomicBoolean();

    static boolean isUnusable(String name) {
        return UNUSABLE.matcher(name).find();
    }

    /** Warns once in a run. The log cannot say which name it is, so the folder's page does. */
    void noteListed(String name) {
        if (isUnusable(name) && !warned.getAndSet(true)) {
            LOG.warn("Windows listed a folder with a name that it cannot open: one that holds any of < > : \" \\ ? * |"
                    + " or ends in a dot or a space. The drive's address in a browser marks such names;"
                    + " rename them from another system, or with rclone.");
        }
    }
}

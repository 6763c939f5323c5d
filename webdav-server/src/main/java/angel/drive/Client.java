package angel.drive;

import java.text.Normalizer;

/** The clients that get an answer of their own. */
enum Client {
    FINDER,
    WINDOWS,
    OTHER;

    static Client of(DriveRequest request) {
        String agent = request.header("User-Agent").orElse("");
        if (agent.startsWith("WebDAVFS") || agent.startsWith("WebDAVLib")) {
            return FINDER;
        }
        return agent.startsWith("Microsoft-WebDAV-MiniRedir") ? WINDOWS : OTHER;
    }

    /** Finder asks for names decomposed, so it is shown them that way. Both spellings lead to the same file. */
    String spell(String name) {
        return this == FINDER ? Normalizer.normalize(name, Normalizer.Form.NFD) : name;
    }

    /** Since macOS 15.4, being told the quota can stall mounting for 90 seconds. */
    boolean toleratesQuota() {
        return this != FINDER;
    }
}

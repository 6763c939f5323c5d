package angel.admin;

import com.fasterxml.jackson.annotation.JsonProperty;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * The first thing that the owner reads, in {@code status} and on the page.
 *
 * @param title the verdict in a few words
 * @param text what is not protected, or else why all is
 * @param next the one step that helps most, as a sentence; null if there is nothing to do
 * @param findings what {@code text} is made of, the gravest first
 */
public record Headline(
        Level level, String title, String text, @Nullable String next, List<Finding> findings) {

    /** From best to worst. */
    public enum Level {
        @JsonProperty("good")
        GOOD,
        /** It becomes good by itself. */
        @JsonProperty("busy")
        BUSY,
        @JsonProperty("warn")
        WARN,
        @JsonProperty("bad")
        BAD
    }

    /**
     * One thing that is not protected, or that needs the owner.
     *
     * @param subject a backup's or a host's id, or nothing
     * @param text a clause
     */
    public record Finding(
            Kind kind,
            String subject,
            Level level,
            String text,
            @Nullable String next) {}

    /** What a finding is about. The names are public. */
    public enum Kind {
        @JsonProperty("replaced")
        REPLACED,
        @JsonProperty("phrase")
        PHRASE,
        @JsonProperty("no-host")
        NO_HOST,
        @JsonProperty("same-disk")
        SAME_DISK,
        @JsonProperty("key-shares")
        KEY_SHARES,
        @JsonProperty("no-copy")
        NO_COPY,
        @JsonProperty("unmerged")
        UNMERGED,
        @JsonProperty("backup")
        BACKUP,
        @JsonProperty("unreachable-host")
        UNREACHABLE_HOST,
        @JsonProperty("not-running")
        NOT_RUNNING,
        @JsonProperty("in-transit")
        IN_TRANSIT,
        /** An {@link Alert} about something that leaves no file unprotected as yet. */
        @JsonProperty("alert")
        ALERT,
        @JsonProperty("scratch")
        SCRATCH,
        @JsonProperty("empty")
        EMPTY
    }
}

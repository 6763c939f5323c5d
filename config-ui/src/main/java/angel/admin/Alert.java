package angel.admin;

import com.fasterxml.jackson.annotation.JsonProperty;
import java.util.Locale;

/**
 * Something that needs the owner. Each is among the status's warnings too.
 *
 * @param subject tells alerts of one kind apart: a friend's id, a backup's, or nothing
 */
public record Alert(Kind kind, String subject, String message) {
    /** What is wrong. The names are public. */
    public enum Kind {
        /** No host has shown for too long that it has everything. */
        @JsonProperty("unverified")
        UNVERIFIED,
        @JsonProperty("backup")
        BACKUP,
        @JsonProperty("audit")
        AUDIT,
        @JsonProperty("quota")
        QUOTA,
        @JsonProperty("disk")
        DISK,
        /** The recovery phrase has not been written down. */
        @JsonProperty("phrase")
        PHRASE,
        /** A recovery on another machine has replaced this one. */
        @JsonProperty("replaced")
        REPLACED,
        /** Only ever sent, never raised. */
        @JsonProperty("test")
        TEST;

        public String word() {
            return name().toLowerCase(Locale.ROOT);
        }
    }
}

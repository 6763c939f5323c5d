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
        @JsonProperty("unverified")
        UNVERIFIED("no friend has shown a copy of everything for too long"),
        @JsonProperty("backup")
        BACKUP("a folder's backup has failed, is overdue or keeps skipping files"),
        @JsonProperty("audit")
        AUDIT("a friend has failed an audit"),
        @JsonProperty("quota")
        QUOTA("a quota is nearly full"),
        @JsonProperty("disk")
        DISK("the disk is nearly full"),
        @JsonProperty("phrase")
        PHRASE("the recovery phrase is not written down"),
        @JsonProperty("settings")
        SETTINGS("the settings have a mistake"),
        @JsonProperty("replaced")
        REPLACED("a recovery on another machine has replaced this one"),
        /** Only ever sent, never raised. */
        @JsonProperty("test")
        TEST("this is a test");

        private final String meaning;

        Kind(String meaning) {
            this.meaning = meaning;
        }

        /** Without any name. */
        public String meaning() {
            return meaning;
        }

        public String word() {
            return name().toLowerCase(Locale.ROOT);
        }
    }
}

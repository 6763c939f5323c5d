package angel.node;

import angel.base.Durations;
import angel.base.Failure;
import angel.base.Texts;
import angel.graph.tree.Retention;
import angel.peer.Address;
import angel.peer.Rates;
import java.time.Duration;
import java.util.Arrays;
import java.util.Locale;

/** Everything that {@code angel config} can set. */
enum Setting {
    HISTORY_ALL("history.all", Kind.SPAN, Durations.format(Retention.DEFAULT.all()), "How long every version is kept."),
    HISTORY_DAILY(
            "history.daily",
            Kind.SPAN,
            Durations.format(Retention.DEFAULT.daily()),
            "How long each day's last version is kept."),
    HISTORY_MONTHLY(
            "history.monthly",
            Kind.SPAN,
            Durations.format(Retention.DEFAULT.monthly()),
            "How long each month's last version is kept."),
    HISTORY_DELETED(
            "history.deleted",
            Kind.SPAN,
            Durations.format(Retention.DEFAULT.deleted()),
            "How long a deleted file's last version is kept."),
    LIMIT_UPLOAD("limit.upload", Kind.RATE, "off", "The most that is sent to all friends together, in bytes a second."),
    LIMIT_DOWNLOAD("limit.download", Kind.RATE, "off", "The most that is received from them."),
    PEERS_ADDRESS(
            "peers.address",
            Kind.ADDRESS,
            Setting.AUTO,
            "Where friends are told to call, such as a host name with a forwarded port."),
    PEERS_UPNP(
            "peers.upnp", Kind.SWITCH, "off", "Whether the router is asked to forward a port for friends: on or off.");

    static final String AUTO = "auto";
    static final String ON = "on";

    private static final String FOREVER = "forever";

    private enum Kind {
        SPAN,
        RATE,
        ADDRESS,
        SWITCH
    }

    private final String key;
    private final Kind kind;
    private final String standard;
    private final String meaning;

    Setting(String key, Kind kind, String standard, String meaning) {
        this.key = key;
        this.kind = kind;
        this.standard = standard;
        this.meaning = meaning;
    }

    static Setting named(String key) {
        return Arrays.stream(values())
                .filter(setting -> setting.key.equalsIgnoreCase(key))
                .findFirst()
                .orElseThrow(() -> new Failure("There is no setting '%s': 'angel config' lists them all."
                        .formatted(Texts.printable(key, 60))));
    }

    String key() {
        return key;
    }

    String standard() {
        return standard;
    }

    String meaning() {
        return meaning;
    }

    /** The value as it is stored and shown. Throws if it is not one that this setting takes. */
    String check(String typed) {
        String text = typed.strip();
        return switch (kind) {
            case SPAN -> span(text);
            // As typed, since a rounded size would be another limit.
            case RATE -> Rates.parse(text) == 0 ? "off" : text;
            case ADDRESS ->
                text.equalsIgnoreCase(AUTO) ? AUTO : Address.parse(text).toString();
            case SWITCH -> onOrOff(text);
        };
    }

    private static String onOrOff(String text) {
        if (!text.matches("(?i)on|off")) {
            throw new Failure(
                    "'%s' is not a value of this setting: write 'on' or 'off'.".formatted(Texts.printable(text, 60)));
        }
        return text.toLowerCase(Locale.ROOT);
    }

    private static String span(String text) {
        if (text.matches("(?i)[0-9. ]+m")) {
            throw new Failure("'%s' could be minutes or months, and history that expires is gone: write 'min' or 'mo'."
                    .formatted(text));
        }
        try {
            return text.equalsIgnoreCase(FOREVER)
                    ? FOREVER
                    : Durations.format(Durations.parse(text)).replace("m", "min");
        } catch (Failure e) {
            throw new Failure(e.getMessage() + " Or write 'forever'.", e);
        }
    }

    static Duration duration(String checked) {
        return Durations.parse(checked.equals(FOREVER) ? "1000y" : checked);
    }
}

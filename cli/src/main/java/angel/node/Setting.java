package angel.node;

import angel.base.Durations;
import angel.base.Failure;
import angel.base.Sizes;
import angel.base.Texts;
import angel.graph.tree.Retention;
import angel.keys.Era;
import angel.peer.Address;
import angel.peer.Rates;
import angel.peer.Ring;
import java.net.URI;
import java.net.URISyntaxException;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Arrays;
import java.util.Locale;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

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
    LIMIT_DOWNLOAD(
            "limit.download",
            Kind.RATE,
            "off",
            "The most that is received from all friends together, in bytes a second."),
    PEERS_ADDRESS(
            "peers.address",
            Kind.ADDRESS,
            Setting.AUTO,
            "Where friends are told to call, such as a host name with a forwarded port."),
    PEERS_UPNP(
            "peers.upnp", Kind.SWITCH, "off", "Whether the router is asked to forward a port for friends: on or off."),
    EPOCH_LENGTH(
            "epoch.length",
            Kind.EPOCH,
            "1min",
            "The longest that a change waits to be sealed for friends, which also destroys the key before."),
    EPOCH_KEY_FOLDER(
            "epoch.key-folder",
            Kind.FOLDER,
            Setting.HOME,
            "Where the key that opens the tree is kept: home, or a folder on another medium."),
    ESCROW_THRESHOLD(
            "escrow.threshold",
            Kind.THRESHOLD,
            "1",
            "How many hosts a recovery takes. Fewer cannot undo an erasure, even with the phrase."),
    CACHE_LIMIT(
            "cache-limit",
            Kind.SIZE,
            Setting.OFF,
            "How much of your files this machine keeps, once two hosts have the rest; or off, for all."),
    POLICY_GRACE(
            "policy.grace",
            Kind.SPAN,
            "14d",
            "How long a host may be away before the others take over its part of spread folders, and of a split key."),
    RING_SIZE(
            "ring.size",
            Kind.RING,
            Setting.OFF,
            "Spare space for friends' scratch folders, beyond their quotas; or off."),
    RING_ALLOWANCE(
            "ring.allowance",
            Kind.ALLOWANCE,
            Setting.AUTO,
            "How much each friend may write there in a day; auto is twice its size. Reading counts a quarter."),
    SHARE_LIMIT(
            "share.limit",
            Kind.AMOUNT,
            "100G",
            "How large other owners' folders that you mount or mirror may be, all together."),
    MIRROR_MIN_SIZE(
            "mirror.min-size",
            Kind.AMOUNT,
            "16K",
            "Smaller files of a mirrored folder are kept here, however many other mirrors have them."),
    MIRROR_STRANGERS(
            "mirror.strangers",
            Kind.SWITCH,
            Setting.ON,
            "Whether a mirrored file may be left to keepers who are not your friends: on or off."),
    ALERTS_AFTER(
            "alerts.after",
            Kind.SPAN,
            "3d",
            "How long there may be no verified copy of everything before that is an alert."),
    ALERTS_COMMAND(
            "alerts.command",
            Kind.PROGRAM,
            Setting.OFF,
            "The full path of a program that gets each alert as JSON on its input, or off."),
    ALERTS_WEBHOOK(
            "alerts.webhook", Kind.URL, Setting.OFF, "An address to which each alert is posted as JSON, or off.");

    static final String AUTO = "auto";
    static final String ON = "on";
    static final String OFF = "off";

    private static final String FOREVER = "forever";
    private static final String HOME = "home";
    private static final Duration LONGEST_EPOCH = Duration.ofHours(1);
    private static final int MAX_LENGTH = 1000;

    private enum Kind {
        SPAN,
        RATE,
        ADDRESS,
        SWITCH,
        EPOCH,
        FOLDER,
        THRESHOLD,
        PROGRAM,
        URL,
        SIZE,
        AMOUNT,
        RING,
        ALLOWANCE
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

    static Optional<Setting> find(String key) {
        return Arrays.stream(values())
                .filter(setting -> setting.key.equalsIgnoreCase(key))
                .findFirst();
    }

    static Setting named(String key) {
        return find(key)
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
        if (text.length() > MAX_LENGTH) {
            throw new Failure("That is too long: a value has %d characters at most.".formatted(MAX_LENGTH));
        }
        // Saved, it would be a mistake in the file.
        if (text.matches("(?s).*[\\v\\x{fffd}].*")) {
            throw new Failure("That has a letter that cannot be read, or a line break: type it again.");
        }
        return switch (kind) {
            case SPAN -> span(text);
            // As typed, since a rounded size would be another limit.
            case RATE -> Rates.parse(text) == 0 ? "off" : text;
            case ADDRESS ->
                text.equalsIgnoreCase(AUTO) ? AUTO : Address.parse(text).toString();
            case SWITCH -> onOrOff(text);
            case EPOCH -> epoch(text);
            case FOLDER -> text.equalsIgnoreCase(HOME) ? HOME : absolute(text, HOME);
            case PROGRAM -> text.equalsIgnoreCase(OFF) ? OFF : absolute(text, OFF);
            case URL -> text.equalsIgnoreCase(OFF) ? OFF : url(text);
            case THRESHOLD -> threshold(text);
            case SIZE -> sizeOr(OFF, text, 1 << 20, Long.MAX_VALUE);
            case AMOUNT -> {
                Sizes.parse(text);
                yield text;
            }
            case RING -> sizeOr(OFF, text, Ring.LEAST_BYTES, Ring.MOST_BYTES);
            case ALLOWANCE -> sizeOr(AUTO, text, 1 << 20, Long.MAX_VALUE);
        };
    }

    private static String sizeOr(String word, String text, long least, long most) {
        if (text.equalsIgnoreCase(word)) {
            return word;
        }
        long size = Sizes.parse(text);
        if (size < least || size > most) {
            throw new Failure("That is too %s: give %s at %s, or write '%s'."
                    .formatted(
                            size < least ? "small" : "large",
                            Sizes.format(size < least ? least : most),
                            size < least ? "least" : "most",
                            word));
        }
        return text;
    }

    /** 0 for a word. */
    static long size(String checked) {
        return checked.equals(OFF) || checked.equals(AUTO) ? 0 : Sizes.parse(checked);
    }

    private static String epoch(String text) {
        Duration length = Durations.parse(text);
        if (length.isZero() || length.compareTo(LONGEST_EPOCH) > 0) {
            throw new Failure("An epoch lasts from 1s to 1h: choose a length between them.");
        }
        return Durations.format(length).replace("m", "min");
    }

    private static String absolute(String text, String otherwise) {
        try {
            // The file of settings could not hold the others.
            if (text.matches("([^#\"'\\p{Cntrl}\\h]| )+") && Path.of(text).isAbsolute()) {
                return Path.of(text).normalize().toString();
            }
        } catch (InvalidPathException e) {
            // Worded below.
        }
        throw new Failure("'%s' will not do: write '%s', or a full path without # or quotes."
                .formatted(Texts.printable(text, 60), otherwise));
    }

    private static String url(String text) {
        try {
            URI url = new URI(text);
            if (text.matches("https?://[^#']+")
                    && url.getHost() != null
                    && url.getUserInfo() == null
                    && url.getPort() <= 65_535) {
                return text;
            }
        } catch (URISyntaxException e) {
            // Worded below.
        }
        throw new Failure(
                "That is not a webhook's address: write 'off', or one that begins with https:// or http:// and has no user, # or quote.");
    }

    private static String threshold(String text) {
        if (!text.matches("[1-9][0-9]?") || Integer.parseInt(text) > Era.MAX_HOLDERS) {
            throw new Failure("'%s' is not a threshold: write a number from 1 to %d."
                    .formatted(Texts.printable(text, 60), Era.MAX_HOLDERS));
        }
        return text;
    }

    /** Null for the home. */
    static @Nullable Path folder(String checked) {
        return checked.equals(HOME) ? null : Path.of(checked);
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

package angel.node;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import angel.admin.Alert;
import angel.admin.Json;
import angel.admin.LocalApi;
import angel.admin.Route;
import angel.base.Durations;
import angel.base.Failure;
import angel.base.Waiting;
import java.io.IOException;
import java.io.OutputStream;
import java.net.HttpURLConnection;
import java.net.URI;
import java.time.Duration;
import java.time.Instant;
import java.time.InstantSource;
import java.util.EnumMap;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Tells the owner's command and webhook when an alert is raised, daily while it lasts, and when it is over. */
public final class Notifier {
    public static final Route<Route.Nothing, Tested> TEST =
            Route.post("alerts/test", Route.Nothing.class, Tested.class);

    private static final Duration REPEAT = Duration.ofDays(1);
    private static final Duration RETRY = Duration.ofMinutes(5);
    private static final Duration PATIENCE = Duration.ofSeconds(30);

    /** The settings through which a test went. */
    public record Tested(List<String> sentTo) {}

    /** What is sent. Chat services show {@code text}. */
    record Message(String node, String kind, boolean resolved, String message, String text) {}

    private record Key(Setting channel, Alert.Kind kind, String subject) {}

    private record Sent(Alert alert, Instant time) {}

    private record Trouble(String sentence, Instant time) {}

    private final Supplier<String> name;
    private final InstantSource clock;
    private final Map<Key, Sent> sent = new HashMap<>();
    private final Map<Setting, Trouble> troubles = new ConcurrentHashMap<>();
    private volatile Map<Setting, String> channels = Map.of();

    Notifier(Supplier<String> name, InstantSource clock) {
        this.name = name;
        this.clock = clock;
    }

    void apply(Function<Setting, String> value) {
        Map<Setting, String> next = new EnumMap<>(Setting.class);
        Stream.of(Setting.ALERTS_COMMAND, Setting.ALERTS_WEBHOOK)
                .filter(channel -> !value.apply(channel).equals(Setting.OFF))
                .forEach(channel -> next.put(channel, value.apply(channel)));
        troubles.keySet().removeIf(channel -> !Objects.equals(next.get(channel), channels.get(channel)));
        channels = next;
    }

    void addTo(LocalApi api) {
        api.on(TEST, nothing -> {
            Map<Setting, String> all = channels;
            if (all.isEmpty()) {
                throw new Failure("Alerts go nowhere yet: set alerts.command or alerts.webhook with 'angel config'.");
            }
            all.forEach((channel, target) -> deliver(
                    channel, target, new Alert(Alert.Kind.TEST, "", "This is a test of Angel's alerts."), false));
            return new Tested(all.keySet().stream().map(Setting::key).toList());
        });
    }

    /** What fails is tried again later, through that channel alone. */
    synchronized void tell(List<Alert> alerts) {
        Instant now = clock.instant();
        channels.forEach((channel, target) -> {
            Trouble last = troubles.get(channel);
            if (last == null || Durations.hasPassed(RETRY, last.time, now)) {
                try {
                    tell(channel, target, alerts, now);
                    troubles.remove(channel);
                } catch (Failure e) {
                    troubles.put(channel, new Trouble("An alert could not be sent. " + e.getMessage(), now));
                }
            }
        });
    }

    private void tell(Setting channel, String target, List<Alert> alerts, Instant now) {
        Set<Key> over = sent.keySet().stream()
                .filter(key -> key.channel == channel)
                .collect(Collectors.toCollection(HashSet::new));
        for (Alert alert : alerts) {
            Key key = new Key(channel, alert.kind(), alert.subject());
            if (!over.remove(key) || Durations.hasPassed(REPEAT, requireNonNull(sent.get(key)).time, now)) {
                deliver(channel, target, alert, false);
                sent.put(key, new Sent(alert, now));
            }
        }
        for (Key key : over) {
            deliver(channel, target, requireNonNull(sent.get(key)).alert, true);
            sent.remove(key);
        }
    }

    private void deliver(Setting channel, String target, Alert alert, boolean resolved) {
        Message message = new Message(
                name.get(),
                alert.kind().word(),
                resolved,
                alert.message(),
                "Angel on %s: %s%s".formatted(name.get(), resolved ? "this is over. " : "", alert.message()));
        if (channel == Setting.ALERTS_COMMAND) {
            run(target, message);
        } else {
            post(target, message);
        }
    }

    /** Without a shell, and with the text in no argument: it holds names that friends chose. */
    private static void run(String program, Message message) {
        ProcessBuilder builder =
                new ProcessBuilder(program).redirectErrorStream(true).redirectOutput(ProcessBuilder.Redirect.DISCARD);
        builder.environment()
                .putAll(Map.of("ANGEL_ALERT", message.kind, "ANGEL_RESOLVED", String.valueOf(message.resolved)));
        try {
            Process process = builder.start();
            try (OutputStream in = process.getOutputStream()) {
                in.write((Json.format(message) + "\n").getBytes(UTF_8));
            } catch (IOException e) {
                // It need not read its input.
            }
            if (!Waiting.upTo(PATIENCE, process::waitFor)) {
                process.destroyForcibly();
                throw new Failure("alerts.command did not end within %s: have it return sooner."
                        .formatted(Durations.format(PATIENCE)));
            } else if (process.exitValue() != 0) {
                throw new Failure("alerts.command ended with status %d: try it with 'angel alerts test'."
                        .formatted(process.exitValue()));
            }
        } catch (IOException e) {
            throw new Failure("alerts.command cannot be started: check that it is there, and executable.", e);
        }
    }

    /** The address stays out of every message, since it often holds a secret. */
    private static void post(String url, Message message) {
        try {
            HttpURLConnection http = (HttpURLConnection) URI.create(url).toURL().openConnection();
            http.setConnectTimeout((int) PATIENCE.toMillis());
            http.setReadTimeout((int) PATIENCE.toMillis());
            http.setInstanceFollowRedirects(false);
            Json.send(message, http);
            int status = http.getResponseCode();
            http.disconnect();
            if (status / 100 != 2) {
                throw new Failure("alerts.webhook answered with status %d: check its address.".formatted(status));
            }
        } catch (IOException e) {
            throw new Failure("alerts.webhook cannot be reached: check its address, and the network.", e);
        }
    }

    List<String> warnings() {
        return troubles.values().stream().map(Trouble::sentence).sorted().toList();
    }
}

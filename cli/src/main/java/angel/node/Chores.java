package angel.node;

import angel.admin.BackupRoutes;
import angel.admin.Status;
import angel.base.Durations;
import angel.base.Failure;
import angel.graph.backup.Backups;
import angel.maintainer.Maintainer;
import angel.peer.PortMapping;
import java.net.InetSocketAddress;
import java.time.Duration;
import java.time.Instant;
import java.time.InstantSource;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** What a serving node does by itself, and the trouble that it has with that. */
final class Chores {
    static final String SHARING = "Updating shared folders";

    private static final Logger LOG = LoggerFactory.getLogger(Chores.class);
    private static final Duration MEND_EVERY = Duration.ofSeconds(3);
    private static final Duration WATCH_EVERY = Duration.ofSeconds(10);

    /** A failure that has passed by then is not worth the user's attention. */
    private static final Duration REPORTED_AFTER = Duration.ofMinutes(10);

    /** One chore, on a thread of its own so that it delays nothing else. */
    record Timer(Duration pause, Runnable tick) {}

    record Parts(
            Node node,
            Maintainer maintainer,
            Replacement replacement,
            Expiry expiry,
            Backups backups,
            Drills drills,
            Tuning tuning,
            PortMapping mapping,
            Activity activity,
            Notifier notifier,
            InstantSource clock) {}

    private record Setback(Instant since, String reason) {}

    private final Parts parts;
    private final Node node;
    private final Map<String, Setback> setbacks = new ConcurrentHashMap<>();
    private volatile @Nullable String epochTrouble;
    private Instant lastWatch = Instant.EPOCH;
    private Instant lastMending = Instant.EPOCH;

    Chores(Parts parts) {
        this.parts = parts;
        this.node = parts.node;
    }

    /** No pause is shorter than it need be, since waking is most of what an idle node does. */
    Map<String, Timer> timers() {
        // Before any timer, or the first look at the alerts could find a backup overdue that is about to start.
        parts.backups.beginSchedule();
        Duration seldom = Duration.ofSeconds(5);
        Map<String, Timer> timers = new LinkedHashMap<>();
        timers.put("epochs", new Timer(Duration.ofSeconds(1), this::tickEpochs));
        timers.put("visits", new Timer(Duration.ofSeconds(1), this::tickVisits));
        timers.put("editions", new Timer(Duration.ofSeconds(2), writing(SHARING, node.sharer()::publish)));
        timers.put("mending", new Timer(MEND_EVERY, this::tickMending));
        timers.put("alerts", new Timer(WATCH_EVERY, this::tickAlerts));
        timers.put("expiry", new Timer(seldom, writing("Thinning out old history", parts.expiry::runIfDue)));
        timers.put("backups", new Timer(Duration.ofSeconds(1), writing("Starting backups", parts.backups::tick)));
        timers.put("space", new Timer(seldom, writing("Spreading files over hosts", node.steward()::step)));
        timers.put(
                "scratch",
                new Timer(
                        seldom,
                        writing(
                                "Refreshing scratch folders",
                                () -> node.steward().scratch().step(false))));
        timers.put("targets", new Timer(seldom, node.targets()::tick));
        InetSocketAddress peers = node.presence().listening().peerSocket();
        timers.put("router", new Timer(Duration.ofSeconds(2), () -> parts.mapping.tick(peers)));
        return timers;
    }

    /** For work that a replaced machine leaves alone. */
    private Runnable writing(String what, Runnable work) {
        return () -> {
            if (!parts.replacement.hasHappened()) {
                attempt(what, work);
            }
        };
    }

    /** The reason may hold a name, so it goes to the status and not to the log. */
    void attempt(String what, Runnable work) {
        try {
            work.run();
            setbacks.remove(what);
        } catch (Failure e) {
            setbacks.merge(
                    what,
                    new Setback(parts.clock.instant(), String.valueOf(e.getMessage())),
                    (first, latest) -> new Setback(first.since, latest.reason));
        }
    }

    Stream<String> warnings() {
        return Stream.concat(
                Stream.ofNullable(epochTrouble),
                setbacks.entrySet().stream()
                        .filter(each ->
                                Durations.hasPassed(REPORTED_AFTER, each.getValue().since, parts.clock.instant()))
                        .map(each -> "%s keeps failing. %s".formatted(each.getKey(), each.getValue().reason))
                        .sorted());
    }

    private void tickVisits() {
        parts.maintainer.tick();
        node.sharer().sharing().tick();
    }

    private void tickEpochs() {
        try {
            // At once, so that a new friend's first revision is one from which the friendship can be recovered.
            if (node.isNoteDue() && node.noteFriends()) {
                node.tree().endEpoch();
            }
            node.tree().endEpochIfDue();
            epochTrouble = null;
        } catch (Failure e) {
            if (epochTrouble == null) {
                LOG.warn("The epoch could not be ended: {}", e.getMessage());
            }
            epochTrouble = "Your newest changes are saved here but cannot be made ready for friends. " + e.getMessage();
        }
    }

    private void tickMending() {
        Instant now = parts.clock.instant();
        if (Durations.hasPassed(MEND_EVERY, lastMending, now) && !parts.replacement.hasHappened()) {
            lastMending = now;
            parts.tuning.apply();
            parts.drills.startThoseDue();
            attempt("Merging what hosts have brought", () -> node.mend(false));
        }
    }

    private void tickAlerts() {
        Instant now = parts.clock.instant();
        if (Durations.hasPassed(WATCH_EVERY, lastWatch, now)) {
            lastWatch = now;
            Status status = node.status();
            parts.activity.observe(status, List.of(node.api().call(BackupRoutes.LIST)));
            parts.notifier.tell(status.alerts());
        }
    }
}

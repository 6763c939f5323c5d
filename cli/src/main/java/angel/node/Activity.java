package angel.node;

import angel.admin.Alert;
import angel.admin.BackupRoutes;
import angel.admin.FriendStatus;
import angel.admin.LocalApi;
import angel.admin.Route;
import angel.admin.Status;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** What has happened lately. It is written to the log, and so names friends but never a file. */
final class Activity {
    static final Route<Route.Nothing, Event[]> LIST = Route.get("activity", Event[].class);

    private static final Logger LOG = LoggerFactory.getLogger(Activity.class);
    private static final int MAX_EVENTS = 300;

    /** A line of the log. {@code trouble} is set for warnings and errors. */
    record Event(String time, boolean trouble, String text) {}

    private final Home home;
    private @Nullable Status last;
    private List<BackupRoutes.Backup> lastBackups = List.of();

    Activity(Home home) {
        this.home = home;
    }

    void addTo(LocalApi api) {
        api.on(LIST, nothing -> Logs.newest(home, MAX_EVENTS).toArray(Event[]::new));
    }

    /** Logs how things differ from the last time. */
    synchronized void observe(Status now, List<BackupRoutes.Backup> backups) {
        Status before = last;
        last = now;
        Set<Alert.Kind> raised = before == null ? Set.of() : kinds(before);
        // By kind alone, since a message may name a folder.
        kinds(now).stream()
                .filter(kind -> !raised.contains(kind))
                .forEach(kind -> LOG.warn("Alert: {}.", kind.meaning()));
        raised.stream()
                .filter(kind -> !kinds(now).contains(kind))
                .forEach(kind -> LOG.info("No longer an alert: {}.", kind.meaning()));
        if (before != null) {
            now.friends()
                    .forEach(friend -> observe(
                            friend,
                            before.friends().stream()
                                    .filter(old -> old.owner().equals(friend.owner()))
                                    .findFirst()));
            before.friends().stream()
                    .filter(old -> now.friends().stream()
                            .noneMatch(friend -> friend.owner().equals(old.owner())))
                    .forEach(old -> LOG.info("{} is no longer a friend.", old.name()));
            now.erasures().stream()
                    .filter(erasure -> before.erasures().stream()
                            .noneMatch(old -> old.id().equals(erasure.id()) && old.isFinal() == erasure.isFinal()))
                    .forEach(erasure -> LOG.info(
                            "Erasure {} is {}.",
                            erasure.id().substring(0, 8),
                            erasure.isFinal() ? "final" : "done here, and waits for friends"));
            backups.stream()
                    .filter(this::hasRun)
                    .filter(backup -> !backup.failed())
                    .forEach(backup -> LOG.info(
                            "A folder was backed up. Files: {}; skipped: {}.", backup.files(), backup.skipped()));
        }
        lastBackups = backups;
    }

    private boolean hasRun(BackupRoutes.Backup backup) {
        return backup.lastRun() != null
                && lastBackups.stream()
                        .noneMatch(old ->
                                old.to().equals(backup.to()) && backup.lastRun().equals(old.lastRun()));
    }

    private static Set<Alert.Kind> kinds(Status status) {
        return status.alerts().stream().map(Alert::kind).collect(Collectors.toCollection(TreeSet::new));
    }

    private static void observe(FriendStatus friend, Optional<FriendStatus> before) {
        if (before.isEmpty()) {
            LOG.info("{} is a friend now.", friend.name());
        } else if (before.get().reachable() != friend.reachable()) {
            LOG.info("{} is {}.", friend.name(), friend.reachable() ? "connected" : "not connected");
        }
        if (friend.complete()
                && friend.revision() > before.map(FriendStatus::revision).orElse(0L)) {
            LOG.info("{} has everything, up to revision {}.", friend.name(), friend.revision());
        }
        if (friend.lastVerified() != null
                && !friend.lastVerified()
                        .equals(before.map(FriendStatus::lastVerified).orElse(null))) {
            LOG.info("{} passed an audit.", friend.name());
        }
    }
}

package angel.admin;

import java.time.Instant;
import java.util.List;
import java.util.Locale;
import java.util.function.Function;
import java.util.function.ToLongFunction;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The status in Prometheus's text format. It holds friends' names, and no file's. */
final class Metrics {
    static final String TYPE = "text/plain; version=0.0.4; charset=utf-8";

    private final StringBuilder text = new StringBuilder();

    private Metrics() {}

    static String of(Status status, List<BackupRoutes.Backup> backups) {
        Metrics out = new Metrics();
        out.each(
                "state",
                "1 for the state that the node is in.",
                List.of(Status.State.values()),
                state -> label("state", state.name().toLowerCase(Locale.ROOT).replace('_', '-')),
                state -> state == status.state() ? 1 : 0);
        out.each(
                "alerts",
                "Alerts that are raised.",
                Stream.of(Alert.Kind.values())
                        .filter(kind -> kind != Alert.Kind.TEST)
                        .toList(),
                kind -> label("kind", kind.word()),
                kind -> status.alerts().stream()
                        .filter(alert -> alert.kind() == kind)
                        .count());
        out.one("warnings", "Warnings in the status.", status.warnings().size());
        out.one("revision", "The newest revision.", status.revision());
        out.one("files", "Files on the drive.", status.files());
        out.one("files_bytes", "What those files hold.", status.bytes());
        out.one("stored_bytes", "The owner's data on this disk, history included.", status.stored());
        out.one("free_bytes", "How much more this disk takes.", status.free());
        out.one("dead_bytes", "Gaps in packs, which are reclaimed when the room is needed.", status.dead());
        out.one(
                "erasures_waiting",
                "Erasures that are not final.",
                status.erasures().stream().filter(erasure -> !erasure.isFinal()).count());
        out.one(
                "backups_failed",
                "Folder backups whose last run failed.",
                backups.stream().filter(BackupRoutes.Backup::failed).count());
        if (!backups.isEmpty()) {
            out.one(
                    "backups_oldest_success_timestamp_seconds",
                    "The oldest of the backups' last successes; 0 if one has had none.",
                    backups.stream()
                            .mapToLong(backup -> seconds(backup.lastSuccess()))
                            .min()
                            .orElseThrow());
        }
        List<FriendStatus> friends = status.friends();
        out.perFriend("reachable", "1 if in direct touch.", friends, friend -> friend.reachable() ? 1 : 0);
        out.perFriend("complete", "1 if they hold everything.", friends, friend -> friend.complete() ? 1 : 0);
        out.perFriend(
                "last_verified_timestamp_seconds",
                "Their last passed audit; 0 if none.",
                friends,
                friend -> seconds(friend.lastVerified()));
        out.perFriend("stored_there_bytes", "The owner's data with them.", friends, FriendStatus::storedThere);
        out.perFriend("quota_there_bytes", "What they grant.", friends, FriendStatus::quotaThere);
        out.perFriend("stored_here_bytes", "Their data here.", friends, FriendStatus::storedHere);
        out.perFriend("quota_here_bytes", "What they are granted.", friends, FriendStatus::quotaHere);
        out.perFriend(
                "transferred_bytes_total",
                "Moved in this node's visits since it started.",
                friends,
                FriendStatus::transferred);
        return out.text.toString();
    }

    private static long seconds(@Nullable String time) {
        return time == null ? 0 : Instant.parse(time).getEpochSecond();
    }

    private void one(String name, String help, long value) {
        each(name, help, List.of(value), only -> "", Long::longValue);
    }

    private void perFriend(String name, String help, List<FriendStatus> friends, ToLongFunction<FriendStatus> value) {
        each("friend_" + name, help, friends, friend -> label("friend", friend.name()), value);
    }

    private <T> void each(
            String name, String help, List<T> items, Function<T, String> labels, ToLongFunction<T> value) {
        text.append("# HELP angel_" + name + " " + help + "\n# TYPE angel_" + name
                + (name.endsWith("_total") ? " counter\n" : " gauge\n"));
        items.forEach(item -> text.append("angel_" + name + labels.apply(item) + " " + value.applyAsLong(item) + "\n"));
    }

    private static String label(String name, String value) {
        return "{" + name + "=\""
                + value.replace("\\", "\\\\").replace("\"", "\\\"").replace("\n", "\\n") + "\"}";
    }
}

package angel.drive;

import static org.eclipse.jetty.http.HttpStatus.FORBIDDEN_403;

import angel.graph.tree.Item;
import angel.graph.tree.Snapshot;
import angel.graph.tree.TreePath;
import java.time.DateTimeException;
import java.time.Instant;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.time.format.ResolverStyle;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.stream.Stream;

/** The addresses under {@code /.history}: {@code /.history/TIME/PATH} is PATH as it stood at TIME. */
final class History {

    /** Without colons, which Windows allows in no name. */
    private static final DateTimeFormatter TIME = DateTimeFormatter.ofPattern("uuuu-MM-dd'T'HHmmss'Z'", Locale.ROOT)
            .withResolverStyle(ResolverStyle.STRICT)
            .withZone(ZoneOffset.UTC);

    private History() {}

    static boolean covers(TreePath path) {
        return !path.isRoot() && path.names().get(0).equals(TreePath.HISTORY.name());
    }

    static void requireOutside(TreePath written) {
        if (covers(written)) {
            throw new Refusal(
                    FORBIDDEN_403, "History cannot be changed: copy the file out of it, and change the copy.");
        }
    }

    /** For a path that it {@link #covers}. */
    static Optional<Shown> find(Snapshot now, TreePath path) {
        if (path.equals(TreePath.HISTORY)) {
            return Optional.of(new Shown.Timeline(now, TreePath.HISTORY.name()));
        }
        List<String> names = path.names();
        TreePath within = TreePath.of(names.subList(2, names.size()));
        return parseTime(names.get(1)).flatMap(time -> {
            now.requireCertain(within, time);
            Snapshot then = now.at(time);
            return within.isRoot()
                    ? Optional.of(new Shown.PointInTime(then, names.get(1), time))
                    : then.find(within).map(item -> new Shown.Past(then, item));
        });
    }

    static Stream<Shown> pointsInTime(Snapshot now) {
        return now.pointsInTime().stream().map(time -> new Shown.PointInTime(now.at(time), TIME.format(time), time));
    }

    /** What a COPY out of history copies. */
    static Item source(Snapshot now, TreePath path) {
        if (path.equals(TreePath.HISTORY)) {
            throw new Refusal(FORBIDDEN_403, "History cannot be copied as a whole: choose a point in time in it.");
        }
        return find(now, path).orElseThrow(Refusal::notFound).item();
    }

    private static Optional<Instant> parseTime(String name) {
        try {
            return Optional.of(TIME.parse(name, Instant::from)).filter(time -> time.equals(Dates.asSent(time)));
        } catch (DateTimeException notATime) {
            return Optional.empty();
        }
    }
}

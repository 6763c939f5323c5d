package angel.admin;

import angel.base.Failure;
import angel.graph.backup.BackupGap;
import angel.graph.backup.Backups;
import angel.graph.backup.LastRun;
import angel.graph.backup.LocalNames;
import angel.graph.backup.Plan;
import angel.graph.backup.Report;
import angel.graph.tree.TreePath;
import com.fasterxml.jackson.annotation.JsonUnwrapped;
import java.time.Duration;
import java.time.Instant;
import java.time.format.DateTimeParseException;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Folder backups and restores. Local paths are absolute, and spelt as {@link LocalNames} does. */
public record BackupRoutes(Backups backups) {
    public static final Route<Route.Nothing, Backup[]> LIST = Route.get("backups", Backup[].class);
    public static final Route<Add, Backup> ADD = Route.post("backups", Add.class, Backup.class);
    public static final Route<Change, Backup> SET = Route.post("backups/set", Change.class, Backup.class);
    static final Route<Folder, Backup[]> OF_FOLDER = Route.post("backups/of-folder", Folder.class, Backup[].class);
    public static final Route<Choice, Backup> REMOVE = Route.post("backups/remove", Choice.class, Backup.class);
    public static final Route<Run, Ran[]> RUN = Route.post("backups/run", Run.class, Ran[].class);
    public static final Route<Route.Nothing, SoFar> BACKUP_PROGRESS = Route.get("backups/progress", SoFar.class);
    public static final Route<Restore, Report> RESTORE = Route.post("restore", Restore.class, Report.class);
    static final Route<FileRoutes.Place, Origin> ORIGIN =
            Route.post("restore/origin", FileRoutes.Place.class, Origin.class);
    static final Route<FileRoutes.Place, Report> PUT_BACK =
            Route.post("restore/put-back", FileRoutes.Place.class, Report.class);
    public static final Route<Route.Nothing, SoFar> RESTORE_PROGRESS = Route.get("restore/progress", SoFar.class);

    /**
     * One backup. The counts are those of its last run.
     *
     * @param id the subject of its alerts
     * @param noLongerExcluded in the answer to a change, the excludes that it took away; otherwise empty
     */
    public record Backup(
            String id,
            String source,
            String to,
            long everySeconds,
            List<String> excludes,
            boolean running,
            String nextRun,
            @Nullable String lastRun,
            @Nullable String lastSuccess,
            boolean failed,
            long files,
            long skipped,
            @Nullable Gap gap,
            List<SkippedFile> skippedFiles,
            List<String> noLongerExcluded) {}

    /** A {@link BackupGap}. Its {@code kind} is failed, overdue, not-restored, never-run or skipped. */
    public record Gap(String kind, String since, long files, String message) {}

    /** A file or folder that has had no current copy {@code since} a run skipped it. */
    public record SkippedFile(String path, String reason, String since) {}

    /** A folder to back up. With {@code merge}, {@code to} may hold other files. */
    public record Add(
            String source,
            String to,
            @Nullable Long everySeconds,
            @Nullable List<String> excludes,
            boolean merge) {}

    /** What to change about one backup. What is left out stays as it is. */
    public record Change(
            Choice only,
            @Nullable Long everySeconds,
            @Nullable List<String> exclude,
            @Nullable List<String> noLongerExclude) {}

    /** A local folder. */
    record Folder(String source) {}

    /** The {@code local} path that a path on the drive is the copy of, and its backup's {@code to}; null if it is none. */
    record Origin(@Nullable String local, @Nullable String to) {}

    /** Picks the backup whose folder on the drive is {@code to}, or else those of {@code source}; with neither, all. */
    public record Choice(@Nullable String source, @Nullable String to) {}

    /** With {@code acceptMissing}, which takes a single backup, what looks unmounted counts as deleted. */
    public record Run(@Nullable Choice only, boolean acceptMissing) {}

    /** How one backup's run ended. */
    public record Ran(
            String source,
            String to,
            @Nullable String error,
            @JsonUnwrapped Report report) {}

    /** A path on the drive, an ISO 8601 instant, and a local folder. */
    public record Restore(String path, @Nullable String at, String to, boolean overwrite) {}

    /** How far the running backup or restore has got; all zero if there is none. */
    public record SoFar(long files, long copied, long bytes) {}

    public void addTo(LocalApi api) {
        api.on(
                LIST,
                nothing -> backups.list().stream().map(BackupRoutes::describe).toArray(Backup[]::new));
        api.on(ADD, this::add);
        api.on(SET, this::set);
        api.on(
                OF_FOLDER,
                folder -> backups.list().stream()
                        .filter(each -> each.plan().hasSource(folder.source))
                        .map(BackupRoutes::describe)
                        .toArray(Backup[]::new));
        api.on(ORIGIN, this::origin);
        api.on(PUT_BACK, place -> backups.putBack(TreePath.parse(place.path()), time(place.at())));
        api.on(REMOVE, this::remove);
        api.on(RUN, this::run);
        api.on(RESTORE, this::restore);
        api.on(BACKUP_PROGRESS, nothing -> soFar(backups.backupSoFar()));
        api.on(RESTORE_PROGRESS, nothing -> soFar(backups.restoreSoFar()));
    }

    private Backup add(Add request) {
        Duration every =
                request.everySeconds == null ? Backups.DEFAULT_INTERVAL : Duration.ofSeconds(request.everySeconds);
        return describe(
                backups.add(request.source, TreePath.parse(request.to), every, globs(request.excludes), request.merge));
    }

    private Backup set(Change request) {
        Duration every = request.everySeconds == null ? null : Duration.ofSeconds(request.everySeconds);
        return describe(backups.change(
                chooseOne(request.only).plan(), every, globs(request.exclude), globs(request.noLongerExclude)));
    }

    private static List<String> globs(@Nullable List<String> given) {
        List<String> globs = Objects.requireNonNullElse(given, List.of());
        if (globs.stream().anyMatch(Objects::isNull)) {
            throw new Failure("An exclude cannot be null: give a pattern, or leave it out.");
        }
        return globs;
    }

    private Backup remove(Choice choice) {
        Backups.Standing chosen = chooseOne(choice);
        backups.remove(chosen.plan());
        return describe(chosen);
    }

    private Backups.Standing chooseOne(Choice choice) {
        List<Backups.Standing> chosen = choose(choice);
        if (chosen.size() > 1) {
            throw new Failure(
                    "That fits several backups: name one by its folder on the drive, from 'angel backup list'.");
        }
        return chosen.get(0);
    }

    private Ran[] run(Run request) {
        List<Backups.Standing> chosen = choose(Objects.requireNonNullElse(request.only, new Choice(null, null)));
        // Whoever knows that one folder's files are gone has said nothing about another whose disk is away.
        if (request.acceptMissing && chosen.size() > 1) {
            throw new Failure(
                    "--accept-missing is for one backup at a time: name it by its folder on the drive, from 'angel backup list'.");
        }
        return chosen.stream()
                .map(standing -> {
                    Plan plan = standing.plan();
                    Backups.Outcome outcome = backups.run(plan, request.acceptMissing);
                    return new Ran(plan.source(), plan.target().toString(), outcome.error(), outcome.report());
                })
                .toArray(Ran[]::new);
    }

    private List<Backups.Standing> choose(Choice choice) {
        List<Backups.Standing> all = backups.list();
        if (all.isEmpty()) {
            throw new Failure("No folder is backed up yet: run 'angel backup add DIR --to PATH'.");
        } else if (choice.source == null && choice.to == null) {
            return all;
        }
        // Compared as names, since a local path such as ".." is no path on the drive and must not be refused as one.
        String to = choice.to == null
                ? null
                : ("/" + choice.to).replaceAll("/+", "/").replaceAll("(?<=.)/$", "");
        List<Backups.Standing> byTarget = all.stream()
                .filter(each -> each.plan().target().toString().equals(to))
                .toList();
        List<Backups.Standing> chosen = byTarget.isEmpty()
                ? all.stream()
                        .filter(each -> each.plan().source().equals(choice.source))
                        .toList()
                : byTarget;
        if (chosen.isEmpty()) {
            throw new Failure("There is no such backup: name one of the folders that 'angel backup list' shows.");
        }
        return chosen;
    }

    private Report restore(Restore request) {
        return backups.restore(TreePath.parse(request.path), time(request.at), request.to, request.overwrite);
    }

    private Origin origin(FileRoutes.Place place) {
        return backups.originalPlace(TreePath.parse(place.path()), time(place.at()))
                .map(found -> new Origin(found.local(), found.plan().target().toString()))
                .orElse(new Origin(null, null));
    }

    private static @Nullable Instant time(@Nullable String at) {
        try {
            return at == null ? null : Instant.parse(at);
        } catch (DateTimeParseException e) {
            throw new Failure("'at' is not a time: write it like 2026-12-20T09:30:00Z.", e);
        }
    }

    private static SoFar soFar(Optional<Report> report) {
        return report.map(now -> new SoFar(now.files(), now.copied(), now.bytes()))
                .orElse(new SoFar(0, 0, 0));
    }

    private static Backup describe(Backups.Changed changed) {
        return describe(changed.backup(), changed.noLongerExcluded());
    }

    private static Backup describe(Backups.Standing standing) {
        return describe(standing, List.of());
    }

    private static Backup describe(Backups.Standing standing, List<String> noLongerExcluded) {
        Plan plan = standing.plan();
        Optional<LastRun> last = Optional.ofNullable(standing.last());
        return new Backup(
                plan.shownId(),
                plan.source(),
                plan.target().toString(),
                plan.every().toSeconds(),
                plan.excludes(),
                standing.running(),
                Json.time(standing.due()),
                last.map(LastRun::ended).map(Json::time).orElse(null),
                last.map(LastRun::succeeded).map(Json::time).orElse(null),
                last.map(LastRun::failed).orElse(false),
                last.map(LastRun::files).orElse(0L),
                last.map(LastRun::skipped).orElse(0L),
                Optional.ofNullable(standing.gap()).map(BackupRoutes::describe).orElse(null),
                standing.skipped().named().stream()
                        .map(file -> new SkippedFile(file.path(), file.reason(), Json.time(file.since())))
                        .toList(),
                noLongerExcluded);
    }

    private static Gap describe(BackupGap gap) {
        String kind = gap.kind().name().toLowerCase(Locale.ROOT).replace('_', '-');
        return new Gap(kind, Json.time(gap.since()), gap.files(), gap.message());
    }
}

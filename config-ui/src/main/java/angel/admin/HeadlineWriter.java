package angel.admin;

import angel.admin.Headline.Finding;
import angel.admin.Headline.Kind;
import angel.admin.Headline.Level;
import angel.graph.backup.BackupGap;
import angel.peer.Friend;
import java.util.Comparator;
import java.util.EnumSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Sums a status up in a {@link Headline}.
 *
 * @param hostTrouble the first warning about a host that is no copy
 * @param isComingBack whether files are missing on this machine
 */
record HeadlineWriter(
        Status.State state,
        Assessor.Situation situation,
        Protection protection,
        List<FriendStatus> friends,
        List<Alert> alerts,
        Optional<String> hostTrouble,
        boolean isSpread,
        boolean isEmpty,
        boolean isComingBack) {

    private static final String START =
            "Start Angel with 'angel serve', or at every login with 'angel service install'.";

    /** More would bury the verdict. The warnings have the rest. */
    private static final int MAX_CLAUSES = 4;

    private static final Set<Kind> LEAVE_ALL_PROTECTED = EnumSet.of(Kind.ALERT, Kind.SCRATCH, Kind.EMPTY);

    Headline write() {
        List<Finding> findings = situation.readOnly()
                ? List.of(finding(
                        Kind.REPLACED,
                        Level.BAD,
                        "this machine is read-only",
                        alert(Alert.Kind.REPLACED).orElse(null)))
                : Stream.of(
                                phrase(),
                                copies(),
                                unmerged(),
                                backups(),
                                unreachable(),
                                notRunning(),
                                otherAlerts(),
                                remarks())
                        .flatMap(some -> some)
                        .sorted(Comparator.comparing(Finding::level).reversed())
                        .toList();
        List<Finding> gaps = findings.stream()
                .filter(finding -> !LEAVE_ALL_PROTECTED.contains(finding.kind()))
                .toList();
        Level level = findings.stream().map(Finding::level).findFirst().orElse(Level.GOOD);
        String text = findings.isEmpty()
                ? whySafe()
                : findings.stream().limit(MAX_CLAUSES).map(Finding::text).collect(Collectors.joining("; "))
                        + (findings.size() > MAX_CLAUSES
                                ? "; and %d more".formatted(findings.size() - MAX_CLAUSES)
                                : "");
        return new Headline(
                level,
                title(findings, gaps),
                text + ".",
                findings.stream()
                        .flatMap(finding -> Stream.ofNullable(finding.next()))
                        .findFirst()
                        .orElse(null),
                findings);
    }

    private String title(List<Finding> findings, List<Finding> gaps) {
        if (gaps.isEmpty()) {
            return findings.isEmpty()
                    ? "Safe"
                    : switch (findings.get(0).kind()) {
                        case SCRATCH -> "Safe, but for scratch folders";
                        case EMPTY -> "Safe, but empty";
                        default -> "Safe, but something needs you";
                    };
        } else if (situation.readOnly()) {
            return "Replaced";
        } else if (state == Status.State.ALONE) {
            return "Alone";
        }
        return switch (gaps.get(0).level()) {
            case BAD -> "At risk";
            case WARN -> "Not fully protected";
            case BUSY, GOOD -> "Catching up";
        };
    }

    private String whySafe() {
        List<String> names =
                protection.separateCopies().stream().map(Friend::name).toList();
        if (names.size() == 1) {
            return names.get(0) + " has a full copy, and has shown it in an audit";
        }
        return "%s %s, and have shown it in audits"
                .formatted(
                        names.size() == 2 ? String.join(" and ", names) : names.size() + " hosts",
                        isSpread ? "hold everything between them" : "have full copies");
    }

    private Stream<Finding> phrase() {
        return alert(Alert.Kind.PHRASE).stream()
                .map(message -> finding(
                        Kind.PHRASE,
                        Level.BAD,
                        "no copy can be opened, since the recovery phrase is not written down",
                        "Run 'angel ui' or 'angel init' to see the phrase, and write it down."));
    }

    private Stream<Finding> copies() {
        return switch (state) {
            case SAFE -> Stream.empty();
            case ALONE ->
                Stream.of(finding(
                        Kind.NO_HOST,
                        Level.WARN,
                        "your files are on this machine only",
                        "Pair with a friend by 'angel friend invite', or add a disk with 'angel target add'."));
            case CATCHING_UP ->
                Stream.of(finding(
                        Kind.IN_TRANSIT,
                        Level.BUSY,
                        isComingBack
                                ? "your files are coming back from your hosts"
                                : "files are on their way, or being audited",
                        null));
            case AT_RISK -> Stream.of(whyAtRisk());
        };
    }

    private Finding whyAtRisk() {
        Optional<FriendStatus> duplicate = friends.stream()
                .filter(host -> host.sameDiskAs() != null && host.complete() && host.verified())
                .findFirst();
        if (protection.lacksShares()) {
            return finding(
                    Kind.KEY_SHARES,
                    Level.BAD,
                    "a recovery takes the key shares of %d hosts, and only %d can be counted on"
                            .formatted(
                                    protection.era().threshold(),
                                    protection.shareholders().size()),
                    "Reconnect the missing host or pair with another, or else lower escrow.threshold with 'angel config'.");
        } else if (duplicate.isPresent()) {
            FriendStatus target = duplicate.get();
            return new Finding(
                    Kind.SAME_DISK,
                    target.owner(),
                    Level.BAD,
                    "%s is on the same disk as %s, and so is no further copy"
                            .formatted(target.name(), target.sameDiskAs()),
                    "Mount another disk, and add a folder on it with 'angel target add'.");
        }
        String text = friends.stream().noneMatch(host -> host.quotaThere() > 0)
                ? "parts of your files are missing, and no host has a copy"
                : protection.spare() >= 0
                        ? "some of your files are at one host alone, because of cache-limit"
                        : isSpread
                                ? "too few hosts have shown that they hold their parts"
                                : "no host has shown that it holds everything";
        return finding(
                Kind.NO_COPY,
                Level.BAD,
                text,
                hostTrouble.orElse(
                        isComingBack ? "Run 'angel check'." : situation.serving() ? "Run 'angel sync'." : START));
    }

    private Stream<Finding> unmerged() {
        return Stream.ofNullable(situation.unmerged())
                .map(warning -> situation.merging()
                        ? finding(
                                Kind.UNMERGED, Level.BUSY, "changes from the machine before are being merged in", null)
                        : finding(
                                Kind.UNMERGED, Level.WARN, "changes from the machine before are not merged", warning));
    }

    private Stream<Finding> backups() {
        return situation.backupGaps().stream()
                .sorted(Comparator.comparing(BackupGap::kind))
                .map(gap -> {
                    String source = gap.plan().shownSource();
                    String files = gap.files() == 1 ? "1 file" : String.format(Locale.ROOT, "%,d files", gap.files());
                    String text = switch (gap.kind()) {
                        case FAILED -> "the backup of %s failed".formatted(source);
                        case OVERDUE -> "the backup of %s is overdue".formatted(source);
                        case NOT_RESTORED -> "%s lacks %s from the machine before".formatted(source, files);
                        case NEVER_RUN -> "%s has not been backed up yet".formatted(source);
                        case SKIPPED -> "the backup of %s skipped %s".formatted(source, files);
                    };
                    boolean isUnderWay = gap.kind() == BackupGap.Kind.NEVER_RUN && situation.serving();
                    return new Finding(
                            Kind.BACKUP,
                            gap.plan().shownId(),
                            isUnderWay ? Level.BUSY : Level.WARN,
                            text,
                            isUnderWay ? null : withoutOpening(gap.message(), text));
                });
    }

    /** A message may begin by saying what the headline has just said. */
    private static String withoutOpening(String message, String clause) {
        String opening = clause + ". ";
        return message.regionMatches(true, 0, opening, 0, opening.length())
                ? message.substring(opening.length())
                : message;
    }

    private Stream<Finding> unreachable() {
        return protection.unreachable().stream()
                .map(host -> new Finding(
                        Kind.UNREACHABLE_HOST,
                        host.owner().hex(),
                        Level.WARN,
                        "a recovery could not call " + host.name(),
                        "Ask %s to open Angel's port, or add a disk or a host that can be called. Otherwise they would have to export your copy to a disk."
                                .formatted(host.name())));
    }

    private Stream<Finding> notRunning() {
        return situation.serving()
                ? Stream.empty()
                : Stream.of(finding(
                        Kind.NOT_RUNNING,
                        Level.WARN,
                        "Angel is not running, so nothing is backed up, sent or audited",
                        START));
    }

    /** Those about what other findings have not named. */
    private Stream<Finding> otherAlerts() {
        return alerts.stream()
                .filter(alert -> alert.kind() != Alert.Kind.PHRASE && alert.kind() != Alert.Kind.BACKUP)
                .filter(alert -> alert.kind() != Alert.Kind.UNVERIFIED
                        || state == Status.State.SAFE
                        || state == Status.State.CATCHING_UP)
                .collect(Collectors.toMap(Alert::kind, alert -> alert, (first, second) -> first, LinkedHashMap::new))
                .values()
                .stream()
                .map(alert -> new Finding(
                        Kind.ALERT, alert.subject(), Level.WARN, alert.kind().meaning(), alert.message()));
    }

    private Stream<Finding> remarks() {
        if (!situation.scratch().isEmpty()) {
            return Stream.of(finding(Kind.SCRATCH, Level.GOOD, "hosts keep no lasting copy of scratch folders", null));
        }
        return isEmpty && state == Status.State.SAFE && situation.backupGaps().isEmpty()
                ? Stream.of(finding(
                        Kind.EMPTY,
                        Level.GOOD,
                        "nothing is backed up yet",
                        "Add a folder with 'angel backup add', or put files on the drive."))
                : Stream.empty();
    }

    private Optional<String> alert(Alert.Kind kind) {
        return alerts.stream()
                .filter(alert -> alert.kind() == kind)
                .map(Alert::message)
                .findFirst();
    }

    private static Finding finding(Kind kind, Level level, String text, @Nullable String next) {
        return new Finding(kind, "", level, text, next);
    }
}

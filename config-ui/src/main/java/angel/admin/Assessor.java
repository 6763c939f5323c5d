package angel.admin;

import angel.base.Failure;
import angel.graph.backup.BackupGap;
import angel.graph.clone.Head;
import angel.graph.tree.Snapshot;
import angel.graph.tree.Tree;
import angel.keys.OwnerId;
import angel.maintainer.Circle;
import angel.maintainer.Profile;
import angel.maintainer.Receipts;
import angel.maintainer.Standing;
import angel.peer.Address;
import angel.peer.Friend;
import angel.peer.Holding;
import java.time.Duration;
import java.time.Instant;
import java.time.InstantSource;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Works out the {@link Status} from what the tree and the maintainer know. */
public final class Assessor {
    private static final long NEARLY_FULL_BYTES = 4 << 20;
    /** Keeps the status quick, however far behind a friend is. */
    private static final int MAX_UNCOVERED_COUNTED = 10_000;

    private static final int FINAL_ERASURES_SHOWN = 20;

    /**
     * What the node's other parts know.
     *
     * @param serving whether the maintainer is at work in the background
     * @param merging whether another branch's files are on their way in
     * @param unmerged the warning about a branch that is not merged, if there is one
     * @param troubles what they have to report
     * @param patience how long there may be no verified copy before that is an alert
     */
    public record Situation(
            boolean serving,
            boolean readOnly,
            boolean merging,
            @Nullable String unmerged,
            List<BackupGap> backupGaps,
            List<String> troubles,
            List<Alert> alerts,
            Duration patience,
            List<ScratchStatus> scratch) {}

    private final Supplier<Profile> profile;
    private final Alarms alarms;
    private final OwnerId owner;
    private final Tree tree;
    private final Circle circle;
    private final InstantSource clock;

    public Assessor(Supplier<Profile> profile, OwnerId owner, Tree tree, Circle circle, InstantSource clock) {
        this.profile = profile;
        this.alarms = new Alarms(tree, circle, clock);
        this.owner = owner;
        this.tree = tree;
        this.circle = circle;
        this.clock = clock;
    }

    public Status status(Situation situation) {
        List<Friend> friends = circle.friends().all();
        List<Friend> hosts = friends.stream().filter(Friend::isHost).toList();
        boolean whole = circle.isWholeAtHome();
        Protection protection = Protection.of(
                circle,
                tree.eras().current(),
                host -> !situation.readOnly && isComplete(host) && circle.isVerified(host),
                this::keepsDropped);
        List<Friend> copies = protection.copies();
        int spare = protection.spare();
        boolean isAllHere = whole && circle.layout().dropped() == 0;
        List<String> warnings = new ArrayList<>(situation.troubles);
        if (!situation.readOnly) {
            warnings.addAll(ownWarnings(hosts, whole, situation.serving));
            friends.forEach(friend -> warning(friend).ifPresent(warnings::add));
            warnings.addAll(protectionWarnings(protection, hosts));
        }
        List<FriendStatus> described = friends.stream().map(this::describe).toList();
        List<Alert> alerts = new ArrayList<>(situation.alerts);
        if (!situation.readOnly) {
            alerts.addAll(alerts(described, situation.patience));
        }
        warnings.addAll(0, alerts.stream().map(Alert::message).toList());
        long atHosts =
                described.stream().mapToLong(FriendStatus::storedThere).max().orElse(0);
        Duration oldestAudit = copies.stream()
                .map(host -> Duration.between(
                        Instant.ofEpochSecond(circle.standing(host).audits().passed()), clock.instant()))
                .max(Comparator.naturalOrder())
                .orElse(Duration.ZERO);
        Status.State state = state(situation, hosts, protection, whole);
        boolean isSpread = !circle.layout().placement().isEverywhere();
        try (Snapshot now = tree.snapshot()) {
            Headline headline = new HeadlineWriter(
                            state,
                            situation,
                            protection,
                            described,
                            alerts,
                            state == Status.State.AT_RISK ? hostTrouble(hosts, copies) : Optional.empty(),
                            isSpread,
                            now.top().files() == 0,
                            !whole)
                    .write();
            return new Status(
                    profile.get().name(),
                    owner.hex(),
                    state,
                    headline,
                    tree.revision(),
                    now.top().files(),
                    now.top().size(),
                    described,
                    erasures(),
                    warnings.stream().distinct().toList(),
                    alerts,
                    Lifetime.of(Math.max(0, spare + 1) + (isAllHere ? 1 : 0), oldestAudit),
                    situation.readOnly,
                    circle.ownBytes(),
                    tree.freeBytes(),
                    circle.deadBytes(),
                    whole ? 0 : Math.max(0, atHosts - circle.ownBytes()),
                    Reach.of(circle, profile.get().addresses()),
                    spare < 0 ? null : spare,
                    isSpread,
                    circle.layout().dropped() > 0,
                    situation.scratch);
        }
    }

    private Optional<String> hostTrouble(List<Friend> hosts, List<Friend> copies) {
        return hosts.stream()
                .filter(host -> !copies.contains(host))
                .flatMap(host -> trouble(host)
                        .or(() -> Optional.of("Plug %s in, or connect it.".formatted(host.name()))
                                .filter(step -> host.isTarget() && !isHeard(host)))
                        .stream())
                .findFirst();
    }

    private List<String> protectionWarnings(Protection protection, List<Friend> hosts) {
        List<String> warnings = new ArrayList<>();
        if (protection.lacksShares()) {
            warnings.add(
                    "A recovery takes the shares of %d hosts, and only %d are known to have theirs: add a host, or lower escrow.threshold with 'angel config'."
                            .formatted(
                                    protection.era().threshold(),
                                    protection.shareholders().size()));
        }
        if (protection.exposesDropped()) {
            warnings.add(
                    "Because of cache-limit, some of your files are at hosts alone, and too few of those have been audited lately to lose one: reconnect or add a host, and run 'angel sync'.");
        }
        for (Friend target : hosts.stream().filter(Friend::isTarget).toList()) {
            sameDiskAs(target)
                    .ifPresent(other -> warnings.add(
                            "%s is on the same disk as %s, and so is no further copy: check that its own disk is mounted, or remove it with 'angel target remove'."
                                    .formatted(target.name(), other)));
            if (circle.covered(target)
                            .map(head -> head.envelope().era())
                            .filter(era -> era.needsShares() && !era.equals(protection.era()))
                            .isPresent()
                    && !isHeard(target)) {
                warnings.add(
                        "The copy on %s no longer opens by itself, since friends keep only the present key shares: plug it in, at least once a week."
                                .formatted(target.name()));
            }
        }
        return warnings;
    }

    /** Of targets that lie together, the first is named by the others. */
    private Optional<String> sameDiskAs(Friend host) {
        return circle.layout().isOnHomeDisk(host)
                ? Optional.of("Angel's home")
                : circle.friends().hosts().stream()
                        .takeWhile(other -> !other.owner().equals(host.owner()))
                        .filter(other -> circle.layout().shareADisk(host, other))
                        .map(Friend::name)
                        .findFirst();
    }

    private List<Alert> alerts(List<FriendStatus> friends, Duration patience) {
        List<Alert> alerts = new ArrayList<>();
        alarms.unverified(patience).ifPresent(alerts::add);
        circle.friends().all().stream()
                .filter(host -> host.isHost() && circle.standing(host).audits().failures() > 0)
                .forEach(host ->
                        alerts.add(new Alert(Alert.Kind.AUDIT, host.owner().hex(), failedAudit(host))));
        friends.stream().flatMap(alarms::quotas).forEach(alerts::add);
        if (tree.freeBytes() < NEARLY_FULL_BYTES) {
            alerts.add(
                    new Alert(
                            Alert.Kind.DISK,
                            "",
                            "This machine's disk is nearly full, so the drive takes no new files: free some space on it. "
                                    + "Deleting from the drive frees none until its history expires; 'angel erase' does at once."));
        }
        return alerts;
    }

    private String failedAudit(Friend host) {
        return "%s failed an audit on %d of the pieces of your files, and does not count as a copy until it passes one: run 'angel check --deep'."
                .formatted(host.name(), circle.standing(host).audits().failures());
    }

    private List<ErasureStatus> erasures() {
        List<Receipts.Known> newestFirst = new ArrayList<>(circle.receipts().all());
        Collections.reverse(newestFirst);
        AtomicInteger finals = new AtomicInteger();
        return newestFirst.stream()
                .filter(known -> !known.isFinal() || finals.incrementAndGet() <= FINAL_ERASURES_SHOWN)
                .map(known -> ErasureStatus.of(known, circle.friends(), tree))
                .toList();
    }

    private Status.State state(Situation situation, List<Friend> hosts, Protection protection, boolean whole) {
        if (situation.readOnly || (hosts.isEmpty() && !whole)) {
            return Status.State.AT_RISK;
        } else if (hosts.isEmpty()) {
            return Status.State.ALONE;
        }
        boolean settled = whole && !situation.merging;
        boolean mayGetShares = !protection.lacksShares()
                || hosts.stream()
                                .filter(host -> !host.isTarget()
                                        && isWorking(host)
                                        && (circle.standing(host).reach() == Standing.Reach.UNTRIED
                                                || circle.standing(host).isInTouch(clock.instant())))
                                .count()
                        >= protection.era().threshold();
        if (situation.serving
                && mayGetShares
                && hosts.stream()
                        .anyMatch(host -> isWorking(host)
                                && !(settled && protection.copies().contains(host)))) {
            return circle.layout().lacksWhatHostsCannotSupply() ? Status.State.AT_RISK : Status.State.CATCHING_UP;
        }
        return protection.coversAll() ? Status.State.SAFE : Status.State.AT_RISK;
    }

    /** One that only calls in is not audited on dropped blocks, and cannot be asked for them. */
    private boolean keepsDropped(Friend host) {
        Standing standing = circle.standing(host);
        return circle.covered(host).isPresent()
                && standing.audits().failures() == 0
                && !circle.isAuditOld(host)
                && !(standing.reach() == Standing.Reach.SILENT && isHeard(host));
    }

    private boolean isComplete(Friend friend) {
        return !tree.hasUnsealedChanges() && circle.isCurrent(friend);
    }

    private boolean isHeard(Friend friend) {
        Standing standing = circle.standing(friend);
        return standing.reach() == Standing.Reach.UNTRIED || standing.isHeard(clock.instant());
    }

    private boolean isWorking(Friend host) {
        return isHeard(host) && problem(host).isEmpty();
    }

    private Optional<String> problem(Friend friend) {
        Standing standing = circle.standing(friend);
        if (standing.problem().isPresent() || !friend.isHost()) {
            return standing.problem();
        } else if (standing.audits().failures() > 0) {
            return Optional.of(failedAudit(friend));
        } else if (!circle.isCurrent(friend) && !standing.holding().refusal().isEmpty()) {
            return Optional.of("%s does not take your newest files. %s"
                    .formatted(friend.name(), standing.holding().refusal()));
        } else if (isHeard(friend) && standing.isStalled(clock.instant())) {
            return Optional.of(
                    "%s is in touch, but has made no progress with your files for some time: run 'angel check'."
                            .formatted(friend.name()));
        }
        return Optional.empty();
    }

    private List<String> ownWarnings(List<Friend> hosts, boolean whole, boolean serving) {
        List<String> warnings = new ArrayList<>();
        if (tree.lastChange().isAfter(clock.instant().plus(Duration.ofDays(1)))) {
            warnings.add(
                    "History has changes dated %s, ahead of this machine's clock. New versions are dated after them, do not expire, and can be restored only by their exact times: if the clock is wrong, set it, and if it is right, run 'angel redate'."
                            .formatted(Json.time(tree.lastChange())));
        }
        if (tree.hasLostChanges()) {
            warnings.add(
                    "The log of the last changes before Angel stopped was damaged: check the files that you saved last.");
        }
        if (hosts.isEmpty()) {
            warnings.add("No friend keeps a copy of your files: run 'angel friend invite' and send a friend the code.");
        }
        if (!whole) {
            warnings.add(
                    !circle.layout().lacksWhatHostsCannotSupply()
                                    && hosts.stream()
                                            .anyMatch(host -> circle.isCurrent(host)
                                                    || circle.standing(host).reach() == Standing.Reach.UNTRIED)
                            ? "Not all of your files are on this machine. Angel fetches them from friends while it runs, and at once when you open one."
                            : "Parts of your files are missing on this machine, and no friend is known to have them all: run 'angel check'.");
        }
        if (!serving && !hosts.stream().allMatch(host -> isComplete(host) && circle.isVerified(host))) {
            warnings.add(
                    "Angel is not running, so it neither sends to friends nor audits them: start it with 'angel serve'.");
        }
        return warnings;
    }

    private Optional<String> trouble(Friend host) {
        return problem(host)
                .or(() -> isHeard(host) || host.isTarget()
                        ? Optional.empty()
                        : Optional.of(
                                "%s cannot be reached: ask them to check that Angel is running and that its port is open."
                                        .formatted(host.name())));
    }

    private Optional<String> warning(Friend friend) {
        if (!friend.isHost()) {
            return problem(friend);
        }
        Optional<String> trouble = trouble(friend);
        if (trouble.isEmpty()
                && isComplete(friend)
                && circle.standing(friend).audits().bytes() > 0
                && circle.isAuditOld(friend)) {
            return Optional.of("%s has not been audited since %s: run 'angel sync'."
                    .formatted(
                            friend.name(), time(circle.standing(friend).audits().passed())));
        }
        return trouble.map(sentence -> sentence + uncovered(friend));
    }

    private String uncovered(Friend host) {
        try {
            Uncovered files = Uncovered.since(tree, circle.coveredUntil(host), MAX_UNCOVERED_COUNTED);
            return files.files() == 0 ? "" : " Not covered there: %s.".formatted(files.inWords());
        } catch (Failure e) {
            // Another warning says that part of the tree is missing.
            return "";
        }
    }

    private static @Nullable String time(long seconds) {
        return seconds == 0 ? null : Json.time(Instant.ofEpochSecond(seconds));
    }

    public FriendStatus describe(Friend friend) {
        Standing standing = circle.standing(friend);
        Holding here = circle.heldFor(friend);
        return new FriendStatus(
                friend.name(),
                friend.owner().hex(),
                friend.addresses().stream().map(Address::toString).toList(),
                standing.isInTouch(clock.instant()),
                circle.carrier(friend).map(Friend::name).orElse(null),
                circle.covered(friend)
                        .filter(head -> !standing.isRefusing())
                        .map(Head::revision)
                        .orElse(0L),
                isComplete(friend),
                circle.isVerified(friend),
                time(standing.audits().passed()),
                time(standing.audits().drilled()),
                standing.isRefusing() ? 0 : standing.holding().bytes(),
                here.bytes(),
                friend.quotaThere(),
                friend.quotaHere(),
                friend.rates().upload(),
                friend.rates().download(),
                friend.hold().toSeconds(),
                standing.holding().hold().toSeconds(),
                here.hold().toSeconds(),
                standing.moved(),
                isComplete(friend) || !friend.isHost() ? 0 : Math.max(0, likelyShare() - standing.likelyBytes()),
                friend.isTarget() ? null : standing.canCall().orElse(null),
                here.sightings().stream()
                        .filter(seen -> !seen.holder().equals(owner))
                        .map(seen -> seen.verdict().name().toLowerCase(Locale.ROOT))
                        .toList(),
                friend.isTarget(),
                !circle.layout().placement().isEverywhere(),
                sameDiskAs(friend).orElse(null),
                standing.onlyCallsIn());
    }

    /** About what a host is to have. Where that is not simply what is here, the others are the best guide. */
    private long likelyShare() {
        return circle.layout().placement().isEverywhere() && circle.layout().dropped() == 0
                ? circle.ownBytes()
                : circle.friends().hosts().stream()
                        .mapToLong(host -> circle.standing(host).likelyBytes())
                        .max()
                        .orElse(0);
    }
}

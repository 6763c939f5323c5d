package angel.admin;

import angel.base.Durations;
import angel.base.Failure;
import angel.base.Sizes;
import angel.graph.tree.Snapshot;
import angel.graph.tree.Tree;
import angel.keys.Era;
import angel.maintainer.Circle;
import angel.maintainer.Standing;
import angel.peer.Friend;
import java.time.Duration;
import java.time.Instant;
import java.time.InstantSource;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;

/** The alerts that follow from what friends hold. */
record Alarms(Tree tree, Circle circle, InstantSource clock) {
    private static final int NEARLY_FULL_PERCENT = 90;

    /** A friend who is away for a night raises none: only that no copy at all has been current for {@code patience}. */
    Optional<Alert> unverified(Duration patience) {
        List<Instant> times;
        try (Snapshot now = tree.snapshot()) {
            if (now.top().files() == 0) {
                return Optional.empty();
            }
            Map<Friend, Instant> good = new HashMap<>();
            circle.friends().hosts().stream()
                    .filter(host -> circle.standing(host).audits().failures() == 0)
                    .forEach(host -> good.put(host, goodUntil(host, now)));
            times = Stream.concat(
                            good.values().stream()
                                    .filter(time -> circle.layout()
                                                    .spare(host -> !good.getOrDefault(host, Instant.MIN)
                                                            .isBefore(time))
                                            >= 0)
                                    .map(this::orWhenSharesWereShown),
                            Stream.of(now.firstChange().orElse(now.top().created())))
                    .toList();
        } catch (Failure e) {
            // Another warning says that part of the tree is missing.
            return Optional.empty();
        }
        // A time from before the clock went back tells nothing, and must not outweigh a copy that was just shown.
        Instant since = Collections.max(times);
        return times.stream().anyMatch(time -> !Durations.hasPassed(patience, time, clock.instant()))
                ? Optional.empty()
                : Optional.of(new Alert(
                        Alert.Kind.UNVERIFIED,
                        "",
                        "No friend has shown a copy of all your files since %s: check that one is paired and running, then run 'angel sync'."
                                .formatted(
                                        since.isAfter(clock.instant())
                                                ? "this machine's clock went back"
                                                : Json.time(since))));
    }

    /** Under a threshold a copy is of use only as long as enough hosts show their shares. */
    private Instant orWhenSharesWereShown(Instant copyShown) {
        Era era = tree.eras().current();
        if (!era.needsShares()) {
            return copyShown;
        }
        Instant sharesShown = circle.friends().all().stream()
                .map(circle::standing)
                .filter(host -> host.holdsShareOf(era) && !host.isRefusing())
                .map(Standing::lastMet)
                .sorted(Comparator.reverseOrder())
                .skip(era.threshold() - 1)
                .findFirst()
                .orElse(Instant.EPOCH);
        return Collections.min(List.of(copyShown, sharesShown));
    }

    /** Its last audit, or the first change that it lacks if that is earlier. */
    private Instant goodUntil(Friend host, Snapshot now) {
        Instant audited = Instant.ofEpochSecond(circle.standing(host).audits().passed());
        return now.firstChangeAfter(circle.coveredUntil(host))
                .filter(audited::isAfter)
                .orElse(audited);
    }

    Stream<Alert> quotas(FriendStatus friend) {
        Stream<Alert> there = Stream.of(new Alert(
                        Alert.Kind.QUOTA,
                        friend.owner() + " there",
                        "Your files take %s of the %s that %s grants: %s"
                                .formatted(
                                        Sizes.format(friend.storedThere()),
                                        Sizes.format(friend.quotaThere()),
                                        friend.name(),
                                        quotaAdvice(friend))))
                .filter(alert -> isNearlyFull(friend.storedThere(), friend.quotaThere()));
        Stream<Alert> here = Stream.of(new Alert(
                        Alert.Kind.QUOTA,
                        friend.owner() + " here",
                        "%s has stored %s of the %s that you grant: raise it with 'angel friend set', or their backup will stop."
                                .formatted(
                                        friend.name(),
                                        Sizes.format(friend.storedHere()),
                                        Sizes.format(friend.quotaHere()))))
                .filter(alert -> isNearlyFull(friend.storedHere(), friend.quotaHere()));
        return Stream.concat(there, here);
    }

    /** Shortening history again would not help a host that lacks the room to change over to what already fits. */
    private String quotaAdvice(FriendStatus host) {
        boolean wouldFit = !host.complete()
                && circle.layout().dropped() == 0
                && circle.isWholeAtHome()
                && !isNearlyFull(circle.ownBytes(), host.quotaThere());
        return !wouldFit
                ? "ask for more room, or shorten your history."
                : "they would fit now, but a host frees the old ones only once the new have arrived. If this lasts, ask for more room for a day, or for an update of Angel there.";
    }

    private static boolean isNearlyFull(long used, long quota) {
        return quota > 0 && used >= quota / 100.0 * NEARLY_FULL_PERCENT;
    }
}

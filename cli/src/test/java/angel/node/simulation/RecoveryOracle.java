package angel.node.simulation;

import angel.admin.ErasureStatus;
import angel.admin.Headline;
import angel.admin.Status;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Collectors;

/** Takes a safe status at its word. In a copy of the world it destroys the machine and all else that may go, and recovers. */
record RecoveryOracle(Household home) {
    private static final Duration MONTH = Duration.ofDays(30);

    /** Does nothing if more has been destroyed lately than the status, which cannot know yet, says can be lost. */
    void check(Status status, boolean livesOn) {
        Set<Object> lost = new HashSet<>();
        int allowance = allowanceAfterLosses(status, lost);
        if (allowance < 0) {
            return;
        }
        List<Object> others = new ArrayList<>(
                home.hosts(host -> !lost.contains(host.medium()) && Household.countsAsCopy(host, status)).stream()
                        .map(HouseholdHost::medium)
                        .distinct()
                        .toList());
        for (int left = home.world.chance(75) ? allowance : 0; left > 0 && !others.isEmpty(); left--) {
            lost.add(others.remove(home.world.random.nextInt(others.size())));
        }
        List<String> names = home.hosts.stream()
                .filter(host -> lost.contains(host.medium()))
                .map(host -> host.name)
                .toList();
        Arrangements arrangements = Arrangements.of(home);
        Set<Integer> erased = finallyErased(status);
        home.note("the oracle takes the machine and " + names + "; " + status.hostsCanLose() + " can be lost");
        home.inCopy(copy -> {
            copy.loseMachine();
            copy.hosts.stream().filter(host -> names.contains(host.name)).forEach(copy::destroy);
            new RecoveryOracle(copy).recoverAndCompare(status, arrangements, erased, livesOn);
        });
    }

    /** Adds the media that are gone or may be taken for gone, and returns how many more can be lost. */
    private int allowanceAfterLosses(Status status, Set<Object> lost) {
        Instant now = home.now();
        boolean takesShares = home.tree().eras().current().needsShares();
        Predicate<HouseholdHost> isUnheard = host -> host.isKnownToBeUnheard(now, home.machine().clockError);
        Set<Object> charged = new HashSet<>();
        for (HouseholdHost host : home.hosts) {
            boolean isListed = Household.entryOf(host, status).isPresent();
            if (host.isOnTheOwnersDisk()
                    || (isUnheard.test(host)
                            && home.hosts(other -> other.medium().equals(host.medium())).stream()
                                    .allMatch(isUnheard))) {
                lost.add(host.medium());
            } else if (isListed && (host.isGone || host.wasHarmedLately(now))) {
                lost.add(host.medium());
                charged.add(host.medium());
            }
        }
        charged.removeIf(medium -> home.hosts.stream()
                .noneMatch(host -> host.medium().equals(medium)
                        && (Household.countsAsCopy(host, status) || (takesShares && host.isFriend()))));
        return status.hostsCanLose() - charged.size();
    }

    private Set<Integer> finallyErased(Status status) {
        return status.erasures().stream()
                .filter(ErasureStatus::isFinal)
                .flatMap(erasure -> home.files.erased.getOrDefault(erasure.id(), Set.of()).stream())
                .collect(Collectors.toSet());
    }

    private void recoverAndCompare(Status before, Arrangements arrangements, Set<Integer> erased, boolean livesOn) {
        home.hosts.forEach(host -> host.keepAwayUntil(home.now()));
        HouseholdHost source = home.world
                .pickAny(home.hosts(host -> Household.countsAsCopy(host, before)))
                .orElseThrow(() -> home.fail("safe, but none of the copies that it counts is left"));
        Recoveries recoveries = new Recoveries(home);
        if (home.world.chance(20)) {
            recoveries.rehearse(source);
        }
        // A status that names a friend who cannot be called says that it would take an export.
        boolean takesExports = before.headline().findings().stream()
                .anyMatch(finding -> finding.kind() == Headline.Kind.UNREACHABLE_HOST);
        List<HouseholdHost> exporters =
                home.hosts(host -> Household.entryOf(host, before).isPresent()
                        && (host.isFriend() || Household.countsAsCopy(host, before)));
        Optional<String> outcome = source.isFriend() && home.world.chance(takesExports ? 70 : 12)
                ? recoveries.recoverFromExports(
                        exporters, exporters.stream().anyMatch(host -> !Household.countsAsCopy(host, before)))
                : recoveries.recoverFromWhateverIsLeft(source);
        outcome.ifPresent(refusal -> {
            throw home.fail("safe, but the recovery from %s fails: %s", source, refusal);
        });
        countIf(home.tree().eras().current().needsShares(), HouseholdEvent.RECOVERY_WITH_SHARES);
        countIf(before.spread(), HouseholdEvent.RECOVERY_FROM_SPREAD);
        countIf(before.partlyAtHosts(), HouseholdEvent.RECOVERY_WITH_CACHE_LIMIT);
        countIf(
                home.hosts.stream().anyMatch(host -> host.isGone && Household.countsAsCopy(host, before)),
                HouseholdEvent.RECOVERY_AFTER_LOST_HOSTS);
        home.advance(Duration.ZERO);
        FileChecks checks = new FileChecks(home);
        home.world.network.withoutNat(() -> checks.requireReadable("after a recovery", erased));
        requireKept(arrangements, "after a recovery");
        if (livesOn) {
            new OwnerChoices(home).restoreSources(home.files.backedUp.keySet());
            liveAMonth();
            checks.requireReadable("a month after a recovery", erased);
            requireKept(arrangements, "a month after a recovery");
        }
    }

    private void countIf(boolean happened, HouseholdEvent event) {
        if (happened) {
            home.world.journal.count(event);
        }
    }

    private void requireKept(Arrangements before, String when) {
        Arrangements now = Arrangements.of(home);
        if (!before.areKeptIn(now)) {
            throw home.fail("%s, %s has become %s", when, before, now);
        }
    }

    private void liveAMonth() {
        home.count(HouseholdEvent.MONTH_AFTER_RECOVERY, "");
        FileChecks checks = new FileChecks(home);
        for (Instant end = home.now().plus(MONTH);
                home.now().isBefore(end);
                home.advance(HouseholdSimulation.LONGEST_STEP)) {
            Instant began = home.now();
            if (home.world.chance(20)) {
                new FileActivity(home).changeOne();
            }
            checks.followBackups(home.work(), began);
            checks.requireListed("in the month after a recovery");
        }
    }
}

package angel.node.simulation;

import angel.admin.Alert;
import angel.admin.ErasureStatus;
import angel.admin.Status;
import angel.graph.clone.Spread;
import java.time.Duration;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.List;
import java.util.Set;
import java.util.stream.LongStream;

/**
 * One run of the recovery oracle: months of a household's life with every background job running, in which a safe status is put to the
 * test now and then. The seed decides everything.
 */
final class HouseholdSimulation {
    /** Nodes take a longer pause between two turns for a leap of the clock. */
    static final Duration LONGEST_STEP = Duration.ofHours(47);

    private static final Duration LIFE = Duration.ofDays(60);
    /** Above {@code policy.grace}, after which a host that is away is replaced, and a week for what follows. */
    private static final Duration TIME_TO_HEAL = Duration.ofDays(24);

    private static final int RECOVERIES_ON_THE_WAY = 3;

    private final Household home;
    private final World world;
    private final Set<HouseholdFeature> features;
    private final FileActivity activity;
    private final OwnerChoices choices;
    private final Mishaps mishaps;
    private final Disasters disasters;
    private final FileChecks checks;
    private int recoveries;
    private boolean hasLivedOn;

    private HouseholdSimulation(World world, SourceFolders sources) {
        this.world = world;
        this.features = HouseholdFeature.draw(world);
        this.home = new Household(world, world.setUp(new Member(0, false)), sources, new FileModel());
        this.activity = new FileActivity(home);
        this.choices = new OwnerChoices(home);
        this.mishaps = new Mishaps(home);
        this.disasters = new Disasters(home);
        this.checks = new FileChecks(home);
    }

    static Outcome run(long seed) {
        World world = new World(World.Kind.HOUSEHOLD, seed, new Journal());
        try (SourceFolders sources = new SourceFolders()) {
            return Outcome.of(
                    "bench/oracle",
                    seed,
                    world.journal.watch(() -> new HouseholdSimulation(world, sources).play()),
                    world);
        }
    }

    private void play() {
        home.note("the run draws " + features);
        setUp();
        for (Instant end = home.now().plus(LIFE); home.now().isBefore(end); ) {
            Status status = step(this::live);
            if (status.state() == Status.State.SAFE) {
                putToTheTest(status);
            }
            if (status.alerts().stream().anyMatch(alert -> alert.kind() == Alert.Kind.QUOTA)) {
                world.journal.count(HouseholdEvent.QUOTA_FULL);
                if (world.chance(40)) {
                    mishaps.followQuotaAdvice();
                }
            }
        }
        new RecoveryOracle(home).check(heal(), !hasLivedOn);
    }

    private boolean draws(HouseholdFeature feature, int percent) {
        return features.contains(feature) && world.chance(percent);
    }

    private void maybe(HouseholdFeature feature, int percent, Runnable event) {
        if (draws(feature, percent)) {
            event.run();
        }
    }

    private void setUp() {
        boolean needsMany =
                features.contains(HouseholdFeature.POLICIES) || features.contains(HouseholdFeature.THRESHOLD);
        for (int hosts = needsMany ? world.random.nextInt(2, 5) : world.random.nextInt(1, 4); hosts > 0; hosts--) {
            addHost();
        }
        activity.changeOne();
        activity.changeOne();
        maybe(HouseholdFeature.BACKUPS, 80, choices::addBackup);
        home.work();
        maybe(HouseholdFeature.THRESHOLD, 70, choices::changeThreshold);
        maybe(HouseholdFeature.POLICIES, 60, choices::changePolicy);
        maybe(HouseholdFeature.CACHE_LIMIT, 60, choices::changeCacheLimit);
        maybe(HouseholdFeature.HOLDS, 60, choices::changeHold);
        maybe(HouseholdFeature.QUOTAS, 70, mishaps::fillQuota);
        checks.followBackups(home.work(), Instant.EPOCH);
    }

    private void addHost() {
        if (draws(HouseholdFeature.TARGETS, features.contains(HouseholdFeature.THRESHOLD) ? 30 : 50)) {
            choices.addTarget();
        } else {
            choices.addFriend(draws(HouseholdFeature.NAT, 40));
        }
    }

    /** Lets up to two days pass, has things happen, lets the nodes work, and holds the drive against the model. */
    private Status step(Runnable events) {
        Instant before = home.now();
        Duration length = LONGEST_STEP.minusHours(world.random.nextInt(16));
        home.advance(length);
        if (!home.machine().clockError.isZero()) {
            home.files.doubtClock(length);
        }
        Instant began = home.now();
        events.run();
        Status status = home.work();
        home.note("%s at revision %d, can lose %s".formatted(status.state(), status.revision(), status.hostsCanLose()));
        LongStream.range(0, ChronoUnit.DAYS.between(before.truncatedTo(ChronoUnit.DAYS), home.now()))
                .forEach(day -> world.journal.count(HouseholdEvent.DAY));
        checks.followBackups(status, began);
        checks.requireListed("in daily life");
        noteWhatHostsHave(status);
        choices.mergeIfAsked(status);
        disasters.giveUpRevivedVersionsIfLost(status);
        return status;
    }

    private void noteWhatHostsHave(Status status) {
        boolean isPlain = !status.spread() && !home.tree().eras().current().needsShares();
        for (HouseholdHost host : home.hosts(each -> !each.isFriend() && each.isThere(home.now()))) {
            host.lastComplete = isPlain && Household.countsAsCopy(host, status) ? home.files.copy() : null;
        }
        if (status.partlyAtHosts()) {
            world.journal.count(HouseholdEvent.CONTENT_AT_HOSTS_ALONE);
        }
    }

    private void live() {
        if (world.chance(65)) {
            mishaps.remedyAll();
        }
        maybe(HouseholdFeature.RESTARTS, 5, mishaps::restartOwner);
        maybe(HouseholdFeature.CLOCK_JUMPS, 6, mishaps::jumpClock);
        maybe(HouseholdFeature.FULL_DISKS, 8, mishaps::fillDisk);
        maybe(HouseholdFeature.HOSTS_AWAY, 10, mishaps::sendHostAway);
        maybe(HouseholdFeature.HOSTS_LOST, 5, mishaps::loseHost);
        if (world.chance(3) && home.hosts(any -> true).size() < 4) {
            addHost();
        }
        maybe(HouseholdFeature.BACKUPS, 5, choices::addBackup);
        maybe(HouseholdFeature.BACKUPS, 3, choices::changeBackup);
        maybe(HouseholdFeature.RETENTION, 10, choices::changeRetention);
        maybe(HouseholdFeature.THRESHOLD, 5, choices::changeThreshold);
        maybe(HouseholdFeature.POLICIES, 8, choices::changePolicy);
        maybe(HouseholdFeature.CACHE_LIMIT, 5, choices::changeCacheLimit);
        maybe(HouseholdFeature.HOLDS, 4, choices::changeHold);
        maybe(HouseholdFeature.SHARES, 8, choices::changeShare);
        maybe(HouseholdFeature.QUOTAS, 7, mishaps::fillQuota);
        maybe(HouseholdFeature.LARGE_FILES, 5, activity::writeLargeFile);
        if (draws(HouseholdFeature.PAGED_FOLDERS, 8)) {
            features.remove(HouseholdFeature.PAGED_FOLDERS);
            activity.fillPagedFolder();
        }
        for (int changes = world.chance(55) ? world.random.nextInt(1, 4) : 0; changes > 0; changes--) {
            activity.changeOne();
        }
        maybe(HouseholdFeature.ERASURES, 8, activity::eraseOne);
        maybe(HouseholdFeature.RESTARTS, 5, mishaps::restartOwner);
    }

    private void putToTheTest(Status status) {
        world.journal.count(HouseholdEvent.SAID_SAFE);
        if (status.erasures().stream().anyMatch(ErasureStatus::isFinal)) {
            world.journal.count(HouseholdEvent.ERASURE_FINAL);
        }
        // A status is likeliest to be wrong while a host is missing.
        boolean isAnyMissing = home.hosts.stream()
                .anyMatch(host -> host.isUnheard(home.now())
                        && Household.entryOf(host, status).isPresent());
        if (recoveries < RECOVERIES_ON_THE_WAY && world.chance(isAnyMissing ? 15 : 5)) {
            recoveries++;
            boolean livesOn = !hasLivedOn && world.chance(40);
            hasLivedOn |= livesOn;
            new RecoveryOracle(home).check(status, livesOn);
        }
        if (mishaps.isAnyLasting()) {
            return;
        }
        maybe(HouseholdFeature.ERASURES, 8, () -> disasters.recoverFromDrawerAfterErasure(status));
        maybe(HouseholdFeature.HOLDS, 5, () -> disasters.recoverFromHold(status));
        if (draws(HouseholdFeature.MERGES, 12)) {
            disasters.recoverFromStaleHost(status);
        } else if (draws(HouseholdFeature.MERGES, 3)) {
            disasters.putHomeBack(status);
        } else if (draws(HouseholdFeature.MERGES, 2)) {
            disasters.recoverBesideOlderSources(status);
        } else if (draws(HouseholdFeature.DAMAGE_AT_HOME, 5)) {
            mishaps.damageANewFile(status);
        } else {
            maybe(HouseholdFeature.MERGES, 10, disasters::takeDiskImage);
        }
    }

    /** Faults stop, and there are enough hosts with room. Unaided, the status must then become safe, and each such host a copy. */
    private Status heal() {
        home.note("CALM");
        mishaps.remedyAll();
        home.hosts.forEach(host -> host.keepAwayUntil(home.now()));
        home.advance(Duration.ZERO);
        provideEnoughHosts();
        for (Instant end = home.now().plus(TIME_TO_HEAL); ; ) {
            Status status = step(() -> {});
            List<HouseholdHost> behind = home.hosts(host -> !Household.countsAsCopy(host, status));
            if (status.state() == Status.State.SAFE && behind.isEmpty()) {
                return status;
            }
            behind.stream().filter(host -> !hasRoom(host, status)).forEach(host -> {
                home.note(host + " grants more room");
                choices.setQuota(host, OwnerChoices.ROOMY_QUOTA);
            });
            if (home.now().isAfter(end)) {
                throw home.fail(
                        "faults have stopped and there is room, but the status is %s, and %s are no copies",
                        status.state(), behind);
            }
        }
    }

    /** Whether all versions on the drive fit into its quota, with their headers. A hold keeps more than those, for some days. */
    private boolean hasRoom(HouseholdHost host, Status status) {
        long bytes = FileChecks.versionsOnTheDrive(home).stream()
                .mapToLong(version -> Math.min(
                                        home.files
                                                .versions
                                                .get(FileChecks.number(version))
                                                .size(),
                                        300_000)
                                * 107L
                                / 100
                        + 1500)
                .sum();
        return Household.entryOf(host, status)
                .filter(entry -> entry.quotaThere() < bytes + 25_000)
                .isEmpty();
    }

    /** As many as the threshold and the policies take. Those that are gone stay on the owner's list. */
    private void provideEnoughHosts() {
        int threshold = Math.max(
                Integer.parseInt(home.setting("escrow.threshold")),
                home.tree().eras().current().threshold());
        int seats = home.tree()
                .policies()
                .placement()
                .spreads()
                .mapToInt(Spread::hosts)
                .max()
                .orElse(0);
        int apart = Math.max(seats, home.setting("cache-limit").equals("off") ? 1 : 2);
        for (int tries = 0;
                tries < 8
                        && ((threshold > 1
                                        && home.hosts(HouseholdHost::isFriend).size() < threshold)
                                || home.hosts(host -> host.canBeDialled() && !host.isOnTheOwnersDisk()).stream()
                                                .map(HouseholdHost::medium)
                                                .distinct()
                                                .count()
                                        < apart);
                tries++) {
            choices.addFriend(false);
        }
    }
}

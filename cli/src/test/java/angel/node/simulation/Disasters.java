package angel.node.simulation;

import angel.admin.BackupRoutes;
import angel.admin.Status;
import angel.graph.tree.TreeVersions;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The stories in which a household goes back to an earlier state, while its hosts have a later one. Each begins with a safe status. */
final class Disasters {
    private static final int STEPS_TO_MERGE = 3;
    private static final int STEPS_BEYOND_THE_GRACE = 9;

    /** The owner's disk at some time, with the source folders on it. */
    private record DiskImage(MemoryDisk disk, Map<String, Integer> sources, long generation) {}

    private final Household home;
    private final World world;
    private final OwnerChoices choices;
    /** The versions that an earlier state has brought back after they had expired. Hosts need not have their content. */
    private final Set<Integer> revived = new TreeSet<>();

    private @Nullable DiskImage image;
    /** The files of the earlier state that the household last went back to. */
    private Map<String, Integer> recovered = Map.of();

    Disasters(Household home) {
        this.home = home;
        this.world = home.world;
        this.choices = new OwnerChoices(home);
    }

    private long generation() {
        return home.machine().node().keys().generation().number();
    }

    void takeDiskImage() {
        Map<String, Integer> sources = new TreeMap<>();
        home.files.backedUp.keySet().forEach(folder -> sources.putAll(home.sources.list(folder)));
        image = new DiskImage(home.machine().disk.image(), sources, generation());
    }

    /** Whether the hosts that are left have everything, the source folders' last changes too, and this machine can call them. */
    private boolean canAffordToLoseTheMachine(Status status) {
        return home.hosts.stream()
                        .noneMatch(
                                host -> host.wasHarmedLately(home.now()) || (!host.isGone && host.isOnTheOwnersDisk()))
                && home.hosts(host -> Household.countsAsCopy(host, status)).stream()
                        .allMatch(HouseholdHost::canBeDialled)
                && home.files.backedUp.keySet().stream()
                        .allMatch(folder -> home.sources.list(folder).equals(home.files.within(folder)));
    }

    /** The machine dies, and the only host within reach is one that has been away. */
    void recoverFromStaleHost(Status status) {
        Optional<HouseholdHost> stale = world.pickAny(home.hosts(host -> host.canBeDialled()
                && Household.entryOf(host, status)
                        .filter(entry -> entry.revision() > 0 && !entry.complete())
                        .isPresent()));
        if (stale.isEmpty() || !canAffordToLoseTheMachine(status)) {
            return;
        }
        Arrangements arrangements = Arrangements.of(home);
        List<HouseholdHost> current = home.hosts(host -> Household.countsAsCopy(host, status));
        home.note("the machine dies");
        home.loseMachine();
        current.forEach(host -> host.keepAwayUntil(Instant.MAX));
        stale.get().keepAwayUntil(home.now());
        if (world.chance(50)) {
            // Under a threshold, one is not enough.
            home.hosts(host -> !current.contains(host)).forEach(host -> host.keepAwayUntil(home.now()));
        }
        if (new Recoveries(home).recoverFrom(stale.get(), null).isEmpty()) {
            home.count(HouseholdEvent.RECOVERY_FROM_STALE_HOST, stale.get());
        } else {
            recoverFromAnyOf(current);
        }
        choices.restoreSources(
                home.backups().stream().map(BackupRoutes.Backup::to).toList());
        // The recovery leaves its source out if that has versions which have expired since.
        liveThroughTheMerge(
                arrangements, Stream.concat(current.stream(), stale.stream()).toList());
    }

    /** The whole disk is put back from an image, as after a failed upgrade. */
    void putHomeBack(Status status) {
        if (image == null || image.generation != generation() || !canAffordToLoseTheMachine(status)) {
            return;
        }
        Arrangements arrangements = Arrangements.of(home);
        home.count(HouseholdEvent.HOME_PUT_BACK, "");
        home.machine().kill();
        home.machine().disk = image.disk;
        home.sources.loseAll();
        putSourcesBack();
        home.machine().start();
        if (!home.machine().isOn()) {
            throw home.fail("a home that was put back does not start");
        }
        liveThroughTheMerge(arrangements, home.hosts(host -> Household.countsAsCopy(host, status)));
    }

    /** The machine dies, and the next one has an older copy of the source folders. */
    void recoverBesideOlderSources(Status status) {
        if (image == null || !canAffordToLoseTheMachine(status)) {
            return;
        }
        Arrangements arrangements = Arrangements.of(home);
        List<HouseholdHost> current = home.hosts(host -> Household.countsAsCopy(host, status));
        home.count(HouseholdEvent.RECOVERY_BESIDE_OLDER_SOURCES, "");
        home.loseMachine();
        recoverFromAnyOf(current);
        putSourcesBack();
        liveThroughTheMerge(arrangements, current);
    }

    private void recoverFromAnyOf(List<HouseholdHost> current) {
        home.hosts.forEach(host -> host.keepAwayUntil(home.now()));
        new Recoveries(home).recoverFromWhateverIsLeft(world.pick(current)).ifPresent(why -> {
            throw home.fail("safe, but the recovery fails: %s", why);
        });
    }

    /** Uses the image up. */
    private void putSourcesBack() {
        image.sources.forEach((path, number) -> home.sources.write(path, home.files.versions.get(number)));
        // What a source has is backed up again, erased or not.
        home.files.erased.values().forEach(numbers -> numbers.removeAll(image.sources.values()));
        image = null;
    }

    /**
     * The owner works on, the hosts return, and the owner takes their time to restore what was merged. All that was on the
     * drive before must then be on it again, and stay there, unless the owner has overwritten it since.
     */
    private void liveThroughTheMerge(Arrangements arrangements, List<HouseholdHost> current) {
        Set<Integer> owed = new TreeSet<>(home.files.present.values());
        Arrangements earlier = Arrangements.of(home);
        recovered = FileChecks.present(FileChecks.versionsOnTheDrive(home));
        for (int steps = world.chance(15) ? STEPS_BEYOND_THE_GRACE : world.random.nextInt(3); steps > 0; steps--) {
            step(owed, 60);
        }
        home.hosts.forEach(host -> host.keepAwayUntil(home.now()));
        home.note("the hosts are back");
        step(owed, 0);
        addAgainIfUnknown(current);
        IntStream.range(0, STEPS_TO_MERGE).forEach(each -> step(owed, 20));
        home.count(HouseholdEvent.BRANCH_MERGED, "");
        requireOwed(owed, "after a merge");
        if (home.backups().stream()
                .anyMatch(backup -> backup.gap() != null && backup.gap().kind().equals("not-restored"))) {
            home.count(HouseholdEvent.MERGED_FILES_AWAIT_RESTORE, "");
        }
        for (int steps = world.chance(50) ? 0 : 6; steps > 0; steps--) {
            step(owed, 20);
            requireOwed(owed, "some days after a merge");
        }
        // What the lost machine had erased or let expire may be left at too few hosts.
        if (OwnerChoices.reportsLoss(home.status())) {
            choices.acceptLoss();
        }
        if (choices.completeRefusedSources()) {
            step(owed, 0);
        }
        choices.restoreSources(home.files.backedUp.keySet());
        step(owed, 0);
        requireOwed(owed, "once the merged files were restored");
        Arrangements now = Arrangements.of(home);
        if (!arrangements.areKeptInMerge(earlier, now)) {
            throw home.fail("after a merge, %s has become %s", arrangements, now);
        }
        choices.readRetention();
        Map<String, Integer> merged = FileChecks.present(FileChecks.versionsOnTheDrive(home));
        FileChecks.numbers(FileChecks.versionsOnTheDrive(home)).stream()
                .filter(number -> !owed.contains(number) && !home.files.history.containsKey(number))
                .forEach(revived::add);
        // A file that the other side had deleted or moved keeps its name, so their later ones there get conflict names.
        merged.keySet().stream()
                .filter(path -> !merged.get(path).equals(home.files.present.get(path)))
                .forEach(home.files::forgetDatesWithin);
        home.files.restartFrom(merged, home.now());
        home.hosts.forEach(host -> host.lastComplete = null);
        home.files.backedUp.replaceAll((folder, changed) -> home.now());
    }

    /** The loss of a revived version may show only later, as when a full quota has kept hosts from asking for it. */
    void giveUpRevivedVersionsIfLost(Status status) {
        if (revived.isEmpty() || !OwnerChoices.reportsLoss(status)) {
            return;
        }
        // As the refusal to give anything up advises.
        home.hosts.stream()
                .filter(host -> host.isGone && Household.entryOf(host, status).isPresent())
                .forEach(choices::remove);
        choices.acceptLoss();
        List<TreeVersions.Listed> left = FileChecks.versionsOnTheDrive(home);
        Set<Integer> gone = new TreeSet<>(revived);
        gone.removeAll(FileChecks.numbers(left));
        home.files.forget(gone);
        // A file whose newest version is lost goes back to the one before.
        FileChecks.present(left).forEach((path, number) -> {
            if (!home.files.present.containsKey(path)) {
                home.files.put(path, number, home.now());
            }
        });
    }

    /** A host that was added after the earlier state cannot be known to it, unless a merge tells of it. */
    private void addAgainIfUnknown(List<HouseholdHost> current) {
        Status status = home.status();
        if (current.stream().anyMatch(host -> Household.entryOf(host, status).isEmpty())) {
            choices.mergeIfAsked(status);
            home.work();
            Status later = home.status();
            for (HouseholdHost host : current) {
                if (Household.entryOf(host, later).isEmpty()) {
                    home.note("the owner adds " + host + " again");
                    boolean isAdded =
                            host.isFriend() ? choices.pair(host) : choices.attach(host, OwnerChoices.ROOMY_QUOTA);
                    if (!isAdded) {
                        throw home.fail("%s has the newest files, and cannot be added again", host);
                    }
                }
            }
        }
    }

    /** A day or two, in which the owner may save a file. What they overwrite in plain sight is no longer owed. */
    private void step(Set<Integer> owed, int percentSaving) {
        home.advance(HouseholdSimulation.LONGEST_STEP);
        if (world.chance(percentSaving)) {
            Map<String, Integer> before = inSight();
            FileActivity activity = new FileActivity(home);
            FileModel model = home.files;
            // The model is of the state before the disaster until the merge is over.
            home.files = model.copy();
            activity.writeOne(activity.anyFolder());
            home.files = model;
            Map<String, Integer> after = inSight();
            before.entrySet().stream()
                    .filter(file -> !after.containsValue(file.getValue()))
                    .forEach(file -> {
                        owed.remove(file.getValue());
                        // It may be one that was deleted on the other side, and is now kept as an overwritten one.
                        model.history.remove(file.getValue());
                    });
            after.forEach((path, number) -> {
                if (!before.containsValue(number)) {
                    owed.add(number);
                    // What the other side had at that path is merged under a conflict name.
                    model.forgetDatesWithin(path);
                    // Also if a restore could not write it, since that restore has named it.
                    Optional.ofNullable(recovered.get(path)).ifPresent(owed::remove);
                }
            });
        }
        choices.mergeIfAsked(home.work());
    }

    private Map<String, Integer> inSight() {
        Map<String, Integer> files = new TreeMap<>(FileChecks.present(FileChecks.versionsOnTheDrive(home)));
        for (String folder : home.files.backedUp.keySet()) {
            files.keySet().removeIf(path -> Model.isWithin(path, folder));
            files.putAll(home.sources.list(folder));
        }
        return files;
    }

    private void requireOwed(Set<Integer> owed, String when) {
        List<TreeVersions.Listed> versions = FileChecks.versionsOnTheDrive(home);
        Map<String, Integer> present = FileChecks.present(versions);
        present.forEach((path, number) -> {
            if (!home.files.canBeAt(number, path)) {
                throw home.fail("%s, #%d is at %s, where it never was", when, number, path);
            }
        });
        Set<Integer> missing = new TreeSet<>(owed);
        missing.removeAll(present.values());
        // A backup rightly refuses a folder that a restore could not fill.
        home.backups().stream()
                .filter(BackupRoutes.Backup::failed)
                .forEach(backup ->
                        missing.removeAll(home.sources.list(backup.to()).values()));
        if (!missing.isEmpty()) {
            throw home.fail("%s, the versions %s are not on the drive, which has %s", when, missing, present);
        }
        new FileChecks(home).requireHistory(when, versions);
    }

    /** In a copy of the world, everything is erased by mistake. A disk in the drawer still has it, and must go on having it. */
    void recoverFromDrawerAfterErasure(Status status) {
        world.pickAny(home.hosts(host -> !host.isFriend()
                        && !host.isThere(home.now())
                        && host.lastComplete != null
                        && host.lastHarmed.equals(Instant.EPOCH)))
                .ifPresent(chosen -> home.inCopy(copy -> {
                    HouseholdHost disk = copy.hosts.get(home.hosts.indexOf(chosen));
                    disk.keepAwayUntil(Instant.MAX);
                    if (!eraseEverything(copy)) {
                        return;
                    }
                    copy.loseMachine();
                    disk.keepAwayUntil(copy.now());
                    copy.files = disk.lastComplete.copy();
                    copy.files.history.clear();
                    copy.count(HouseholdEvent.RECOVERY_FROM_DRAWER_AFTER_ERASURE, disk);
                    // The disk is plugged in, whichever host the recovery starts from.
                    HouseholdHost start = copy.world
                            .pickAny(copy.hosts(host -> host.isFriend()
                                    && host.canBeDialled()
                                    && host.isThere(copy.now())
                                    && Household.countsAsCopy(host, status)))
                            .filter(friend -> copy.world.chance(50))
                            .orElse(disk);
                    if (new Recoveries(copy).recoverWarilyFrom(start).isEmpty()) {
                        copy.work();
                    } else {
                        rescueFrom(disk, copy);
                    }
                    copy.loseMachine();
                    copy.hosts(host -> !host.medium().equals(disk.medium())).forEach(copy::destroy);
                    new Recoveries(copy).recoverFrom(disk, null).ifPresent(why -> {
                        throw copy.fail("a recovery has left the disk in the drawer of no use: %s", why);
                    });
                    new FileChecks(copy).requireReadable("from a disk that a recovery has read before", Set.of());
                }));
    }

    /** Does as the refusal advises. The files must outlast the return of the hosts that have the erasure, and the disk stay as it is. */
    private static void rescueFrom(HouseholdHost disk, Household copy) {
        int before = disk.fingerprint();
        new Recoveries(copy).recoverOnlyFrom(disk).ifPresent(why -> {
            throw copy.fail("--only does not take the state of a disk: %s", why);
        });
        copy.work();
        copy.advance(Duration.ofHours(1));
        copy.work();
        new FileChecks(copy).requireReadable("after --only", Set.of());
        if (disk.fingerprint() != before) {
            throw copy.fail("--only has changed its source");
        }
    }

    private static boolean eraseEverything(Household copy) {
        copy.arrangeHostsAround(copy.machine());
        copy.machine().start();
        copy.backups()
                .forEach(backup -> copy.api().call(BackupRoutes.REMOVE, new BackupRoutes.Choice(null, backup.to())));
        boolean isErased = new FileActivity(copy).erase("/");
        copy.work();
        return isErased;
    }

    /** In a copy of the world, a thief erases everything. A friend with a hold gives the state before back. */
    void recoverFromHold(Status status) {
        if (status.spread() || home.tree().eras().current().needsShares() || !home.files.hasTrueDates()) {
            return;
        }
        world.pickAny(home.hosts(host -> host.canBeDialled()
                        && host.isThere(home.now())
                        && !host.wasHarmedLately(home.now())
                        && Household.countsAsCopy(host, status)
                        && Household.entryOf(host, status)
                                .filter(entry -> entry.hold() > 0 && entry.holdThere() > 0)
                                .isPresent()))
                .ifPresent(chosen -> home.inCopy(copy -> {
                    Instant before = copy.now();
                    FileModel expected = copy.files.copy();
                    copy.advance(Duration.ofHours(1));
                    eraseEverything(copy);
                    copy.loseMachine();
                    copy.files = expected;
                    copy.count(HouseholdEvent.RECOVERY_FROM_HOLD, chosen);
                    new Recoveries(copy)
                            .recoverFrom(copy.hosts.get(home.hosts.indexOf(chosen)), before)
                            .ifPresent(why -> {
                                throw copy.fail("a hold does not give the earlier state back: %s", why);
                            });
                    new FileChecks(copy).requireReadable("from a hold", Set.of());
                }));
    }
}

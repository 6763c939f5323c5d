package angel.node.simulation;

import static org.assertj.core.api.Assertions.assertThat;

import angel.admin.Alert;
import angel.admin.BackupRoutes;
import angel.admin.FriendStatus;
import angel.admin.Headline;
import angel.admin.Status;
import angel.graph.tree.Snapshot;
import angel.graph.tree.TreePath;
import angel.node.PolicyRoutes;
import angel.node.SettingRoutes;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

/** Ways in which a household lost data or was told that it was safe, as scripts: what a seed does changes with the product. */
class HouseholdScenarioTest {
    private static final String DOCUMENTS = "/Documents";

    private final World world = new World(World.Kind.HOUSEHOLD, 1, new Journal());
    private final SourceFolders sources = new SourceFolders();
    private final Household home = new Household(world, world.setUp(new Member(0, false)), sources, new FileModel());
    private final OwnerChoices choices = new OwnerChoices(home);
    private final FileActivity activity = new FileActivity(home);

    @AfterEach
    void deleteSources() {
        sources.close();
    }

    private void play(Runnable script) {
        assertThat(world.journal.watch(script))
                .as(() -> String.join("\n", world.journal.trace))
                .isEmpty();
    }

    private HouseholdHost addFriend(boolean isBehindNat) {
        choices.addFriend(isBehindNat);
        return home.hosts.get(home.hosts.size() - 1);
    }

    private HouseholdHost addDisk(String name) {
        return addTarget(
                name,
                new HouseholdHost.RemovableDrive(
                        Path.of("/media", name).toAbsolutePath(), new MemoryDisk(MemoryDisk.Watcher.NONE)));
    }

    private HouseholdHost addTarget(String name, HouseholdHost.RemovableDrive drive) {
        assertThat(choices.addTarget(name, drive)).isTrue();
        return home.hosts.get(home.hosts.size() - 1);
    }

    private Status live(int days) {
        Status status = home.work();
        for (int day = 0; day < days; day++) {
            home.advance(Duration.ofDays(1));
            status = home.work();
        }
        return status;
    }

    /** Returns the version's number. */
    private int write(String path, int size) {
        activity.write(path, size);
        return home.files.versions.size() - 1;
    }

    private Map<String, Integer> drive() {
        return FileChecks.present(FileChecks.versionsOnTheDrive(home));
    }

    private void recoverFrom(HouseholdHost source) {
        home.loseMachine();
        assertThat(new Recoveries(home).recoverFrom(source, null)).isEmpty();
    }

    /** The machine dies while only the disk, which has been in the drawer, is at hand. */
    private void recoverFromTheDrawer(HouseholdHost disk, HouseholdHost friend) {
        friend.keepAwayUntil(Instant.MAX);
        disk.keepAwayUntil(home.now());
        recoverFrom(disk);
        choices.restoreSources(
                home.backups().stream().map(BackupRoutes.Backup::to).toList());
        live(1);
    }

    private Status bringBack(HouseholdHost host, int days) {
        host.keepAwayUntil(home.now());
        return live(days);
    }

    private static List<Headline.Kind> findings(Status status) {
        return status.headline().findings().stream().map(Headline.Finding::kind).toList();
    }

    /** Leaves a merge behind that has brought a newer {@code notes} and a new {@code thesis} than the source has. */
    private Map<String, Integer> mergeNewerWorkIntoAStaleBackup() {
        HouseholdHost friend = addFriend(false);
        HouseholdHost disk = addDisk("usb");
        choices.addBackup();
        write(DOCUMENTS + "/notes", 100);
        live(1);
        disk.keepAwayUntil(Instant.MAX);
        Map<String, Integer> newest = Map.of(
                DOCUMENTS + "/notes",
                write(DOCUMENTS + "/notes", 200),
                DOCUMENTS + "/thesis",
                write(DOCUMENTS + "/thesis", 300));
        live(1);
        recoverFromTheDrawer(disk, friend);
        bringBack(friend, 2);
        return newest;
    }

    @Test
    void aBackupSparesMergedFilesUntilTheyAreRestored() {
        play(() -> {
            Map<String, Integer> newest = mergeNewerWorkIntoAStaleBackup();
            choices.shortenHistory();
            Status status = live(10);
            assertThat(drive()).containsAllEntriesOf(newest);
            assertThat(status.alerts()).extracting(Alert::kind).containsExactly(Alert.Kind.BACKUP);
            assertThat(status.headline().text()).endsWith("Documents lacks 2 files from the machine before.");

            choices.restoreSources(List.of(DOCUMENTS));
            assertThat(live(0).headline().title()).isEqualTo("Safe");
            assertThat(sources.list(DOCUMENTS)).containsAllEntriesOf(newest).isEqualTo(drive());
        });
    }

    @Test
    void anEditAfterAMergeIsStoredBesideTheMergedVersion() {
        play(() -> {
            Map<String, Integer> newest = mergeNewerWorkIntoAStaleBackup();
            int edit = write(DOCUMENTS + "/notes", 400);
            sources.move(DOCUMENTS + "/notes", DOCUMENTS + "/thesis");
            int another = write(DOCUMENTS + "/notes", 500);
            live(1);
            assertThat(drive()).containsEntry(DOCUMENTS + "/thesis", edit).containsEntry(DOCUMENTS + "/notes", another);
            assertThat(drive().values()).containsAll(newest.values());
        });
    }

    @Test
    void theFirstBackupAfterARecoverySparesWhatTheRestoreLeftOut() {
        play(() -> {
            HouseholdHost friend = addFriend(false);
            choices.addBackup();
            IntStream.range(0, 20).forEach(number -> write(DOCUMENTS + "/many/" + number, 10));
            live(1);
            Map<String, Integer> all = drive();
            recoverFrom(friend);
            choices.restoreSources(List.of(DOCUMENTS));
            sources.delete(DOCUMENTS + "/many/7");
            assertThat(live(2).headline().text()).endsWith("Documents lacks 1 file from the machine before.");
            assertThat(drive()).isEqualTo(all);
        });
    }

    @Test
    void mergedFilesCanBeGivenUp() {
        play(() -> {
            mergeNewerWorkIntoAStaleBackup();
            home.api().call(BackupRoutes.RUN, new BackupRoutes.Run(null, true));
            assertThat(live(0).alerts()).isEmpty();
            assertThat(drive()).isEqualTo(sources.list(DOCUMENTS));
        });
    }

    @Test
    void aMergeBringsSettingsBackupsTargetsAndPolicies() {
        play(() -> {
            HouseholdHost friend = addFriend(false);
            HouseholdHost former = addFriend(false);
            HouseholdHost disk = addDisk("usb");
            home.set("history.all", "30d");
            write("/Letters/a", 100);
            live(1);
            disk.keepAwayUntil(Instant.MAX);
            choices.remove(former);
            HouseholdHost second = addDisk("second");
            choices.addBackup();
            write("/Photos/a", 100);
            home.set("history.deleted", "forever");
            home.set("history.all", "2d");
            home.set("alerts.after", "9d");
            home.set("policy.grace", "20d");
            live(1);
            home.api().call(PolicyRoutes.POLICY, new PolicyRoutes.Request("/Photos", "2", null, null, false));
            live(1);
            Arrangements before = Arrangements.of(home);
            second.keepAwayUntil(Instant.MAX);
            recoverFromTheDrawer(disk, friend);
            home.set("policy.grace", "10d");
            second.keepAwayUntil(home.now());
            Status status = bringBack(friend, 2);

            Arrangements after = Arrangements.of(home);
            assertThat(after.settings())
                    .isEqualTo(Map.of(
                            "history.deleted",
                            "forever",
                            "history.all",
                            "30d",
                            "alerts.after",
                            "9d",
                            "policy.grace",
                            "10d"));
            assertThat(after)
                    .usingRecursiveComparison()
                    .ignoringFields("settings")
                    .isEqualTo(before);
            assertThat(Household.countsAsCopy(second, status)).isTrue();
            assertThat(status.warnings()).anyMatch(warning -> warning.startsWith("A merge has taken over"));
        });
    }

    @Test
    void mergedHistoryKeepsItsDates() {
        play(() -> {
            HouseholdHost friend = addFriend(false);
            HouseholdHost disk = addDisk("usb");
            write("/Letters/a", 100);
            live(1);
            disk.keepAwayUntil(Instant.MAX);
            Map<Instant, Integer> daily = new TreeMap<>();
            for (int day = 0; day < 4; day++) {
                int number = write("/Letters/a", 100);
                write("/Photos/new/b", 100);
                live(1);
                daily.put(home.now(), number);
                home.advance(Duration.ofMinutes(1));
            }
            recoverFromTheDrawer(disk, friend);
            bringBack(friend, 10);
            try (Snapshot now = home.tree().snapshot()) {
                daily.forEach((time, number) -> assertThat(Stream.of("/Letters/a", "/Photos/new/b")
                                .map(path -> FileVersion.numberOf(now.at(time)
                                        .find(TreePath.parse(path))
                                        .orElseThrow()
                                        .modified())))
                        .containsExactly(number, number + 1));
            }
        });
    }

    @Test
    void aMergeBringsBackHistoryThatAShorterRetentionDroppedMeanwhile() {
        play(() -> {
            HouseholdHost friend = addFriend(false);
            HouseholdHost disk = addDisk("usb");
            int first = write("/Letters/a", 100);
            live(0);
            int second = write("/Letters/a", 100);
            live(1);
            disk.keepAwayUntil(Instant.MAX);
            home.advance(Duration.ZERO);
            home.set("history.all", "forever");
            live(1);
            recoverFromTheDrawer(disk, friend);
            live(10);
            assertThat(FileChecks.numbers(FileChecks.versionsOnTheDrive(home))).containsExactly(second);
            bringBack(friend, 3);
            assertThat(FileChecks.numbers(FileChecks.versionsOnTheDrive(home))).containsExactly(first, second);
            assertThat(drive()).isEqualTo(Map.of("/Letters/a", second));
        });
    }

    @Test
    void aDeadFriendStopsCountingAsAShareholderAndIsReplaced() {
        play(() -> {
            HouseholdHost alive = addFriend(false);
            HouseholdHost dead = addFriend(false);
            write("/Letters/a", 100);
            home.set("escrow.threshold", "2");
            assertThat(live(1).state()).isEqualTo(Status.State.SAFE);
            home.destroy(dead);
            Status status = live(8);
            assertThat(status.state()).isEqualTo(Status.State.AT_RISK);
            assertThat(status.alerts()).extracting(Alert::kind).contains(Alert.Kind.UNVERIFIED);
            assertThat(findings(status)).containsExactly(Headline.Kind.KEY_SHARES);

            addFriend(false);
            assertThat(live(1).state()).isEqualTo(Status.State.SAFE);
            recoverFrom(alive);
            new FileChecks(home).requireReadable("after a recovery", Set.of());
        });
    }

    @Test
    void aDiskInADrawerHoldsNoChangeOfThresholdUpAndIsSaidNotToOpen() {
        play(() -> {
            HouseholdHost friend = addFriend(false);
            addFriend(false);
            addFriend(false);
            HouseholdHost disk = addDisk("usb");
            write("/Letters/a", 100);
            home.set("escrow.threshold", "2");
            live(1);
            disk.keepAwayUntil(Instant.MAX);
            assertThat(live(9).warnings()).anyMatch(warning -> warning.startsWith("The copy on usb no longer opens"));
            recoverFrom(friend);
            home.set("escrow.threshold", "3");
            live(1);
            assertThat(home.tree().eras().current().threshold()).isEqualTo(3);
        });
    }

    @Test
    void aMergeEndsThoughAScratchFolderIsAtNoHost() {
        play(() -> {
            HouseholdHost friend = addFriend(false);
            HouseholdHost disk = addDisk("usb");
            friend.friend.machine.node().api().call(SettingRoutes.CONFIG, new SettingRoutes.Query("ring.size", "4M"));
            write(FileActivity.SCRATCH + "/first", 5000);
            live(1);
            home.api()
                    .call(
                            PolicyRoutes.POLICY,
                            new PolicyRoutes.Request(
                                    FileActivity.SCRATCH,
                                    null,
                                    null,
                                    Duration.ofDays(30).toSeconds(),
                                    false));
            live(1);
            disk.keepAwayUntil(Instant.MAX);
            write(FileActivity.SCRATCH + "/second", 5000);
            write("/Letters/a", 100);
            live(1);
            recoverFromTheDrawer(disk, friend);
            assertThat(findings(bringBack(friend, 2))).containsExactly(Headline.Kind.SCRATCH);
            activity.delete("/Letters/a");
            live(1);
            assertThat(drive()).isEmpty();
        });
    }

    @Test
    void aHomeThatWasPutBackTakesNewerVersionsWithoutConflicts() {
        play(() -> {
            HouseholdHost friend = addFriend(false);
            write("/Letters/a", 100);
            live(1);
            MemoryDisk image = home.machine().disk.image();
            int newer = write("/Letters/a", 100);
            live(1);
            home.machine().kill();
            home.machine().disk = image;
            friend.keepAwayUntil(Instant.MAX);
            home.advance(Duration.ZERO);
            home.machine().start();
            home.tree().mending().outnumber(100);
            choices.mergeIfAsked(bringBack(friend, 1));
            assertThat(drive()).isEqualTo(Map.of("/Letters/a", newer));
        });
    }

    @Test
    void aFolderWithOneCopyIsNoRiskUnderACacheLimit() {
        play(() -> {
            addFriend(false);
            addFriend(false);
            write("/Photos/a", 100);
            home.set("cache-limit", "1M");
            write("/Letters/large", 1_200_000);
            live(1);
            home.api().call(PolicyRoutes.POLICY, new PolicyRoutes.Request("/Photos", "1", null, null, false));
            Status status = live(2);
            assertThat(status.partlyAtHosts()).isTrue();
            assertThat(status.state()).isEqualTo(Status.State.SAFE);
        });
    }

    @Test
    void aRecoveryFromAFriendUsesATargetForTheNewestRevision() {
        play(() -> {
            HouseholdHost current = addFriend(false);
            HouseholdHost behind = addFriend(false);
            addDisk("usb");
            write("/Letters/old", 5000);
            live(1);
            home.api().call(PolicyRoutes.POLICY, new PolicyRoutes.Request("/", null, "2/3", null, false));
            live(1);
            behind.keepAwayUntil(Instant.MAX);
            activity.delete("/Letters/old");
            write("/Letters/new", 5000);
            assertThat(live(1).state()).isEqualTo(Status.State.SAFE);
            behind.keepAwayUntil(home.now());
            recoverFrom(current);
            new FileChecks(home).requireReadable("after a recovery", Set.of());
        });
    }

    @Test
    void aFullQuotaHealsOnceTheFilesFitAgain() {
        play(() -> {
            HouseholdHost friend = addFriend(false);
            choices.setQuota(friend, 300_000);
            write("/Photos/old", 240_000);
            live(1);
            write("/Photos/new", 120_000);
            Status full = live(1);
            assertThat(full.state()).isEqualTo(Status.State.AT_RISK);
            assertThat(full.friends().get(0).storedThere()).isLessThanOrEqualTo(300_000);

            activity.delete("/Photos/old");
            choices.shortenHistory();
            Status healed = live(4);
            assertThat(healed.state()).isEqualTo(Status.State.SAFE);
            assertThat(healed.friends().get(0).storedThere()).isBetween(120_000L, 150_000L);
        });
    }

    @Test
    void aTargetOnTheHomesDiskIsNoCopy() {
        play(() -> {
            addTarget(
                    "usb",
                    new HouseholdHost.RemovableDrive(Path.of("/media/unmounted").toAbsolutePath(), null));
            write("/Letters/a", 100);
            Status status = live(1);
            assertThat(status.state()).isEqualTo(Status.State.AT_RISK);
            assertThat(status.hostsCanLose()).isNull();
            assertThat(findings(status)).containsExactly(Headline.Kind.SAME_DISK);
        });
    }

    @Test
    void twoTargetsOnOneDiskAreOneCopyAlsoWhileItIsAway() {
        play(() -> {
            HouseholdHost first = addDisk("first");
            addTarget("second", first.drive);
            write("/Letters/a", 100);
            assertThat(live(1).hostsCanLose()).isZero();
            first.keepAwayUntil(Instant.MAX);
            home.advance(Duration.ZERO);
            home.machine().stop();
            home.machine().start();
            Status status = live(1);
            assertThat(status.hostsCanLose()).isZero();
            assertThat(status.friends()).extracting(FriendStatus::sameDiskAs).containsExactly(null, "first");
        });
    }

    @Test
    void theHeadlineNamesAHostThatARecoveryCouldNotCall() {
        play(() -> {
            HouseholdHost friend = addFriend(true);
            write("/Letters/a", 100);
            live(1);
            friend.keepAwayUntil(Instant.MAX);
            Headline headline = live(1).headline();
            assertThat(headline.title() + ": " + headline.text())
                    .isEqualTo("Not fully protected: a recovery could not call B.");
            addDisk("usb");
            assertThat(live(1).headline().title()).isEqualTo("Safe");
        });
    }

    @Test
    void theHeadlineNamesAFailedBackup() {
        play(() -> {
            addFriend(false);
            choices.addBackup();
            assertThat(live(1).headline().title()).isEqualTo("Safe");
            sources.loseAll();
            Headline headline = live(1).headline();
            assertThat(headline.title()).isEqualTo("Not fully protected");
            assertThat(headline.text()).matches("the backup of .*Documents failed\\.");
            assertThat(headline.next()).contains("connect its disk");
        });
    }
}

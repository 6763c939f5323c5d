package angel.node.simulation;

import static org.assertj.core.api.Assertions.assertThat;

import angel.admin.Alert;
import angel.admin.FriendRoutes;
import angel.admin.FriendStatus;
import angel.admin.Headline;
import angel.admin.Status;
import angel.graph.tree.TreePath;
import angel.node.HostRemovalRoutes;
import angel.node.PolicyRoutes;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** Ways in which a household was told that hosts kept it safe, or never became safe again. */
class HostScenarioTest extends HouseholdScenario {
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
    void aFolderWithOneCopyIsNoRiskUnderACacheLimit() {
        play(() -> {
            addFriend(false);
            addFriend(false);
            write("/Photos/a", 100);
            home.set("cache-limit", "1M");
            write("/Letters/large", 1_200_000);
            live(1);
            setPolicy("/Photos", "1", null);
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
            setPolicy("/", null, "2/3");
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

    @Test
    void aHostThatDiedWhileTheClockWasAheadIsReplacedAfterTheGrace() {
        play(() -> {
            HouseholdHost dead = addFriend(false);
            addFriend(false);
            write("/Letters/a", 100);
            live(1);
            setPolicy("/", "1", null);
            live(1);
            home.machine().clockError = Duration.ofDays(3650);
            home.destroy(dead);
            assertThat(live(0).state()).isEqualTo(Status.State.AT_RISK);
            home.machine().clockError = Duration.ZERO;
            assertThat(live(16).state()).isEqualTo(Status.State.SAFE);
        });
    }

    @Test
    void aFriendWhoseLastWholeRevisionIsFromBeforeAnErasureCanExportIt() {
        play(() -> {
            HouseholdHost friend = addFriend(false);
            choices.setQuota(friend, 300_000);
            int kept = write("/Photos/old", 240_000);
            write("/Letters/secret", 100);
            live(1);
            write("/Photos/new", 120_000);
            live(1);
            activity.erase("/Letters/secret");
            assertThat(live(1).state()).isEqualTo(Status.State.AT_RISK);
            home.loseMachine();
            assertThat(new Recoveries(home).recoverFromExports(List.of(friend), false))
                    .isEmpty();
            assertThat(drive()).isEqualTo(Map.of("/Photos/old", kept));
        });
    }

    @Test
    void aTargetOnTheHomesDiskIsNeitherNamedAsACopyNorStandsInForAHost() {
        play(() -> {
            addFriend(false);
            addTarget(
                    "usb",
                    new HouseholdHost.RemovableDrive(Path.of("/media/unmounted").toAbsolutePath(), null));
            write("/Letters/a", 100);
            assertThat(live(1).headline().text()).startsWith("B has a full copy");
            assertThat(home.api()
                            .call(HostRemovalRoutes.PREVIEW, new HostRemovalRoutes.Host("B"))
                            .folders())
                    .containsExactly("/");
            assertThat(home.api()
                            .call(HostRemovalRoutes.PREVIEW, new HostRemovalRoutes.Host("usb"))
                            .folders())
                    .isEmpty();
        });
    }

    @Test
    void theHeadlineNamesSkippedFilesAndAnAlertFollows() {
        play(() -> {
            addFriend(false);
            choices.addBackup();
            live(1);
            // A folder on the drive keeps the source's file of that name from being stored.
            activity.makeFolders(TreePath.parse(DOCUMENTS + "/clash"));
            write(DOCUMENTS + "/clash", 100);
            Status status = live(1);
            assertThat(status.headline().title()).isEqualTo("Not fully protected");
            assertThat(status.headline().text()).endsWith("Documents skipped 1 file.");
            assertThat(status.alerts()).isEmpty();
            assertThat(live(4).alerts()).extracting(Alert::kind).containsExactly(Alert.Kind.BACKUP);
        });
    }

    @Test
    void theStatusShowsTheSpaceThatAnErasureLeftDead() {
        play(() -> {
            write("/Photos/erased", 100_000);
            write("/Photos/kept", 300_000);
            assertThat(live(1).dead()).isLessThan(10_000);
            activity.erase("/Photos/erased");
            assertThat(live(1).dead()).isBetween(100_000L, 120_000L);
        });
    }

    @Test
    void theStatusSaysThatTheLogOfTheLastChangesWasDamaged() {
        play(() -> {
            live(1);
            write("/Letters/a", 100);
            home.machine().kill();
            MemoryDisk disk = home.machine().disk;
            disk.list(Machine.HOME.resolve("store/intents")).stream()
                    .filter(file -> file.getFileName().toString().matches("[0-9].*"))
                    .forEach(log -> disk.open(log).truncate(0));
            home.machine().start();
            assertThat(home.status().warnings()).anyMatch(warning -> warning.startsWith("The log of the last changes"));
        });
    }

    @Test
    void aFriendWhoHasEndedTheFriendshipHoldsNoChangeOfThresholdUp() {
        play(() -> {
            addFriend(false);
            HouseholdHost leaving = addFriend(false);
            write("/Letters/a", 100);
            home.set("escrow.threshold", "2");
            live(1);
            leaving.friend.machine.node().api().call(FriendRoutes.REMOVE, new FriendRoutes.Named(home.owner.name));
            assertThat(findings(live(1))).contains(Headline.Kind.KEY_SHARES);
            home.set("escrow.threshold", "1");
            assertThat(live(0).state()).isEqualTo(Status.State.SAFE);
        });
    }

    @Test
    void aPolicyCountsTwoTargetsOnOneDiskOnce() {
        play(() -> {
            addTarget("second", addDisk("first").drive);
            addDisk("third");
            write("/Letters/a", 100);
            live(1);
            setPolicy("/", null, "2/3");
            assertThat(home.api().call(PolicyRoutes.LIST)[0].hostsCanLose()).isZero();
        });
    }

    @Test
    void spreadContentThatNoHostCanSupplyIsNotSaidToBeComingBack() {
        play(() -> {
            HouseholdHost left = addFriend(false);
            HouseholdHost dead = addFriend(false);
            IntStream.range(0, 8).forEach(number -> write("/Letters/" + number, 5000));
            live(1);
            setPolicy("/", "1", null);
            live(2);
            home.destroy(dead);
            recoverFrom(left);
            Status status = live(2);
            assertThat(status.state()).isEqualTo(Status.State.AT_RISK);
            assertThat(status.warnings()).anyMatch(warning -> warning.startsWith("Parts of your files are missing"));
        });
    }

    @Test
    void anExportWithNothingButAKeyShareCountsTowardsTheThreshold() {
        play(() -> {
            HouseholdHost roomy = addFriend(false);
            IntStream.range(0, 20).forEach(number -> write("/Letters/" + number, 100));
            live(1);
            HouseholdHost cramped = addFriend(false);
            choices.setQuota(cramped, 9000);
            home.set("escrow.threshold", "2");
            assertThat(live(1).state()).isEqualTo(Status.State.SAFE);
            assertThat(home.tree().eras().current().threshold()).isEqualTo(2);
            home.loseMachine();
            assertThat(new Recoveries(home).recoverFromExports(List.of(roomy, cramped), false))
                    .isEmpty();
        });
    }

    @Test
    void listingPoliciesWritesNothing() {
        play(() -> {
            addScratchFolder(addFriend(false));
            write(FileActivity.SCRATCH + "/second", 5000);
            home.tree().endEpoch();
            int before = home.machine().disk.fingerprint(Machine.HOME);
            assertThat(home.api().call(PolicyRoutes.LIST)[1].scratch()).isNotNull();
            assertThat(home.machine().disk.fingerprint(Machine.HOME)).isEqualTo(before);
        });
    }

    @Test
    void aDeadFriendWhoWasLastMetWithTheClockAheadDoesNotCountWhenThatDateComes() {
        play(() -> {
            HouseholdHost dead = addFriend(false);
            write("/Letters/a", 100);
            live(1);
            home.machine().clockError = Duration.ofDays(20);
            assertThat(live(0).state()).isEqualTo(Status.State.SAFE);
            home.machine().clockError = Duration.ZERO;
            home.destroy(dead);
            live(8);
            for (int day = 0; day < 20; day++) {
                assertThat(live(1).state()).isEqualTo(Status.State.AT_RISK);
            }
        });
    }

    @Test
    void aTargetWhoseRemovalAFullDiskRefusedGoesOnWorking() {
        play(() -> {
            HouseholdHost disk = addDisk("usb");
            write("/Letters/a", 100);
            live(1);
            home.machine().disk.leaveFree(0);
            choices.remove(disk);
            assertThat(disk.isGone).isFalse();
            home.machine().disk.makeRoomy();
            write("/Letters/b", 100);
            assertThat(live(1).state()).isEqualTo(Status.State.SAFE);
        });
    }

    @Test
    void aTargetThatMissedAnErasureDoesNotMakeARecoveryTakeItsOlderRevision() {
        play(() -> {
            HouseholdHost source = addDisk("first");
            addDisk("second");
            HouseholdHost behind = addDisk("third");
            write("/Letters/erased", 5000);
            live(1);
            setPolicy("/", null, "2/3");
            live(1);
            behind.keepAwayUntil(Instant.MAX);
            home.advance(Duration.ZERO);
            activity.erase("/Letters/erased");
            int newest = write("/Letters/new", 5000);
            assertThat(live(1).state()).isEqualTo(Status.State.SAFE);
            behind.keepAwayUntil(home.now());
            recoverFrom(source);
            assertThat(drive()).isEqualTo(Map.of("/Letters/new", newest));
        });
    }
}

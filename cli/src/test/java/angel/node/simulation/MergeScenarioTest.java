package angel.node.simulation;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.tuple;

import angel.admin.ErasureStatus;
import angel.admin.FriendRoutes;
import angel.admin.FriendStatus;
import angel.admin.Headline;
import angel.admin.Status;
import angel.graph.tree.Precondition;
import angel.graph.tree.Snapshot;
import angel.graph.tree.TreePath;
import angel.keys.SlotFile;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** Ways in which a household lost data after going back to an earlier state. */
class MergeScenarioTest extends HouseholdScenario {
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
            setPolicy("/Photos", "2", null);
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
            daily.forEach((time, number) -> assertThat(
                            List.of(versionAt("/Letters/a", time), versionAt("/Photos/new/b", time)))
                    .containsExactly(number, number + 1));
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
    void aMergeEndsThoughAScratchFolderIsAtNoHost() {
        play(() -> {
            HouseholdHost friend = addFriend(false);
            HouseholdHost disk = addDisk("usb");
            addScratchFolder(friend);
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
            friend.keepAwayUntil(Instant.MAX);
            putHomeBack(image);
            home.tree().mending().outnumber(100);
            choices.mergeIfAsked(bringBack(friend, 1));
            assertThat(drive()).isEqualTo(Map.of("/Letters/a", newer));
        });
    }

    @Test
    void aHomeFromBeforeTheFirstPolicyMergesABranchThatIsInFragments() {
        play(() -> {
            IntStream.range(0, 3).forEach(each -> addFriend(false));
            write("/Letters/a", 100);
            live(1);
            MemoryDisk image = home.machine().disk.image();
            setPolicy("/", null, "2/3");
            int coded = write("/Letters/b", 5000);
            live(1);
            putHomeBack(image);
            choices.mergeIfAsked(live(1));
            assertThat(live(1).state()).isEqualTo(Status.State.SAFE);
            assertThat(drive()).containsEntry("/Letters/b", coded);
        });
    }

    @Test
    void aDeletedFileKeepsItsNameInHistoryThoughAnotherHasMovedThere() {
        play(() -> {
            addFriend(false);
            int moved = write("/Letters/draft", 100);
            live(1);
            MemoryDisk image = home.machine().disk.image();
            int deleted = write("/Letters/final", 100);
            live(1);
            Instant then = home.now();
            live(1);
            activity.delete("/Letters/final");
            live(1);
            move("/Letters/draft", "/Letters/final");
            live(1);
            putHomeBack(image);
            choices.mergeIfAsked(live(1));
            assertThat(drive()).isEqualTo(Map.of("/Letters/final", moved));
            assertThat(versionAt("/Letters/final", then)).isEqualTo(deleted);
        });
    }

    private int versionAt(String path, Instant time) {
        try (Snapshot now = home.tree().snapshot()) {
            return FileVersion.numberOf(
                    now.at(time).find(TreePath.parse(path)).orElseThrow().modified());
        }
    }

    @Test
    void aRetentionThatAMergeKeptOutlastsAnotherRecoveryFromTheBranchThatShortenedIt() {
        play(() -> {
            HouseholdHost friend = addFriend(false);
            HouseholdHost first = addDisk("first");
            HouseholdHost second = addDisk("second");
            write("/Letters/a", 100);
            live(1);
            first.keepAwayUntil(Instant.MAX);
            home.advance(Duration.ZERO);
            home.set("history.deleted", "1h");
            live(1);
            second.keepAwayUntil(Instant.MAX);
            recoverFromTheDrawer(first, friend);
            bringBack(friend, 2);
            assertThat(home.setting("history.deleted")).isEqualTo("1y");
            first.keepAwayUntil(Instant.MAX);
            recoverFromTheDrawer(second, friend);
            bringBack(friend, 2);
            assertThat(home.setting("history.deleted")).isEqualTo("1y");
        });
    }

    @Test
    void aFileThatAMergeKeptOutlastsAnotherRecoveryFromTheBranchThatDeletedIt() {
        play(() -> {
            HouseholdHost friend = addFriend(false);
            HouseholdHost first = addDisk("first");
            HouseholdHost second = addDisk("second");
            int kept = write("/Letters/a", 100);
            live(1);
            first.keepAwayUntil(Instant.MAX);
            activity.delete("/Letters/a");
            live(1);
            second.keepAwayUntil(Instant.MAX);
            recoverFromTheDrawer(first, friend);
            bringBack(friend, 2);
            assertThat(drive()).isEqualTo(Map.of("/Letters/a", kept));
            first.keepAwayUntil(Instant.MAX);
            recoverFromTheDrawer(second, friend);
            bringBack(friend, 2);
            assertThat(drive()).isEqualTo(Map.of("/Letters/a", kept));
        });
    }

    @Test
    void twoRevisionsOfOneBranchAreMergedInTurnWithoutConflicts() {
        play(() -> {
            HouseholdHost friend = addFriend(false);
            HouseholdHost first = addDisk("first");
            HouseholdHost second = addDisk("second");
            write("/Letters/a", 100);
            live(1);
            first.keepAwayUntil(Instant.MAX);
            write("/Letters/a", 100);
            int middle = write("/Letters/b", 100);
            live(1);
            Instant then = home.now();
            second.keepAwayUntil(Instant.MAX);
            live(1);
            Map<String, Integer> newest =
                    Map.of("/Letters/a", write("/Letters/a", 100), "/Letters/b", write("/Letters/b", 100));
            live(1);
            recoverFromTheDrawer(first, friend);
            bringBack(second, 1);
            bringBack(friend, 1);
            assertThat(drive()).isEqualTo(newest);
            assertThat(versionAt("/Letters/b", then)).isEqualTo(middle);
        });
    }

    @Test
    void aNewerRevisionIsMergedThoughTheSplitKeyWasReplacedWhileItsHostWasAway() {
        play(() -> {
            List<HouseholdHost> friends = List.of(addFriend(false), addFriend(false));
            HouseholdHost disk = addDisk("usb");
            write("/Letters/secret", 100);
            home.set("escrow.threshold", "2");
            live(1);
            friends.forEach(friend -> friend.keepAwayUntil(Instant.MAX));
            int newest = write("/Letters/new", 100);
            live(0);
            disk.keepAwayUntil(Instant.MAX);
            friends.forEach(friend -> friend.keepAwayUntil(home.now()));
            recoverFrom(friends.get(0));
            activity.erase("/Letters/secret");
            live(2);
            home.machine().stop();
            home.machine().start();

            Status status = bringBack(disk, 2);
            assertThat(drive()).isEqualTo(Map.of("/Letters/new", newest));
            assertThat(status.erasures()).singleElement().matches(ErasureStatus::isFinal);
            assertThat(new SlotFile(home.machine().disk, Machine.HOME.resolve("keys/merge-eras"), 8140).read())
                    .as("the list of earlier keys")
                    .contains(new byte[] {1, 0});
        });
    }

    @Test
    void historyKeepsItsDatesInAFolderThatTookTheNameOfAMovedOne() {
        play(() -> {
            HouseholdHost friend = addFriend(false);
            HouseholdHost disk = addDisk("usb");
            choices.addBackup();
            write(DOCUMENTS + "/draft/a", 100);
            live(1);
            disk.keepAwayUntil(Instant.MAX);
            sources.move(DOCUMENTS + "/draft", DOCUMENTS + "/sent");
            live(1);
            int first = write(DOCUMENTS + "/draft/b", 100);
            live(1);
            Instant then = home.now();
            live(1);
            write(DOCUMENTS + "/draft/b", 200);
            live(1);
            recoverFromTheDrawer(disk, friend);
            bringBack(friend, 1);
            assertThat(versionAt(DOCUMENTS + "/draft/b", then)).isEqualTo(first);
        });
    }

    @Test
    void aFileThatMovedBackToAnEarlierNameIsMergedThoughTheMoveHasExpired() {
        play(() -> {
            addFriend(false);
            int moved = write("/Letters/a", 100);
            live(1);
            move("/Letters/a", "/Letters/b");
            live(1);
            MemoryDisk image = home.machine().disk.image();
            move("/Letters/b", "/Letters/a");
            int other = write("/Letters/b", 100);
            choices.shortenHistory();
            live(4);
            putHomeBack(image);
            choices.mergeIfAsked(live(0));
            assertThat(drive()).isEqualTo(Map.of("/Letters/a", moved, "/Letters/b", other));
        });
    }

    @Test
    void aFriendWhomTheRecoveredStateDidNotKnowGetsTheirNameAndQuotaFromTheMerge() {
        play(() -> {
            HouseholdHost stale = addFriend(false);
            choices.setQuota(stale, 200_000);
            write("/Photos/a", 100);
            live(1);
            // It fits at neither friend, so the recovery takes the state before.
            write("/Photos/large", 300_000);
            HouseholdHost later = addFriend(false);
            choices.setQuota(later, 200_000);
            home.api()
                    .call(
                            FriendRoutes.SET,
                            new FriendRoutes.Change(later.name, null, 12_345_678L, null, null, null, null));
            live(1);
            recoverFrom(stale);
            assertThat(bringBack(later, 2).friends())
                    .extracting(FriendStatus::name, FriendStatus::quotaHere)
                    .contains(tuple(later.name, 12_345_678L));
        });
    }

    private void move(String from, String to) {
        home.tree().move(TreePath.parse(from), TreePath.parse(to), false, Precondition.NONE);
    }
}

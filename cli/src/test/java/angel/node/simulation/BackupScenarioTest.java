package angel.node.simulation;

import static org.assertj.core.api.Assertions.assertThat;

import angel.admin.Alert;
import angel.admin.BackupRoutes;
import angel.admin.Status;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** Ways in which a backup took an older folder for the truth, after a recovery or a merge. */
class BackupScenarioTest extends HouseholdScenario {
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
    void theFirstBackupAfterARecoverySparesWhatItsSourceHasInAnOlderVersion() {
        play(() -> {
            HouseholdHost friend = addFriend(false);
            choices.addBackup();
            write(DOCUMENTS + "/notes", 100);
            live(1);
            Map<String, Integer> older = sources.list(DOCUMENTS);
            write(DOCUMENTS + "/notes", 200);
            live(1);
            Map<String, Integer> newest = drive();
            recoverFrom(friend);
            older.forEach((path, number) -> sources.write(path, home.files.versions.get(number)));
            assertThat(live(2).headline().text()).endsWith("Documents lacks 1 file from the machine before.");
            assertThat(drive()).isEqualTo(newest);
        });
    }
}

package angel.graph.backup;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import angel.base.Folders;
import angel.graph.backup.Report.Finding;
import angel.graph.tree.Amendment;
import angel.graph.tree.Precondition;
import angel.graph.tree.TreePath;
import java.io.IOException;
import java.nio.file.Files;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

@EnabledOnOs(OS.LINUX)
class GuardTest extends BackupFixture {
    @Test
    void aMissingSourceIsAnErrorEvenWhenLossesAreAccepted() {
        sh("echo a > a");
        runCleanly();
        Folders.delete(source);

        assertThat(backups.run(plan, true).error()).contains("is missing");
        assertThat(drive.text("/b/a")).isEqualTo("a\n");
        assertThat(backups.warnings()).singleElement().asString().contains("failed", "is missing");
    }

    @Test
    void anEmptySourceWipesNothingUntilToldTo() {
        sh("echo a > a");
        runCleanly();
        sh("rm a");

        assertThat(backups.run(plan, false).error()).contains("is empty", "--accept-missing");
        assertThat(drive.everything()).containsKey("/b/a");
        assertThat(backups.run(plan, true).report().removed()).isEqualTo(1);
        assertThat(drive.everything()).containsOnlyKeys("/b");
        runCleanly();
    }

    @Test
    void aNewMachinesFolderOfTheSameNameWipesNothingAndIsTakenOverOnceRestored() {
        sh("mkdir photos; echo a > photos/a; echo b > .profile");
        runCleanly();
        sh("cd ..; mv source out-old; mkdir -p source/photos; echo fresh > source/.profile");

        assertThat(backups.run(plan, false).error()).contains("another folder");
        assertThat(drive.text("/b/.profile")).isEqualTo("b\n");
        assertThat(restore("/b", source, true).problems()).isEmpty();
        assertThat(runCleanly().copied()).isZero();
    }

    @Test
    void anEqualInodeProvesNothingOnAMachineWhereTheBackupHasNotRun() throws IOException {
        sh("echo a > a; echo b > .profile");
        runCleanly();
        Files.delete(drive.home().resolve("backup-runs"));
        restart();
        sh("rm a");

        assertThat(backups.run(plan, false).error()).contains("another folder");
        assertThat(backups.run(plan, false).error()).contains("another folder");
        assertThat(drive.everything()).containsKey("/b/a");
    }

    @ParameterizedTest
    @ValueSource(strings = {"rm media/disk/a", "rm -r media/disk", "rm -r media"})
    void aNestedDiskThatIsNoLongerMountedKeepsItsCopy(String unmount) {
        sh("mkdir -p media/disk; echo a > media/disk/a; echo b > b");
        runCleanly();
        drive.tree()
                .amend(
                        TreePath.parse("/b/media/disk"),
                        new Amendment(null, Map.of("mount", "true"), Map.of(), Set.of()),
                        Precondition.NONE);
        sh(unmount + "; echo c > c");

        assertThat(run().problems())
                .singleElement()
                .extracting(Finding::path)
                .asString()
                .endsWith("media/disk");
        assertThat(drive.everything()).containsKeys("/b/media/disk/a", "/b/c");
        assertThat(backups.run(plan, true).report().removed()).isEqualTo(1);
        runCleanly();
        assertRestoresExactly();
    }

    @Test
    void aTargetThatHoldsOtherFilesNeedsConsentAndKeepsThem() {
        sh("echo mine > both");
        drive.mkdir("/shared");
        drive.put("/shared/theirs", "theirs");
        drive.put("/shared/both", "theirs");

        assertThatThrownBy(() -> add(source, "/shared")).hasMessageContaining("--merge");
        plan = backups.add(source.toString(), TreePath.parse("/shared"), EVERY, List.of(), true)
                .plan();

        assertThat(runCleanly().notices()).extracting(Finding::path).containsExactly("/shared/both", "/shared/theirs");
        assertThat(drive.text("/shared/theirs")).isEqualTo("theirs");
    }

    @Test
    void aFileFromTheDriveOutlivesTheLocalFolderThatItLiesIn() {
        sh("mkdir d; echo a > d/a; echo b > b");
        runCleanly();
        drive.put("/b/d/theirs", "theirs");
        sh("rm -r d");

        runCleanly();
        assertThat(drive.everything()).containsOnlyKeys("/b", "/b/b", "/b/d", "/b/d/theirs");
        sh("echo d > d");
        assertThat(run().skipped()).isEqualTo(1);
        assertThat(drive.everything()).containsKey("/b/d/theirs");
    }

    @Test
    void anotherBackupsCopyThatWasMovedHereIsKept() {
        sh("echo a > a; mkdir ../out-old; echo only > ../out-old/letter");
        runCleanly();
        Plan old = add(folder.resolve("out-old"), "/old");
        assertThat(backups.run(old, false).error()).isNull();
        backups.remove(old);
        drive.tree().move(TreePath.parse("/old"), TreePath.parse("/b/old"), false, Precondition.NONE);

        assertThat(runCleanly().notices()).extracting(Finding::path).containsExactly("/b/old");
        assertThat(drive.text("/b/old/letter")).isEqualTo("only\n");
    }

    @Test
    void aBackupWhoseCopyWasMovedTakesItOverWithoutStoringItAgain() {
        sh("mkdir d; echo a > d/a; echo b > b");
        runCleanly();
        backups.remove(plan);
        drive.tree().move(TreePath.parse("/b"), TreePath.parse("/c"), false, Precondition.NONE);
        plan = add(source, "/c");

        assertThat(runCleanly().copied()).isZero();
        sh("rm -r d");
        assertThat(runCleanly().removed()).isEqualTo(1);
    }

    @Test
    void refusesTargetsThatOverlapOrCannotHoldABackup() {
        drive.put("/file", "x");

        assertThatThrownBy(() -> add(source, "/b/inner")).hasMessageContaining("overlaps");
        assertThatThrownBy(() -> add(folder, "/")).hasMessageContaining("overlaps");
        assertThatThrownBy(() -> add(source, "/file/inner")).hasMessageContaining("is a file");
        assertThatThrownBy(() -> add(source, "/.history/x")).hasMessageContaining("the past");
        assertThat(backups.list()).hasSize(1);
    }
}

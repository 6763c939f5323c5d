package angel.graph.backup;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import angel.graph.backup.Report.Finding;
import angel.graph.tree.Amendment;
import angel.graph.tree.Precondition;
import angel.graph.tree.TreePath;
import java.time.Duration;
import java.time.Instant;
import java.util.Map;
import java.util.Set;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Restoring to the place in a backup's source that a file came from. */
@EnabledOnOs(OS.LINUX)
class PutBackTest extends BackupFixture {
    /** Returns a time at which the drive has what the script made. */
    private Instant backUp(String script) {
        sh(script);
        runCleanly();
        drive.clock().advance(Duration.ofHours(1));
        Instant then = clock.instant();
        drive.clock().advance(Duration.ofHours(1));
        return then;
    }

    private Report putBack(String path, Instant at) {
        return backups.putBack(TreePath.parse(path), at);
    }

    @Test
    void anOlderVersionOutlivesTheNextRun() {
        Instant then = backUp("echo old > a");
        backUp("echo newer > a");

        assertThat(putBack("/b/a", then).notices()).isEmpty();
        runCleanly();

        assertThat(sh("ls -A; cat a")).isEqualTo("a\nold");
        assertThat(drive.text("/b/a")).isEqualTo("old\n");
    }

    @Test
    void aDeletedFileComesBackWithTheFoldersAboveIt() {
        Instant then = backUp("mkdir -p d/e; echo a > d/e/a; echo b > b");
        backUp("rm -r d");

        assertThat(putBack("/b/d/e/a", then).problems()).isEmpty();

        assertThat(source.resolve("d/e/a")).hasContent("a");
    }

    @Test
    void whatHasNoCopyIsKeptBesideWhatReplacesIt() {
        Instant then = backUp("mkdir -p d/e; echo old > d/a.txt; echo old > d/e/b");
        sh("echo edited > d/a.txt; echo new > d/added; rm -r d/e; echo file > d/e");

        assertThat(putBack("/b/d", then).notices())
                .extracting(Finding::path)
                .containsExactly(source + "/d/a.txt", source + "/d/e");

        assertThat(sh("cd d; cat a.txt e/b added 'a (before restore).txt' 'e (before restore)'"))
                .isEqualTo("old\nold\nnew\nedited\nfile");
    }

    @Test
    void onlyWhatARunWouldUndoHasAnOriginalPlace() {
        backUp("echo a > a");
        drive.put("/b/uploaded", "text");
        drive.put("/b old", "text");

        assertThat(backups.originalPlace(TreePath.parse("/b/a"), null).map(OriginalPlace::local))
                .contains(source + "/a");
        assertThat(backups.originalPlace(TreePath.parse("/b/uploaded"), null)).isEmpty();
        assertThatThrownBy(() -> putBack("/b old", null)).hasMessageContaining("No backup has stored");
    }

    @Test
    void nothingIsWrittenThroughALinkThatTookAFoldersPlace() {
        Instant then = backUp("mkdir d; echo a > d/a");
        sh("rm -r d; mkdir ../outside; ln -s ../outside d");

        assertThatThrownBy(() -> putBack("/b/d/a", then)).hasMessageContaining("has taken the place of a folder");
        assertThat(folder.resolve("outside")).isEmptyDirectory();
    }

    @ParameterizedTest
    @ValueSource(strings = {"rm -r ./*", "rm disk/a", "rm -r disk"})
    void nothingIsWrittenWhereADiskIsAway(String unmount) {
        Instant then = backUp("mkdir disk; echo a > disk/a; echo b > b");
        drive.tree()
                .amend(
                        TreePath.parse("/b/disk"),
                        new Amendment(null, Map.of("mount", "true"), Map.of(), Set.of()),
                        Precondition.NONE);
        sh(unmount);

        assertThatThrownBy(() -> putBack("/b/disk/a", then)).hasMessageContaining("disk");
        assertThat(source.resolve("disk/a")).doesNotExist();
    }
}

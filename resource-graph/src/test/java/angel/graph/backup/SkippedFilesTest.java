package angel.graph.backup;

import static org.assertj.core.api.Assertions.assertThat;

import angel.graph.backup.BackupGap.Kind;
import java.time.Duration;
import java.time.Instant;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;

/** Folders that are too deep stand for all that is skipped, since even root cannot back them up. */
@EnabledOnOs(OS.LINUX)
class SkippedFilesTest extends BackupFixture {
    private static final Duration PATIENCE = Duration.ofDays(3);
    private static final String TOO_DEEP = "/d".repeat(256);

    @Test
    void aBackupHasAGapUntilItsFirstRunAndAfterAFailedOne() {
        assertThat(backups.gaps()).extracting(BackupGap::kind).containsExactly(Kind.NEVER_RUN);
        assertThat(backups.gapsToAlert(PATIENCE)).isEmpty();
        sh("echo a > a; mkfifo pipe");
        run();
        assertThat(backups.gaps()).isEmpty();

        sh("rm a pipe");
        backups.run(plan, false);

        assertThat(backups.gapsToAlert(PATIENCE)).extracting(BackupGap::kind).containsExactly(Kind.FAILED);
    }

    @Test
    void aSkippedFileIsKnownAcrossRestartsAndRaisesAnAlertInTime() {
        sh("mkdir -p private-name" + TOO_DEEP);
        run();
        Instant first = backups.gaps().get(0).since();
        drive.clock().advance(PATIENCE.minusMinutes(1));
        restart();
        run();
        assertThat(backups.gapsToAlert(PATIENCE)).isEmpty();

        drive.clock().advance(Duration.ofMinutes(1));
        restart();

        assertThat(backups.gapsToAlert(PATIENCE)).singleElement().satisfies(gap -> {
            assertThat(gap.kind()).isEqualTo(Kind.SKIPPED);
            assertThat(gap.files()).isEqualTo(1);
            assertThat(gap.since()).isEqualTo(first);
        });
        assertThat(skipped().named().get(0).path()).contains("private-name");
        assertThat(sh("grep -rl private-name ../home || true")).isEmpty();
        sh("rm -r private-name; echo a > a");
        runCleanly();
        restart();
        assertThat(backups.gaps()).isEmpty();
    }

    @Test
    void filesThatAreSkippedInTurnEachGetTheirOwnTime() {
        sh("mkdir -p one" + TOO_DEEP);
        run();
        drive.clock().advance(PATIENCE);
        sh("rm -r one; mkdir -p other" + TOO_DEEP);
        run();

        assertThat(backups.gaps()).hasSize(1);
        assertThat(backups.gapsToAlert(PATIENCE)).isEmpty();
    }

    @Test
    void skippingTheSameFilesAgainMakesNoRevision() {
        sh("mkdir -p top%s; cd top%s; touch $(seq 30)".formatted("/d".repeat(254), "/d".repeat(254)));
        assertThat(run().skipped()).isEqualTo(30);
        drive.tree().endEpoch();
        drive.clock().advance(PATIENCE);

        run();

        assertThat(drive.tree().hasUnsealedChanges()).isFalse();
        assertThat(skipped().named()).hasSize(20);
        assertThat(backups.gapsToAlert(PATIENCE)).extracting(BackupGap::files).containsExactly(30L);
    }

    @Test
    void forgettingTheNamesKeepsTheAlert() {
        sh("mkdir -p one" + TOO_DEEP);
        run();
        drive.clock().advance(PATIENCE);

        backups.forgetSkippedNames();
        restart();

        assertThat(skipped().named()).isEmpty();
        run();
        assertThat(backups.gapsToAlert(PATIENCE)).hasSize(1);
    }

    @Test
    void anErrorInARunIsRecordedAsItsFailure() {
        sh("echo a > a");
        clock = () -> {
            if (Thread.currentThread().getName().equals("backup")) {
                throw new NoClassDefFoundError("a native library");
            }
            return drive.clock().instant();
        };

        assertThat(backups.run(plan, false).error()).contains("fault in Angel");
        assertThat(backups.gapsToAlert(PATIENCE)).extracting(BackupGap::kind).containsExactly(Kind.FAILED);
    }

    private SkippedFiles skipped() {
        return backups.list().get(0).skipped();
    }
}

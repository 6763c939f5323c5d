package angel.graph.backup;

import static org.assertj.core.api.Assertions.assertThat;

import angel.base.Failure;
import angel.base.Folders;
import java.io.IOException;
import java.nio.file.Files;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;

@EnabledOnOs(OS.LINUX)
class ScheduleTest extends BackupFixture {
    @Test
    void runsWhenDueAndMakesUpARunMissedWhileDown() {
        sh("echo 1 > a");
        backups.runNextDue();
        assertThat(drive.everything()).isEmpty();
        drive.clock().advance(Duration.ofMinutes(1));
        backups.runNextDue();
        sh("echo 22 > a");
        restart();
        drive.clock().advance(EVERY.minusSeconds(1));
        backups.runNextDue();
        assertThat(drive.text("/b/a")).isEqualTo("1\n");
        assertThat(backups.warnings()).isEmpty();

        drive.clock().advance(Duration.ofDays(3));
        restart();
        assertThat(backups.warnings()).singleElement().asString().contains("has been due since");
        backups.runNextDue();

        assertThat(drive.text("/b/a")).isEqualTo("22\n");
        assertThat(backups.warnings()).isEmpty();
    }

    @Test
    void aBackupThatWaitsItsTurnAfterSleepIsOverdueOnlyAfterAnHourAwake() throws IOException {
        sh("echo 1 > a");
        runCleanly();
        drive.clock().advance(Duration.ofSeconds(1));
        backups.run(add(Files.createDirectory(folder.resolve("second")), "/second"), false);
        backups.tick();
        sh("echo 22 > a");
        CompletableFuture<Void> reading = new CompletableFuture<>();
        CompletableFuture<Void> released = new CompletableFuture<>();
        clock = () -> {
            if (Thread.currentThread().getName().equals("backup")
                    && StackWalker.getInstance()
                            .walk(frames -> frames.anyMatch(
                                    frame -> frame.getClassName().equals(FileSaver.class.getName())))) {
                reading.complete(null);
                released.join();
            }
            return drive.clock().instant();
        };

        try {
            drive.clock().advance(Duration.ofHours(8));
            assertThat(backups.warnings()).as("before the first tick").isEmpty();
            backups.tick();
            reading.join();
            assertThat(backups.warnings()).isEmpty();

            stayAwake(Duration.ofHours(1));
            assertThat(backups.warnings()).singleElement().asString().contains("second has been due since");
            stayAwake(Duration.ofDays(1));
            assertThat(backups.warnings()).as("with the run that is stuck").hasSize(2);
        } finally {
            released.complete(null);
        }
    }

    private void stayAwake(Duration span) {
        for (long minute = 0; minute < span.toMinutes(); minute++) {
            drive.clock().advance(Duration.ofMinutes(1));
            backups.tick();
        }
    }

    @Test
    void aFailedRunIsRememberedAndSoonTriedAgain() {
        Folders.delete(source);
        assertThat(backups.run(plan, false).error()).isNotNull();
        restart();

        assertThat(backups.warnings()).singleElement().asString().contains("failed");
        assertThat(backups.list().get(0).due()).isEqualTo(clock.instant().plus(Duration.ofMinutes(5)));
    }

    @Test
    void neitherAClockSetBackNorADamagedRecordSuspendsBackups() throws IOException {
        runCleanly();
        Instant earlier = clock.instant().minus(Duration.ofDays(365));
        clock = () -> earlier;
        assertThat(backups.list().get(0).due()).isEqualTo(earlier);

        Files.writeString(drive.home().resolve("backup-runs"), "nonsense");
        restart();
        assertThat(backups.list()).singleElement().satisfies(standing -> {
            assertThat(standing.plan()).isEqualTo(plan);
            assertThat(standing.last()).isNull();
        });
    }

    @Test
    void runsThatAreAskedForTogetherTakeTurns() {
        sh("for n in $(seq 200); do echo $n > $n; done");

        CompletableFuture<Report> other = CompletableFuture.supplyAsync(this::runCleanly);

        assertThat(List.of(runCleanly().copied(), other.join().copied())).containsExactlyInAnyOrder(0L, 200L);
    }

    @Test
    void closingEndsARunWithoutCountingItAsDone() {
        sh("for n in $(seq 600); do echo $n > $n; done");
        CompletableFuture<Void> reading = new CompletableFuture<>();
        clock = () -> {
            if (Thread.currentThread().getName().equals("backup")) {
                reading.complete(null);
                // Holds the run until the close has begun, which is when a restore is refused.
                while (!isClosing()) {
                    Thread.onSpinWait();
                }
            }
            return drive.clock().instant();
        };
        CompletableFuture<Backups.Outcome> run = CompletableFuture.supplyAsync(() -> backups.run(plan, false));
        reading.join();

        backups.close();

        assertThat(run.join().error()).contains("cut short");
        assertThat(backups.list().get(0).last()).isNull();
    }

    private boolean isClosing() {
        try {
            restore("/absent", folder.resolve("out"), false);
            throw new AssertionError("There is nothing to restore.");
        } catch (Failure e) {
            return e instanceof Job.Stopped;
        }
    }
}

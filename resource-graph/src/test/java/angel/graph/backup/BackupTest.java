package angel.graph.backup;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import angel.graph.backup.Report.Finding;
import angel.graph.tree.Snapshot;
import angel.graph.tree.TreePath;
import java.io.IOException;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;

@EnabledOnOs(OS.LINUX)
class BackupTest extends BackupFixture {
    @Test
    void keepsModesTimesLinksAndEmptyFolders() {
        sh("""
           mkdir -p empty deep/er sticky; echo a > deep/er/a; : > nothing; echo x > tool; echo s > secret
           chmod 4755 tool; chmod 400 secret; chmod 1777 sticky; chmod 555 deep/er; chmod 750 .
           ln -s deep/er/a file-link; ln -s /nowhere dangling; ln -s deep/ trailing; ln -s deep//er doubled
           ln -s /usr//lib/ absolute; ln -s . loop; ln -s / top
           touch -d '1969-07-20 20:17:40 UTC' secret; touch -d '2200-01-01 UTC' tool; touch -d @0 nothing
           touch -h -d '2001-02-03 04:05:06.789 UTC' dangling deep
           """);

        assertThat(runCleanly().copied()).isEqualTo(11);
        assertRestoresExactly();
    }

    @Test
    void keepsAnyNameByteForByte() {
        sh("""
           for name in 'caf\\351' 'caf\\303\\251' 'cafe\\314\\201' '\\356\\277\\251' '\\351' '\\360\\237\\230\\200' \\
               '\\357\\274\\241' 'a\\nb' ' a+%%41 ' '\\342\\204\\252' K '\\355\\240\\200' 'back\\\\slash'; do
             name=$(printf "$name"); mkdir "$name"; echo "$name" > "$name/$name"; ln -s "../$name/" "$name/link"
           done
           """);

        assertThat(runCleanly().copied()).isEqualTo(26);
        assertRestoresExactly();
        assertThat(drive.text("/b/caf\u00e9/caf\u00e9")).isEqualTo("caf\u00e9\n");
        assertThat(runCleanly().copied()).isZero();
    }

    @Test
    void followsAChangeOfNormalization() {
        sh("echo a > $(printf 'e\\314\\201')");
        runCleanly();
        sh("mv $(printf 'e\\314\\201 \\303\\251')");

        assertThat(runCleanly().copied()).isZero();
        assertRestoresExactly();
    }

    @Test
    void aRunThatFindsNothingReadsNoFileAndChangesNothing() {
        sh("mkdir d; echo a > d/a; ln -s d l");
        runCleanly();
        drive.tree().endEpoch();
        AtomicInteger readers = new AtomicInteger();
        onWorker(readers::incrementAndGet);

        Report report = runCleanly();

        assertThat(report.files()).isEqualTo(2);
        assertThat(readers).hasValue(0);
        assertThat(drive.tree().hasUnsealedChanges()).isFalse();
    }

    @Test
    void seesAChangeThatKeepsSizeAndTime() {
        sh("echo a > a; touch -d @1000 a");
        runCleanly();
        sh("c=$(stat -c %z a); while [ \"$(stat -c %z a)\" = \"$c\" ]; do echo b > a; touch -d @1000 a; done");

        assertThat(runCleanly().copied()).isEqualTo(1);
        assertThat(drive.text("/b/a")).isEqualTo("b\n");
    }

    @Test
    void looksAgainAtAFileThatWasReadInTheTickOfItsLastChange() throws IOException {
        sh("echo a > a");
        Instant changed = Stat.of(source.resolve("a")).changed();
        clock = () -> changed;
        runCleanly();
        AtomicInteger readers = new AtomicInteger();
        onWorker(readers::incrementAndGet);

        assertThat(runCleanly().copied()).isZero();
        assertThat(readers.getAndSet(0)).isPositive();
        runCleanly();
        assertThat(readers).hasValue(0);
    }

    @Test
    void readsAFileAgainThatChangedMeanwhile() {
        sh("echo a > a");
        AtomicInteger calls = new AtomicInteger();
        onWorker(() -> sh(calls.getAndIncrement() == 0 ? "echo b >> a" : ":"));

        runCleanly();

        assertThat(drive.text("/b/a")).isEqualTo("a\nb\n");
    }

    @Test
    void storesAndNamesAFileThatNeverRests() {
        sh("echo a > busy; echo a > calm");
        onWorker(() -> sh("echo more >> busy"));

        assertThat(run().problems()).singleElement().satisfies(problem -> {
            assertThat(problem.path()).endsWith("/busy");
            assertThat(problem.reason()).contains("changed while");
        });
        assertThat(drive.everything()).containsKeys("/b/busy", "/b/calm");
        clock = drive.clock();
        runCleanly();
        assertRestoresExactly();
    }

    @Test
    void aVersionThatChangedWhileItWasReadIsMarkedAndWarnedOfAtRestore() {
        sh("echo a > busy; echo a > calm");
        onWorker(() -> sh("echo more >> busy"));
        run();
        clock = drive.clock();
        drive.clock().advance(Duration.ofHours(1));
        Instant then = clock.instant();
        drive.clock().advance(Duration.ofHours(1));
        runCleanly();
        restart();

        try (Snapshot now = drive.tree().snapshot()) {
            assertThat(now.history(TreePath.parse("/b/busy")))
                    .extracting(Backups::changedWhileRead)
                    .containsExactly(false, true);
        }
        Path out = folder.resolve("out-then");
        assertThat(backups.restore(TreePath.parse("/b"), then, out.toString(), false)
                        .problems())
                .singleElement()
                .satisfies(problem -> {
                    assertThat(problem.path()).endsWith("/busy");
                    assertThat(problem.reason()).contains("may be inconsistent");
                });
        assertThat(out.resolve("busy")).isNotEmptyFile();
        assertRestoresExactly();
    }

    @Test
    void namesAPipeWithoutOpeningItAndGoesOn() {
        sh("mkfifo pipe; echo z > z");

        assertThat(runCleanly().notices()).extracting(Finding::path).containsExactly(source + "/pipe");
        assertThat(drive.everything()).containsOnlyKeys("/b", "/b/z");
        assertThat(backups.warnings()).isEmpty();
    }

    @Test
    void namesAFolderThatIsTooDeepAndGoesOn() {
        sh("mkdir -p " + "d/".repeat(260) + "; echo z > z");

        assertThat(run().problems())
                .singleElement()
                .extracting(Finding::reason)
                .asString()
                .contains("deep");
        assertThat(drive.text("/b/z")).isEqualTo("z\n");
    }

    @Test
    void followsFilesThatBecomeFoldersOrLinksAndBack() {
        sh("echo a > a; mkdir b; echo b > b/in; echo c > c; ln -s a d");
        runCleanly();
        sh("rm -r a b c d; mkdir a; echo a > a/in; echo b > b; ln -s a c; printf a > d");

        runCleanly();
        assertRestoresExactly();
    }

    @Test
    void leavesOutWhatIsExcludedAlsoIfItWasStoredBefore() {
        sh("mkdir -p cache x/cache; echo a > cache/a; echo a > x/a.tmp; echo a > x/keep");
        runCleanly();
        plan = add(source, "/b", "*.tmp", "cache/");

        assertThat(runCleanly().removed()).isEqualTo(2);
        assertThat(drive.everything()).containsOnlyKeys("/b", "/b/x", "/b/x/keep");
        assertThat(backups.list()).hasSize(1);
    }

    @Test
    void neverBacksUpItsOwnHome() {
        sh("echo a > a");
        plan = add(folder, "/all/of/it");

        runCleanly();

        assertThat(drive.everything().keySet())
                .contains("/all/of/it/source/a")
                .noneMatch(path -> path.contains("home"));
        sh("ln -s ../home/store inside");
        assertThatThrownBy(() -> add(source.resolve("inside"), "/store")).hasMessageContaining("own home");
    }

    @Test
    void anInterruptedRunKeepsWhatItDid() {
        sh("for n in $(seq 600); do echo $n > $n; done");
        AtomicInteger calls = new AtomicInteger();
        Plan first = plan;
        onWorker(() -> {
            if (calls.incrementAndGet() == 200) {
                backups.remove(first);
            }
        });
        assertThat(backups.run(plan, false).error()).contains("cut short");
        clock = drive.clock();
        restart();
        long kept = drive.everything().size() - 1L;
        plan = add(source, "/b");

        assertThat(kept).isBetween(50L, 599L);
        assertThat(runCleanly().copied()).isEqualTo(600 - kept);
        assertRestoresExactly();
    }

    @Test
    void aLongRunRenewsItsViewWithoutLosingItsPlace() {
        sh("for d in a b c; do mkdir $d; for n in 1 2 3 4 5; do echo $n > $d/$n; done; done");
        runCleanly();
        sh("rm a/2 b/5; rm -r c; echo new > a/25; echo changed > a/3; mkdir bb; echo new > bb/1");
        clock = () -> {
            drive.clock().advance(Duration.ofMinutes(2));
            return drive.clock().instant();
        };

        Report report = runCleanly();

        assertThat(report.copied()).isEqualTo(3);
        assertThat(report.removed()).isEqualTo(7);
        assertRestoresExactly();
    }

    @Test
    void aFullDiskFailsTheRunAndTheNextCompletesIt() {
        noise("a", 100_000);
        drive.disk().setFull(true);
        assertThat(backups.run(plan, false).error()).contains("is full");
        drive.disk().setFull(false);

        runCleanly();
        assertRestoresExactly();
    }

    /** The clock is asked between a look at a file and its reading, and by no worker at any other time before. */
    private void onWorker(Runnable action) {
        clock = () -> {
            if (Thread.currentThread().getName().equals("backup")) {
                action.run();
            }
            return drive.clock().instant();
        };
    }
}

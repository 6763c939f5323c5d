package angel.graph.backup;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import angel.base.Folders;
import angel.graph.backup.Report.Finding;
import angel.graph.tree.Amendment;
import angel.graph.tree.Precondition;
import angel.graph.tree.TreePath;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.Map;
import java.util.Set;
import java.util.UUID;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

@EnabledOnOs(OS.LINUX)
class RestoreTest extends BackupFixture {
    private Path out() {
        return folder.resolve("out");
    }

    @Test
    void namesConflictsAndOverwritesOnlyWhenTold() {
        sh(
                "echo a > a; echo b > b; echo c > same; mkdir d; echo e > d/e; mkdir ../out; echo mine > ../out/a; cp same ../out; echo mine > ../out/d");
        runCleanly();

        assertThat(restore("/b", out(), false).problems())
                .extracting(Finding::path)
                .containsExactly(out() + "/a", out() + "/d");
        assertThat(sh("cd ../out; cat a b d")).isEqualTo("mine\nb\nmine");
        assertThat(restore("/b", out(), true).problems()).isEmpty();
        assertThat(sh("diff -r . ../out")).isEmpty();
    }

    @Test
    void overwritingLeavesAnEqualFileAlone() {
        sh("echo a > equal; ln equal twin; echo b > damaged; echo c > opened; chmod 600 opened");
        runCleanly();
        String inodes = sh("stat -c %i equal twin");
        sh("cp -p damaged ../out-time; echo x > damaged; touch -r ../out-time damaged; chmod 644 opened");

        assertThat(restore("/b", source, true).copied()).isEqualTo(2);

        assertThat(sh("stat -c %i equal twin")).isEqualTo(inodes);
        assertThat(sh("cat damaged; stat -c %a opened")).isEqualTo("b\n600");
    }

    @Test
    void aReplacedFileOrLinkKeepsItsOwner() {
        assumeTrue(sh("id -u").equals("0"), "Only root may give files away.");
        sh("echo a > file; ln -s a link");
        runCleanly();
        sh("echo damaged > file; ln -sf b link; chown -h 4321:8765 file link");

        assertThat(restore("/b", source, true).problems()).isEmpty();

        assertThat(sh("cat file; readlink link; stat -c %u:%g file link")).isEqualTo("a\na\n4321:8765\n4321:8765");
    }

    @Test
    void namesThatDifferInCaseStayAsTheyAreOnADiskThatTellsThemApart() {
        sh("mkdir D d; echo 1 > Case.txt; echo 2 > case.txt; echo 3 > D/a; echo 4 > d/A");
        runCleanly();

        assertRestoresExactly();
    }

    @Test
    void neverRemovesAFolderNorChangesOneThatItFound() {
        sh("echo a > a; mkdir -m 777 d; chmod 777 .; mkdir -m 700 ../out ../out/a ../out/d; echo mine > ../out/a/mine");
        runCleanly();

        assertThat(restore("/b", out(), false).skipped()).isEqualTo(1);
        assertThat(sh("stat -c %a ../out ../out/d")).isEqualTo("700\n700");
        assertThat(restore("/b", out(), true).skipped()).isEqualTo(1);
        assertThat(sh("stat -c %a ../out ../out/d; cat ../out/a/mine")).isEqualTo("700\n777\nmine");
    }

    @ParameterizedTest
    @ValueSource(booleans = {false, true})
    void neverWritesThroughALink(boolean overwrite) {
        sh("""
           mkdir d ../out ../outside; echo new > d/victim; echo new > f; echo new > g; echo new > h
           echo old > ../outside/victim; cd ../out; ln -s ../outside d; ln -s ../outside/victim f
           ln -s ../outside/unborn g; ln ../outside/victim h
           """);
        runCleanly();
        String outside = "cd ../outside; find . -printf '%p %m %T@\\n'; cat victim";
        String before = sh(outside);

        assertThat(restore("/b", out(), overwrite).skipped()).isEqualTo(overwrite ? 0 : 4);
        assertThat(sh(outside)).isEqualTo(before);
    }

    @Test
    void neverWritesIntoTheHome() {
        drive.mkdir("/home");
        drive.put("/home/plain", "text");

        assertThatThrownBy(() -> restore("/home", drive.home().resolve("new/er"), true))
                .hasMessageContaining("own home");
        assertThat(restore("/", folder, true).skipped()).isEqualTo(1);
        assertThat(drive.home().resolve("new")).doesNotExist();
        assertThat(drive.home().resolve("plain")).doesNotExist();
    }

    @Test
    void goesOnPastALostFileAndLeavesNoPartOfIt() {
        noise("lost", 6 << 20);
        sh("echo z > z");
        runCleanly();
        drive.reopen(() -> Folders.files(drive.home().resolve("store/packs"))
                .forEach(pack -> Folders.damage(pack, bytes -> {
                    if (bytes.length > 5 << 20) {
                        bytes[5 << 20] ^= 1;
                    }
                    return bytes;
                })));
        start();

        assertThat(restore("/b", out(), false).problems())
                .extracting(Finding::path)
                .containsExactly(out() + "/lost");
        assertThat(sh("ls -A ../out")).isEqualTo("z");
    }

    @Test
    void bringsBackThePastAndWhatWasDeleted() {
        sh("mkdir d; echo old > d/a; echo gone > gone; chmod 600 d/a");
        runCleanly();
        drive.clock().advance(Duration.ofHours(1));
        Instant then = clock.instant();
        drive.clock().advance(Duration.ofHours(1));
        sh("cp -a . ../out-then; echo newer > d/a; chmod 644 d/a; mv d e; rm gone");
        runCleanly();

        assertThat(backups.restore(TreePath.parse("/b"), then, out().toString(), false)
                        .problems())
                .isEmpty();
        assertThat(sh("diff -r ../out-then ../out; stat -c %a ../out/d/a")).isEqualTo("600");
        restore("/b/gone", folder.resolve("out2"), false);
        assertThat(folder.resolve("out2/gone")).hasContent("gone");
        assertThatThrownBy(() -> restore("/b/never", folder.resolve("out3"), false))
                .hasMessageContaining("nothing at");
        assertThat(folder.resolve("out3")).doesNotExist();
    }

    @Test
    void aFolderThatWasDeletedFileByFileIsNotPassedOffAsRestored() {
        drive.mkdir("/d");
        drive.put("/d/a", "text");
        drive.clock().advance(Duration.ofHours(1));
        Instant then = clock.instant();
        drive.clock().advance(Duration.ofHours(1));
        drive.tree().delete(TreePath.parse("/d/a"), Precondition.NONE);
        assertThat(restore("/d", folder.resolve("out-empty"), false).problems()).isEmpty();
        drive.tree().delete(TreePath.parse("/d"), Precondition.NONE);

        assertThatThrownBy(() -> restore("/d", out(), false)).hasMessageContainingAll("held no files", "--at");
        assertThat(out()).doesNotExist();
        backups.restore(TreePath.parse("/d"), then, out().toString(), false);
        assertThat(out().resolve("a")).hasContent("text");
    }

    @Test
    void aTimeBeforeTheDriveWasSetUpIsAnError() {
        assertThatThrownBy(() -> backups.restore(TreePath.ROOT, Instant.EPOCH, out().toString(), false))
                .hasMessageContaining("was nothing at /");
    }

    @Test
    void aBackedUpLeftoverOfARestoreNeverTakesItsFilesPlace() {
        String leftover = ".angel-%s.part".formatted(UUID.nameUUIDFromBytes("big".getBytes(UTF_8)));
        noise("big", 8 << 20);
        sh("head -c 1M big > " + leftover);
        runCleanly();

        Report report = restore("/b", out(), true);

        assertThat(report.problems()).isEmpty();
        assertThat(report.notices()).extracting(Finding::path).containsExactly(out() + "/" + leftover);
        assertThat(sh("cmp big ../out/big; ls -A ../out")).isEqualTo("big");
        restore("/b/" + leftover, out(), false);
        assertThat(out().resolve(leftover)).hasSameBinaryContentAs(source.resolve(leftover));
    }

    @Test
    void aFileFromTheDriveGetsTheDefaultMode() {
        drive.put("/plain", "text");

        restore("/plain", out(), false);

        assertThat(sh("stat -c %a ../out/plain")).isEqualTo(sh(": > new; stat -c %a new"));
    }

    @Test
    void joinsHardLinksAgain() throws IOException {
        sh("mkdir d; echo a > a; ln a d/b; cp -p a copy");
        runCleanly();

        Path out = assertRestoresExactly();

        assertThat(Files.isSameFile(out.resolve("a"), out.resolve("d/b"))).isTrue();
        assertThat(Files.isSameFile(out.resolve("a"), out.resolve("copy"))).isFalse();
    }

    @Test
    void anotherUsersProgramDoesNotComeToRunAsTheOneWhoRestores() {
        sh("echo x > tool; chmod 6755 tool");
        runCleanly();
        amend("/b/tool", null, Map.of("owner", "4321:4321"));

        assertThat(restore("/b", out(), false).notices()).hasSize(1);
        assertThat(sh("stat -c %a ../out/tool")).isEqualTo("755");
    }

    @Test
    void namesADateThatCannotBeSetAndKeepsTheContent() {
        drive.put("/odd", "text");
        amend("/odd", Instant.parse("+300000-01-01T00:00:00Z"), Map.of());

        assertThat(restore("/odd", out(), false).problems())
                .singleElement()
                .extracting(Finding::reason)
                .asString()
                .contains("without its time");
        assertThat(out().resolve("odd")).hasContent("text");
    }

    private void amend(String path, Instant modified, Map<String, String> attributes) {
        drive.tree()
                .amend(
                        TreePath.parse(path),
                        new Amendment(modified, attributes, Map.of(), Set.of()),
                        Precondition.NONE);
    }
}

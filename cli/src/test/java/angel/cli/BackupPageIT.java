package angel.cli;

import static org.assertj.core.api.Assertions.assertThat;

import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.openqa.selenium.Keys;

/** What the page does to backups and their source folders. */
class BackupPageIT extends Machines {
    private Machine laptop;
    private Browser browser;
    private Path work;

    @BeforeEach
    void backUpAndSignIn() throws IOException {
        laptop = serving("laptop");
        work = Files.createDirectory(folder.resolve("Work"));
        Files.writeString(work.resolve("plan.txt"), "first");
        Files.writeString(work.resolve("notes.txt"), "notes");
        Files.writeString(work.resolve("diary.private"), "secret");
        laptop.json("backup", "add", work.toString(), "--to", "/Work", "--every", "6h", "--exclude", "*.private");
        runBackups();
        browser = new Browser(folder);
        browser.open(laptop.json("ui").get("url").asText());
    }

    @AfterEach
    void closeBrowser() {
        if (browser != null) {
            browser.close();
        }
    }

    private void runBackups() {
        laptop.post("backups/run", "{\"only\": {}, \"acceptMissing\": false}");
    }

    private int statusOf(String path) {
        return laptop.dav("GET", path, new byte[0]).statusCode();
    }

    @Test
    void aFailureShowsAndActsOnItsOwnBackupAlone() throws IOException {
        Path old = Files.createDirectory(folder.resolve("Work old"));
        Files.writeString(old.resolve("draft.txt"), "draft");
        laptop.json("backup", "add", old.toString(), "--to", "/Old");
        runBackups();
        Files.delete(old.resolve("draft.txt"));
        runBackups();

        browser.click("Backups");
        browser.see("They are gone for good");
        assertThat(browser.texts("main section"))
                .filteredOn(card -> card.contains("is empty") || card.contains("They are gone"))
                .singleElement()
                .asString()
                .startsWith(old.toString());
        browser.click("They are gone for good");
        browser.see("Are the missing files of " + old + " gone for good?");
        browser.inspect("missing-files");
        browser.click("They are gone");
        browser.seeNo("is empty");

        assertThat(statusOf("Old/draft.txt")).isEqualTo(404);
        assertThat(laptop.get("Work/plan.txt")).isEqualTo("first");
    }

    @Test
    void addingAFolderAgainOpensItsBackupForEditing() throws IOException {
        browser.click("Backups");
        browser.click("Add a folder");
        browser.type("Folder on this machine", work.toString() + Keys.TAB);
        browser.see("No folders in here");
        browser.click("Back it up");
        browser.see("This folder is backed up already");
        browser.inspect("backed-up-already");

        assertThat(browser.texts("dialog[open] textarea")).containsExactly("*.private");
        assertThat(statusOf("Work/diary.private")).isEqualTo(404);

        browser.type("Leave out", "diary.*");
        browser.click("Save");
        browser.see("diary.*");

        assertThat(laptop.api("backups")).singleElement().satisfies(backup -> {
            assertThat(backup.get("excludes")).extracting(JsonNode::asText).containsExactly("diary.*");
            assertThat(backup.get("everySeconds").asLong()).isEqualTo(6 * 3600);
        });
    }

    @Test
    void anOlderVersionAndADeletedFileGoBackOntoTheDisk() throws IOException {
        Files.writeString(work.resolve("plan.txt"), "second");
        Files.delete(work.resolve("notes.txt"));
        runBackups();
        Files.writeString(work.resolve("plan.txt"), "not backed up");

        browser.click("Files");
        browser.click("Work");
        browser.click("plan.txt");
        browser.click("Restore");
        browser.see("This is a backup of " + work.resolve("plan.txt"));
        browser.inspect("put-back");
        browser.click("Put it back");
        browser.see("is kept as 'plan (before restore).txt'");
        browser.inspect("put-back-done");
        browser.click("Close");

        assertThat(work.resolve("plan.txt")).hasContent("first");
        assertThat(work.resolve("plan (before restore).txt")).hasContent("not backed up");
        Machine.await("the drive has it too", () -> laptop.get("Work/plan.txt").equals("first"));

        browser.click("Show deleted");
        browser.click("Actions for notes.txt");
        browser.click("Undelete");
        browser.click("Choose another folder");
        browser.type("Into this folder", folder.resolve("chosen").toString() + Keys.ENTER);
        browser.see("Copied 1 file");
        browser.click("Close");

        assertThat(folder.resolve("chosen/notes.txt")).hasContent("notes");
        assertThat(work.resolve("notes.txt")).doesNotExist();

        browser.click("Actions for notes.txt");
        browser.click("Undelete");
        browser.click("Put it back");
        browser.see("notes.txt is back on this machine");
        runBackups();

        assertThat(work.resolve("notes.txt")).hasContent("notes");
        assertThat(laptop.get("Work/notes.txt")).isEqualTo("notes");
    }
}

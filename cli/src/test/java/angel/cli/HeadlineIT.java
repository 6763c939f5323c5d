package angel.cli;

import static org.assertj.core.api.Assertions.assertThat;

import angel.base.Folders;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;

/** The headline of real nodes, in the command and on the page. */
class HeadlineIT extends Machines {

    private static String firstLine(Machine machine) {
        return machine.run("status").out().lines().findFirst().orElseThrow();
    }

    private static void assertBothSay(Machine laptop, Browser browser, String title, String text) {
        Machine.await(title + ": " + text, () -> firstLine(laptop).equals(title + ": " + text));
        browser.see(text.substring(1));
        assertThat(browser.texts("main h1")).containsExactly(title);
    }

    @Test
    void itNamesWhatIsNotProtectedInBothPlaces() throws IOException {
        Machine laptop = serving("laptop");
        laptop.put("letter", "text");
        laptop.json("target", "add", "usb", folder.resolve("unmounted").toString());
        try (Browser browser = new Browser(folder)) {
            browser.open(laptop.json("ui").get("url").asText());
            assertBothSay(
                    laptop, browser, "At risk", "usb is on the same disk as Angel's home, and so is no further copy.");
            browser.inspect("same-disk");

            laptop.befriend(serving("friend"));
            laptop.sync();
            assertBothSay(laptop, browser, "Safe", "friend has a full copy, and has shown it in an audit.");
            assertThat(laptop.run("status").succeeded().out())
                    .contains("this machine, but then of no host")
                    .doesNotContain("ifetime");
            assertThat(laptop.json("status").at("/lifetime/copies").asInt()).isEqualTo(2);

            Path work = Files.createDirectory(folder.resolve("Work"));
            Files.writeString(work.resolve("plan.txt"), "plan");
            laptop.json("backup", "add", work.toString(), "--to", "/Work");
            laptop.json("backup", "run");
            laptop.sync();
            Path away = Files.move(work, folder.resolve("away"));
            assertThat(laptop.run("backup", "run").exit()).isEqualTo(1);
            assertBothSay(laptop, browser, "Not fully protected", "the backup of %s failed.".formatted(work));
            browser.inspect("failed-backup");
            Files.move(away, work);
            laptop.json("backup", "run");
            laptop.sync();
        }
        laptop.stop();
        assertThat(laptop.run("status").succeeded().out())
                .startsWith(
                        "Not fully protected: Angel is not running, so nothing is backed up, sent or audited.\nNext: Start Angel with 'angel serve'");
    }

    @Test
    void thePagePutsMergedFilesIntoTheirFolder() throws IOException {
        Machine lost = machine("lost");
        String phrase = lost.init("laptop");
        lost.serve();
        Machine friend = serving("friend");
        lost.befriend(friend);
        Path usb = folder.resolve("usb");
        lost.json("target", "add", "usb", usb.toString());
        Path work = Files.createDirectory(folder.resolve("Work"));
        Files.writeString(work.resolve("notes.txt"), "old");
        lost.json("backup", "add", work.toString(), "--to", "/Work");
        lost.json("backup", "run");
        lost.sync();
        Path drawer = Files.move(usb, folder.resolve("drawer"));
        Files.writeString(work.resolve("notes.txt"), "new work");
        Files.writeString(work.resolve("thesis.txt"), "thesis");
        lost.json("backup", "run");
        lost.run("sync");
        lost.kill();
        friend.stop();
        Folders.delete(work);

        Machine laptop = machine("laptop");
        laptop.runWithInput(phrase, "recover", "--from", drawer.toString()).succeeded();
        laptop.json("restore", "/Work", "--to", work.toString());
        friend.serve();
        laptop.serve();
        Machine.await("the merge", () -> firstLine(laptop).contains(work + " lacks 2 files from the machine before"));
        laptop.json("backup", "run");
        assertThat(laptop.get("Work/notes.txt")).isEqualTo("new work");
        try (Browser browser = new Browser(folder)) {
            browser.open(laptop.json("ui").get("url").asText());
            browser.click("See your backups");
            browser.see("Newer files wait");
            browser.inspect("merged-files");
            browser.click("Put them into this folder");
            browser.seeNo("Newer files wait");
        }
        assertThat(Folders.files(work)).extracting(Machine::read).containsExactlyInAnyOrder("new work", "thesis");
        laptop.sync();
        assertThat(firstLine(laptop)).startsWith("Safe:");
    }
}

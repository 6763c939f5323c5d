package angel.cli;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.openqa.selenium.Keys;

/** The page's actions that could destroy something, or something else than they show. */
class PageHarmIT extends Machines {
    private static final byte[] NONE = {};

    private Browser browser;
    private Machine laptop;

    @BeforeEach
    void signIn() throws IOException {
        laptop = serving("laptop");
        browser = new Browser(folder);
        browser.open(laptop.json("ui").get("url").asText());
        browser.see("Welcome to Angel");
    }

    @AfterEach
    void closeBrowser() {
        if (browser != null) {
            browser.close();
        }
    }

    private void visit(String view) {
        browser.open(laptop.ready().get("ui").asText() + "#/" + view);
    }

    /** Clicks the button in the card or row that shows a text. */
    private void clickBeside(String text, String label) {
        browser.see(text);
        browser.run("""
                const [text, label] = arguments;
                [...document.querySelectorAll('button')]
                    .find((each) => each.textContent.startsWith(label) && each.closest('li, section')?.textContent.includes(text))
                    .click();
                """, text, label);
    }

    private String setting(String key) {
        return laptop.post("config", "{\"key\": \"%s\"}".formatted(key))
                .at("/0/value")
                .asText();
    }

    @Test
    void aFormARowAndAnErasureDoWhatTheyShowAndNoMore() throws IOException {
        saveSettingsWholeOrNotAtAll();
        unshareOneOfTwoWithTheSamePath();
        eraseFromAPastTime();
    }

    private void saveSettingsWholeOrNotAtAll() {
        String before = setting("history.all");
        visit("settings");
        browser.type("Every version", "2d");
        browser.type("Deleted files", "never" + Keys.ENTER);
        browser.see("Nothing was saved.");
        assertThat(setting("history.all")).isEqualTo(before);
        assertThat(browser.consoleErrors()).allMatch(line -> line.contains("config/set"));

        browser.type("Deleted files", "9d" + Keys.ENTER);
        browser.click("Change it");
        browser.see("Saved.");
        assertThat(setting("history.all")).isEqualTo("2d");
        assertThat(setting("history.deleted")).isEqualTo("9d");
    }

    private void unshareOneOfTwoWithTheSamePath() {
        String trip = "{\"path\": \"/Trip\", \"public\": true}";
        laptop.dav("MKCOL", "Trip", NONE);
        laptop.post("share", trip);
        laptop.dav("DELETE", "Trip", NONE);
        laptop.dav("MKCOL", "Trip", NONE);
        String link = laptop.post("share", trip).get("link").asText();

        visit("sharing");
        clickBeside("Its readers see it empty", "Unshare");
        browser.click("Unshare");
        browser.see("is no longer shared");

        assertThat(laptop.api("shares").get("shares"))
                .singleElement()
                .matches(share -> share.get("link").asText().equals(link));
    }

    private void eraseFromAPastTime() throws IOException {
        laptop.dav("MKCOL", "Work", NONE);
        laptop.put("Work/old", "then");
        Instant then = Instant.parse(laptop.post("history", "{\"path\": \"/Work/old\"}")
                .at("/0/time")
                .asText());
        laptop.put("Work/today", "now");

        browser.run("import('/places.js').then(({goTo}) => goTo({path: '/', at: arguments[0]}))", then.toString());
        browser.click("Actions for Work");
        browser.click("Erase for good");
        browser.see("today's files go too: 2 files");
        assertThat(browser.texts("dialog .paths li")).containsExactly("/Work/old", "/Work/today");
        browser.inspect("erase-from-the-past");
    }

    @Test
    void hostsAreChangedAndRemovedWithoutLoss() throws IOException {
        Machine friend = serving("friend");
        laptop.befriend(friend);
        friend.put("theirs", "their only copy");
        friend.sync();
        for (String name : new String[] {"usb", "nas"}) {
            Path place = mountDisk(folder.resolve(name)).resolve("angel");
            laptop.post("targets", "{\"name\": \"%s\", \"place\": \"%s\"}".formatted(name, place));
        }
        laptop.dav("MKCOL", "Photos", NONE);
        laptop.put("Photos/one", "coded");
        laptop.post("policy", "{\"path\": \"/Photos\", \"code\": \"2/3\"}");
        laptop.sync();
        visit("friends");

        renameADiskThatIsAway();
        removeAFriend(friend);
        removeTheSecondHostOfACode();
    }

    private void renameADiskThatIsAway() throws IOException {
        Path usb = folder.resolve("usb/angel");
        Path drawer = Files.move(usb, usb.resolveSibling("drawer"));
        Files.createDirectory(usb);
        clickBeside(usb.toString(), "Change");
        browser.type("Name", "red" + Keys.ENTER);
        browser.seeNo("Change this target");
        laptop.apiPost("sync");
        assertThat(usb).isEmptyDirectory();
        assertThat(laptop.api("targets").findValuesAsText("name")).containsExactly("red", "nas");

        Files.delete(usb);
        Files.move(drawer, usb);
        laptop.sync();
    }

    private void removeAFriend(Machine friend) throws IOException {
        Path theirs = laptop.home.resolve("store/packs").resolve(friend.owner());
        clickBeside("Theirs here", "Remove");
        browser.see("they can recover from it for 14 days");
        assertThat(browser.text()).doesNotContain("could no longer be restored");
        browser.click("Remove");
        browser.see("Their node has been told.");
        browser.inspect("former-friend");
        assertThat(friend.api("status").get("state").asText()).isNotEqualTo("safe");
        assertThat(theirs).isNotEmptyDirectory();

        browser.click("Delete their copy now");
        browser.click("Delete it");
        browser.seeNo("Their node has been told.");
        assertThat(theirs).doesNotExist();
    }

    private void removeTheSecondHostOfACode() throws IOException {
        laptop.sync();
        assertThat(laptop.run("target", "remove", "nas", "--dry-run")
                        .succeeded()
                        .out())
                .contains("/Photos", "--move-first");
        clickBeside(folder.resolve("nas").toString(), "Remove");
        browser.see("Move the data first");
        assertThat(browser.texts("dialog .paths li")).containsExactly("/Photos");
        browser.inspect("remove-host");
        browser.click("Remove");
        browser.see("nas is no longer a target");

        assertThat(laptop.post("policy", "{\"path\": \"/Photos\"}")
                        .get("copies")
                        .asText())
                .isEqualTo("all");
        laptop.awaitSafe();
    }
}

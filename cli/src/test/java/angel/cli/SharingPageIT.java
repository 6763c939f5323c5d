package angel.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.net.URLEncoder;
import org.junit.jupiter.api.Test;
import org.openqa.selenium.Keys;

/** A folder goes from one owner to another and is taken back, through the page alone. */
class SharingPageIT extends Machines {
    private static final String MARKUP = "<img src=x onerror=alert(1)>";
    private static final String IN_URL = URLEncoder.encode(MARKUP, UTF_8).replace("+", "%20");

    private Browser browser;

    @Test
    void aFolderIsSharedMountedMirroredAndUnshared() throws IOException {
        Machine owner = serving("owner");
        Machine reader = serving("reader");
        owner.dav("MKCOL", IN_URL, new byte[0]);
        owner.put(IN_URL + "/notes.txt", "for all");
        try (Browser opened = new Browser(folder)) {
            browser = opened;
            signIn(owner);
            String link = share();
            signIn(reader);
            mountAndMirror(link);
            assertThat(reader.get(IN_URL + "/notes.txt")).isEqualTo("for all");
            visit(owner);
            unshare();
            visit(reader);
            browser.see("No longer shared");
            browser.click("Unmount");
            browser.click("Unmount");
            browser.click("Stop");
            browser.click("Stop");
            browser.see("Nothing is shared yet");
            assertThat(browser.consoleErrors()).isEmpty();
        }
    }

    private void signIn(Machine machine) {
        browser.open(machine.json("ui").get("url").asText());
        // Nothing is drawn until the code has been traded for a session.
        browser.see("Angel");
        visit(machine);
    }

    private void visit(Machine machine) {
        browser.open(machine.ready().get("ui").asText() + "#/sharing");
    }

    private String share() throws IOException {
        browser.click("Share a folder");
        browser.click(MARKUP);
        browser.type("With", "Everyone");
        browser.type("Copies", "2" + Keys.ENTER);
        browser.see(MARKUP + " (1 file");
        browser.inspect("share-link");
        return browser.texts("#link").get(0);
    }

    private void mountAndMirror(String link) throws IOException {
        browser.click("Mount a link");
        browser.type("The link", link);
        browser.type("Its place", "/" + MARKUP + Keys.ENTER);
        browser.see("is mounted");
        browser.click("Mirror a link");
        browser.type("The link", link);
        browser.click("Pin it");
        browser.click("Mirror");
        browser.see("Pinned mirror");
        browser.see("Each file is to be at 2 mirrors");
        browser.look(true, true);
        browser.inspect("sharing-phone-dark");
        browser.look(false, false);

        browser.click("Open in Files");
        browser.click("notes.txt");
        browser.see("Copy to this machine");
        assertThat(browser.text())
                .doesNotContain("Upload", "New folder", "Show deleted", "Delete", "Erase", "Versions");
        browser.inspect("mounted");
    }

    private void unshare() {
        browser.click("Files");
        browser.click("Actions for " + MARKUP);
        browser.click("Erase for good");
        browser.see(MARKUP + " is public");
        browser.click("Cancel");
        browser.click("Close");
        browser.click("Sharing");
        browser.click("Unshare");
        browser.see("What they have copied out of it stays theirs.");
        browser.click("Unshare");
        browser.see("Nothing is shared yet");
    }
}

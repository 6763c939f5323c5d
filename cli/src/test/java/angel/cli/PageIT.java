package angel.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.net.URLEncoder;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.zip.ZipFile;
import org.junit.jupiter.api.Test;
import org.openqa.selenium.Keys;

/** The first ten minutes and the worst day, through the page alone. */
class PageIT extends Machines {
    private static final String SAFE = " has a full copy, and has shown it in an audit.";
    private static final String MARKUP = "<img src=x onerror=alert(1)>";

    private Browser browser;

    private void signIn(Machine machine) {
        browser.open(machine.json("ui").get("url").asText());
    }

    @Test
    void aNewUserSetsUpPairsRestoresErasesAndRecovers() throws IOException {
        try (Browser opened = new Browser(folder)) {
            browser = opened;
            Machine friend = machine("friend");
            friend.init(MARKUP);
            friend.serve();
            Machine laptop = machine("laptop");
            laptop.serve();

            String phrase = setUp(laptop);
            pair(laptop, friend);
            uploadAndRestore(laptop);
            erase();
            lookAround();
            laptop.awaitSafe();
            laptop.kill();
            browser.see("Angel does not answer");
            assertThat(browser.text()).doesNotContain(SAFE);
            browser.open("about:blank");
            assertThat(browser.consoleErrors()).allMatch(line -> line.contains("net::ERR_"));
            recover(phrase, friend);
            spread(friend);
        }
    }

    private String setUp(Machine laptop) throws IOException {
        browser.open(laptop.ready().get("ui").asText());
        browser.see("Sign in");
        browser.inspect("sign-in");
        signIn(laptop);
        browser.see("Welcome to Angel");
        browser.inspect("welcome");
        browser.tabTo("Set up");
        browser.type("Name", "kitchen laptop" + Keys.ENTER);
        browser.see("Write down your recovery phrase");
        List<String> words = browser.texts("main .words li");
        browser.inspect("phrase");
        browser.click("I have written it down");
        browser.see("Check what you wrote");
        browser.texts("label")
                .forEach(label ->
                        browser.type(label, words.get(Integer.parseInt(label.substring("Word ".length())) - 1)));
        browser.click("Next");
        browser.see(laptop.drive().get("password").asText());
        assertThat(laptop.home.resolve("keys/phrase")).doesNotExist();
        browser.inspect("mount");
        browser.click("Next");

        Path documents = Files.createDirectories(folder.resolve("user/Documents"));
        Files.writeString(Files.createDirectories(documents.resolve("Taxes")).resolve("2025.txt"), "owed");
        browser.click("Choose a folder");
        browser.type("Folder on this machine", documents.getParent().toString() + Keys.TAB);
        browser.click("Documents");
        browser.see("Taxes");
        browser.inspect("picker");
        browser.click("Back it up");
        browser.see("Pair with a friend");
        browser.click("Invite a friend");
        browser.click("Make a code");
        browser.see("Send this code");
        browser.inspect("invitation");
        return String.join(" ", words);
    }

    private void pair(Machine laptop, Machine friend) throws IOException {
        String code = browser.texts("#code").get(0);
        signIn(friend);
        browser.see("Welcome to Angel");
        browser.open(friend.ready().get("ui").asText() + "#/friends");
        browser.see("No friends yet");
        browser.click("Enter a code");
        browser.type("The code", "Here it is: " + code);
        browser.type("Hold", "7");
        browser.click("Become friends");
        browser.see("You and kitchen laptop are friends");
        assertThat(friend.api("friends").at("/0/hold").asLong())
                .isEqualTo(Duration.ofDays(7).toSeconds());

        browser.click("Overview");
        browser.see("Nothing is backed up yet");

        browser.open(laptop.ready().get("ui").asText() + "#/overview");
        browser.see(MARKUP + SAFE);
        browser.inspect("overview");
    }

    private void uploadAndRestore(Machine laptop) throws IOException {
        browser.click("Files");
        Path file = folder.resolve(MARKUP);
        for (String text : List.of("first", "second, longer")) {
            browser.upload(Files.writeString(file, text));
            browser.see(text.length() + "\u00a0B");
        }
        browser.inspect("files");
        browser.click(MARKUP);
        browser.see("Versions");
        browser.inspect("versions");
        browser.click("Restore");
        browser.see("is back as it was");
        assertThat(laptop.get(URLEncoder.encode(MARKUP, UTF_8).replace("+", "%20")))
                .isEqualTo("first");

        browser.click("Actions for Documents");
        browser.click("Delete");
        browser.see("is deleted");
        browser.click("Show deleted");
        browser.see("Deleted");
        browser.click("Actions for Documents");
        browser.click("Undelete");
        browser.click("Put it back");
        browser.see("Documents is back");
        browser.click("Close");
        Machine.await(
                "the backup has stored it again",
                () -> laptop.dav("GET", "Documents/Taxes/2025.txt", new byte[0]).statusCode() == 200);
        browser.click("Show what is here");
        browser.click("Download as zip");
        Machine.await("the zip is saved", () -> Files.exists(browser.downloads.resolve("Angel.zip")));
        try (ZipFile zip = new ZipFile(browser.downloads.resolve("Angel.zip").toFile())) {
            assertThat(zip.getInputStream(zip.getEntry("Documents/Taxes/2025.txt")))
                    .hasContent("owed");
        }
        browser.type("Point in time", Keys.HOME.toString());
        browser.see("Back to now");
        browser.seeNo("Documents\t");
        browser.click("Back to now");
    }

    private void erase() throws IOException {
        browser.click(MARKUP);
        browser.click("Erase for good");
        browser.see("1 file, 3 versions");
        browser.inspect("erase");
        browser.click("I understand");
        browser.click("Erase for good");
        browser.see(MARKUP + ": signed");
        browser.see("Final");
        assertThat(browser.texts("td bdi")).containsExactly("Documents");
    }

    private void lookAround() throws IOException {
        Map<String, String> sights = new LinkedHashMap<>();
        sights.put("Friends", "Last audit passed");
        sights.put("Backups", "Last run");
        sights.put("Activity", "Started");
        sights.put("Settings", "alerts.webhook");
        sights.put("Files", "Documents");
        sights.put("Overview", SAFE);
        for (Map.Entry<String, String> sight : sights.entrySet()) {
            browser.click(sight.getKey());
            browser.see(sight.getValue());
            browser.inspect(sight.getKey().toLowerCase(Locale.ROOT) + "-light");
            browser.look(true, true);
            browser.inspect(sight.getKey().toLowerCase(Locale.ROOT) + "-phone-dark");
            browser.look(false, false);
        }
        browser.click("Settings");
        browser.type("Every version", "1d" + Keys.ENTER);
        browser.see("dropped for good");
        browser.click("Change it");
        browser.see("Saved.");
        browser.click("Friends");
        browser.run("window.print = () => {}");
        browser.click("Print a recovery sheet");
        Machine.await("the sheet is drawn", () -> !browser.texts("#sheet dd").isEmpty());
        assertThat(browser.texts("#sheet dd").get(0)).startsWith("127.0.0.1:");
        browser.click("Overview");
    }

    private void recover(String phrase, Machine friend) throws IOException {
        Machine fresh = machine("fresh");
        fresh.serve();
        signIn(fresh);
        browser.click("Recover my files");
        browser.type("Your recovery phrase", phrase);
        browser.type("A friend's address", "127.0.0.1:1" + Keys.ENTER);
        browser.see("Cannot reach your friend");
        assertThat(browser.consoleErrors()).allMatch(line -> line.matches(".*status of (409|503).*"));
        assertThat(fresh.api("setup").get("phraseUnseen").asBoolean()).isTrue();
        browser.inspect("recover");
        browser.type("A friend's address", friend.peers() + Keys.ENTER);
        browser.see("A recovery would work");
        browser.see("Recovering locks the machine \"kitchen laptop\" out");
        assertThat(fresh.api("setup").get("unused").asBoolean()).isTrue();
        browser.inspect("recover-trial");
        browser.click("Recover");
        browser.see("kitchen laptop is as it was");
        browser.click("Finish");
        browser.see(SAFE);
        assertThat(fresh.get("Documents/Taxes/2025.txt")).isEqualTo("owed");
        assertThat(fresh.api("status").get("files").asLong()).isEqualTo(1);
        browser.inspect("recovered");

        browser.click("Friends");
        browser.click("Rehearse a recovery");
        browser.type("Your recovery phrase", phrase);
        browser.click("Only this source: take its own state, whatever other hosts have, and leave it unchanged");
        browser.type("A friend's address", friend.peers() + Keys.ENTER);
        browser.see("is left as it is");
        browser.see("A recovery would work");
        browser.inspect("rehearsal");
        browser.click("Close");

        Path documents = folder.resolve("user/Documents");
        Files.move(documents, folder.resolve("user/lost"));
        browser.click("Backups");
        browser.click("Copy back to this machine");
        browser.inspect("copy-back");
        browser.click("Copy");
        browser.see("Copied 1 file");
        assertThat(documents.resolve("Taxes/2025.txt")).hasContent("owed");
    }

    private void spread(Machine friend) throws IOException {
        friend.json("config", "ring.size", "16M");
        browser.click("Close");
        browser.click("Friends");
        browser.click("Add a disk or bucket");
        browser.type("Name", "usb");
        browser.type("Place", "s3://");
        browser.see("Secret key");
        browser.inspect("target");
        browser.type("Place", folder.resolve("usb") + "" + Keys.ENTER);
        browser.seeNo("The most it may take");
        browser.click("Files");
        browser.click("Actions for Documents");
        browser.click("How it is kept");
        browser.type("Keep it as", "Scratch");
        browser.inspect("policy");
        browser.click("Save");
        browser.see("Scratch from now on");
        browser.click("Friends");
        browser.see("/Documents");
        browser.see(folder.resolve("usb").toString());
        browser.inspect("spread");
        browser.click("Overview");
        browser.see("Safe, but for scratch folders");
        browser.see("if this machine stopped now");
        browser.inspect("scratch");
    }
}

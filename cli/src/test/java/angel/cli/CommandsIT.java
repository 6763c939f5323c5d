package angel.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import angel.base.Folders;
import angel.keys.secret.Phrase;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.node.ObjectNode;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.List;
import org.junit.jupiter.api.Test;

class CommandsIT extends Machines {
    @Test
    void serveSetsUpANewHomeThatOnlyItsUserCanReadAndShowsThePhraseOnlyWhenAsked() throws IOException {
        Machine a = machine("a");
        a.serve();
        a.stop();
        a.serve();
        Machine.Run unseen = a.run("--json", "status");
        assertThat(unseen.exit()).isEqualTo(1);
        assertThat(unseen.json().at("/alerts/0/kind").asText()).isEqualTo("phrase");
        String phrase = a.json("init").get("phrase").asText();
        assertThat(Phrase.parse(phrase).owner().hex())
                .isEqualTo(unseen.json().get("owner").asText());
        assertThat(a.home.resolve("keys/phrase")).doesNotExist();
        // The folder has what both runs of the node printed.
        assertThat(Folders.holding(a.folder, phrase.substring(0, 20).getBytes(UTF_8)))
                .isEmpty();
        assertThat(PosixFilePermissions.toString(Files.getPosixFilePermissions(a.home)))
                .isEqualTo("rwx------");
        assertThat(List.of("keys", "store/packs", "store/index"))
                .allSatisfy(name -> assertThat(a.home.resolve(name)).isDirectory());

        JsonNode status = a.json("status");
        // The free space is that of a disk which others write to.
        assertThat(status.<ObjectNode>deepCopy().put("free", 0))
                .isEqualTo(a.api("status").<ObjectNode>deepCopy().put("free", 0));
        assertThat(status.fieldNames())
                .toIterable()
                .contains("name", "owner", "state", "revision", "files", "bytes", "friends", "erasures", "warnings");
        assertThat(status.get("state").asText()).isEqualTo("alone");
        assertThat(a.run("drive").succeeded().out())
                .contains(
                        a.drive().get("url").asText(), a.drive().get("password").asText());
        assertThat(a.api("status", a.authorization()).statusCode()).isEqualTo(401);
        assertThat(a.api("status", "Bearer " + a.drive().get("password").asText())
                        .statusCode())
                .isEqualTo(401);
    }

    @Test
    void commandsOpenTheHomeThemselvesWhenNoNodeIsRunning() {
        Machine a = serving("a");
        Machine b = serving("b");
        a.put("f", "x");
        a.stop();
        String code =
                b.json("friend", "invite", "--quota", "1.5 GB").get("code").asText();
        String mailed = "> " + code.replaceAll("(.{50})", "$1\r\n> ");
        assertThat(a.runWithInput(mailed, "--json", "friend", "add", "-", "--quota", "500M")
                        .succeeded()
                        .json()
                        .get("quotaThere")
                        .asLong())
                .isEqualTo(1_500_000_000L);
        assertThat(a.run("status").exit()).isEqualTo(1);

        JsonNode synced = a.json("sync");
        assertThat(synced.get("state").asText()).isEqualTo("safe");
        JsonNode friend = a.json("status").at("/friends/0");
        assertThat(friend.fieldNames())
                .toIterable()
                .contains("name", "reachable", "revision", "complete", "lastVerified", "storedThere", "storedHere");
        assertThat(friend.get("complete").asBoolean()).isTrue();
        assertThat(b.json("friend", "list").at("/0/quotaThere").asLong()).isEqualTo(500 << 20);

        Machine third = machine("third");
        third.init("third");
        third.run("friend", "add", code).failedSaying("used already");
        b.stop();
        assertThat(a.run("sync").exit()).isEqualTo(1);
    }

    @Test
    void aLostListOfFriendsComesBackFromTheTree() {
        Machine a = serving("a");
        a.befriend(serving("b"));
        a.stop();
        Folders.delete(a.home.resolve("friends.json"));
        assertThat(a.json("sync").at("/friends/0/name").asText()).isEqualTo("b");
    }

    @Test
    void aBusyPortAndASecondNodeEachGetOneSentence() throws IOException {
        Machine a = serving("a");
        a.run("serve").failedSaying("running", "already", "--home");
        a.stop();
        try (ServerSocket busy = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
            String port = String.valueOf(busy.getLocalPort());
            a.run("serve", "--drive-port", port, "--ui-port", "0", "--peer-listen", "127.0.0.1:0")
                    .failedSaying(port, "in use", "--drive-port");
            a.run("serve", "--drive-port", "0", "--ui-port", port, "--peer-listen", "127.0.0.1:0")
                    .failedSaying(port, "in use", "--ui-port");
            a.run("serve", "--drive-port", "0", "--ui-port", "0", "--peer-listen", "127.0.0.1:" + port)
                    .failedSaying(port, "in use", "--peer-listen");
        }
    }

    @Test
    void mistakesAreExplainedAndHarmNothing() throws IOException {
        Machine a = machine("a").byCommands();
        a.run("status").failedSaying("no Angel", "angel init");
        assertThat(a.home).doesNotExist();
        assertThat(a.run("--json", "status").json().get("error").asText()).contains("no Angel");
        assertThat(a.run("stauts").exit()).isEqualTo(2);
        assertThat(a.run("friend").exit()).isEqualTo(2);
        assertThat(a.run("friend", "invite", "--quota", "lots").exit()).isEqualTo(2);

        Path letter = Files.writeString(Files.createDirectories(a.home).resolve("letter.txt"), "mine");
        a.run("init").failedSaying("holds other files");
        assertThat(Folders.files(a.home)).containsExactly(letter);
        Files.delete(letter);
        a.init("a");
        a.run("init").failedSaying("set up already");
        a.run(
                        "friend",
                        "add",
                        a.json("friend", "invite", "--address", "127.0.0.1:1")
                                .get("code")
                                .asText())
                .failedSaying("your own");
        Files.delete(a.home.resolve("keys/node"));
        a.run("init").failedSaying("missing", "angel recover");
    }
}

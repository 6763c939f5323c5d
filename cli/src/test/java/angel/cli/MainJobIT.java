package angel.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import angel.base.Folders;
import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** Write to the drive, lose the machine, get everything back from a friend. */
class MainJobIT extends Machines {
    private static final String SECRET_NAME = "tax-return-of-the-owner.txt";
    private static final String SECRET_TEXT = "what nobody else may read";

    private static void assertHasRealTree(Machine machine) {
        assertThat(RealTree.rclone(machine, "check", "--download"))
                .allSatisfy(run -> assertThat(run.err()).contains(" 0 differences found"));
    }

    @BeforeEach
    void useTheDisk(@TempDir(factory = OnDisk.class) Path onDisk) {
        folder = onDisk;
    }

    @Test
    void aRealTreeComesBackFromAFriendWhoNeverSawItsNamesOrContent() throws IOException {
        Machine a = machine("a").optimizing().byCommands();
        String phrase = a.init("laptop");
        a.serve();
        Machine b = machine("attic").optimizing().byCommands();
        b.init("attic");
        b.serve();
        a.befriend(b);
        b.put("note", "the friend's own");

        RealTree.rclone(a, "copy");
        a.put(SECRET_NAME, SECRET_TEXT);
        // Errors are where names tend to reach logs.
        assertThat(a.dav("PUT", SECRET_NAME + "/below", new byte[1]).statusCode())
                .isEqualTo(409);
        assertThat(a.dav("PROPPATCH", SECRET_NAME, ("<" + SECRET_TEXT).getBytes(UTF_8))
                        .statusCode())
                .isEqualTo(400);
        a.awaitSafe();
        JsonNode before = a.json("status");
        assertThat(before.get("files").asLong()).isGreaterThan(2000).isEqualTo(RealTree.count() + 1);
        // Left in the intent log, so that the search below covers that too.
        b.put(SECRET_NAME, SECRET_TEXT);
        b.kill();
        a.kill();

        Plaintext plaintext = new Plaintext();
        plaintext.add(SECRET_NAME.getBytes(UTF_8));
        plaintext.add(SECRET_TEXT.getBytes(UTF_8));
        for (Path source : RealTree.sources().values()) {
            assertThat(plaintext.addFilesBelow(source)).isGreaterThan(100);
        }
        assertThat(plaintext.foundBelow(Path.of("/usr/include/linux")))
                .as("the search can find")
                .isNotEmpty();
        assertThat(plaintext.foundBelow(a.folder)).isEmpty();
        assertThat(plaintext.foundBelow(b.folder)).isEmpty();
        Folders.delete(a.home);

        Folders.delete(b.home.resolve("store/index"));
        b.serve();
        Machine fresh = machine("fresh").optimizing();
        JsonNode recovered = fresh.runWithInput(phrase, "--json", "recover", "--from", b.peers())
                .succeeded()
                .json();
        assertThat(recovered.get("revision")).isEqualTo(before.get("revision"));
        assertThat(recovered.get("files")).isEqualTo(before.get("files"));
        assertThat(Folders.bytes(fresh.home.resolve("store/packs")))
                .as("only the outline so far")
                .isLessThan(before.at("/friends/0/storedThere").asLong() / 4);
        fresh.serve();
        assertThat(fresh.get(SECRET_NAME)).isEqualTo(SECRET_TEXT);
        assertHasRealTree(fresh);

        // The friendship carries on in both directions, though the friend did nothing and the address is new.
        fresh.put("after", "written after the recovery");
        b.put("later", "the friend's own, later");
        fresh.awaitSafe();
        b.awaitSafe();
        assertThat(fresh.json("status").get("name").asText()).isEqualTo("laptop");
        assertThat(fresh.json("friend", "list").at("/0/storedHere").asLong()).isPositive();

        b.kill();
        fresh.kill();
        Folders.delete(fresh.home.resolve("store/index"));
        fresh.serve();
        assertHasRealTree(fresh);
        assertThat(plaintext.foundBelow(fresh.folder)).isEmpty();
    }

    @Test
    void recoveringLocksTheOldMachineOutButAFailedTryDoesNot() {
        Machine old = machine("old");
        String phrase = old.init("laptop");
        old.serve();
        Machine b = machine("b");
        b.init("attic");
        b.serve("--host-only");
        old.befriend(b);
        old.put("f", "before");
        old.sync();

        Machine fresh = machine("fresh");
        List<String> words = new ArrayList<>(List.of(phrase.split(" ")));
        fresh.runWithInput(machine("other").init("other"), "recover", "--from", b.peers())
                .failedSaying("keeps nothing for this phrase");
        fresh.runWithInput(
                        phrase,
                        "recover",
                        "--from",
                        old.drive().get("url").asText().replaceAll("http://|/", ""))
                .failedSaying("Cannot reach");
        fresh.runWithInput(
                        phrase.replaceFirst("\\w+ \\w+ \\w+", words.get(0) + " " + words.get(1) + " zzyzx"),
                        "recover",
                        "--from",
                        b.peers())
                .failedSaying("Word 3", "zzyzx");
        old.put("f", "still the owner");
        old.sync();

        String typed = IntStream.range(0, 24)
                .mapToObj(at -> " %d.  %.4s\r\n".formatted(at + 1, words.get(at).toUpperCase(Locale.ROOT)))
                .collect(Collectors.joining());
        fresh.runWithInput(typed, "recover", "--from", b.peers()).succeeded();
        Machine.Run refused = old.run("--json", "sync");
        assertThat(refused.exit()).isEqualTo(1);
        assertThat(refused.json().get("state").asText()).isEqualTo("at-risk");
        assertThat(refused.json().get("warnings").toString()).contains("replaced by a recovery");

        fresh.serve();
        assertThat(fresh.get("f")).isEqualTo("still the owner");
        fresh.runWithInput(phrase, "recover", "--from", b.peers()).failedSaying("is in use already");
    }
}

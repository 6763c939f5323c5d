package angel.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import angel.base.Folders;
import angel.base.LocalDisk;
import angel.base.Programs;
import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.regex.Pattern;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** Two machines of one owner, or two lives of one machine. No file of either may be lost. */
class OneWriterIT extends Machines {
    private Machine old;
    private String phrase;

    @BeforeEach
    void start() {
        old = machine("old");
        phrase = old.init("laptop");
        old.serve();
        old.put("shared.txt", "base");
    }

    private Machine host(String name) {
        Machine host = serving(name);
        old.befriend(host);
        old.sync();
        return host;
    }

    private static String conflictCopy(Machine machine) {
        String listing = new String(
                machine.dav("PROPFIND", "", new byte[0], "Depth", "1").body(), UTF_8);
        return machine.get(Pattern.compile("shared%20[^<]*conflict[^<]*\\.txt")
                .matcher(listing)
                .results()
                .findFirst()
                .orElseThrow()
                .group());
    }

    @Test
    void aRecoveryFromAStaleFriendGetsTheNewerFilesWhenTheOtherFriendReturns() {
        Machine stale = host("stale");
        Machine away = host("away");
        stale.kill();
        old.put("newer", "only the one friend has this");
        old.put("shared.txt", "old machine");
        assertThat(old.post("sync", "").at("/friends/1/complete").asBoolean()).isTrue();
        old.kill();
        away.kill();
        stale.serve();

        Machine fresh = machine("fresh");
        assertThat(fresh.runWithInput(phrase, "--json", "recover", "--from", stale.peers())
                        .succeeded()
                        .json()
                        .at("/unreached/0")
                        .asText())
                .isEqualTo("away");
        fresh.serve();
        fresh.put("shared.txt", "new machine");
        byte[] withKey = new LocalDisk().readAll(fresh.home.resolve("keys/merge"));
        away.serve();
        Machine.await(
                "the files are merged in",
                () -> fresh.dav("HEAD", "newer", new byte[0]).statusCode() == 200);
        JsonNode synced = fresh.sync();
        assertThat(synced.get("state").asText()).isEqualTo("safe");
        assertThat(synced.get("warnings").toString())
                .contains("machine before: 1.")
                .doesNotContain("A friend holds changes");
        assertThat(List.of(fresh.get("newer"), fresh.get("shared.txt"), conflictCopy(fresh)))
                .containsExactly("only the one friend has this", "new machine", "old machine");
        Machine.await(
                "the recovery key is destroyed",
                () -> !Arrays.equals(new LocalDisk().readAll(fresh.home.resolve("keys/merge")), withKey));
    }

    @Test
    void aRecoveryThatBeginsAtAStaleFriendTakesTheNewestOfThoseItCanReach() {
        Machine stale = host("stale");
        host("current");
        stale.kill();
        old.put("newer", "x");
        JsonNode before = old.post("sync", "");
        old.kill();
        // Without a quota it takes nothing from the other host either.
        stale.json("friend", "set", "laptop", "--quota", "0");
        stale.serve();
        assertThat(machine("fresh")
                        .runWithInput(phrase, "--json", "recover", "--from", stale.peers())
                        .succeeded()
                        .json()
                        .get("revision"))
                .isEqualTo(before.get("revision"));
    }

    @Test
    void aMachineThatReturnsAfterARecoveryTurnsReadOnlyAndOffersWhatItNeverSent() throws IOException {
        Machine host = host("host");
        host.kill();
        assertThat(old.dav("MKCOL", "letters", new byte[0]).statusCode()).isEqualTo(201);
        old.put("letters/unsent", "written on the train");
        old.stop();
        host.serve();
        Machine fresh = machine("fresh");
        fresh.runWithInput(phrase, "recover", "--from", host.peers()).succeeded();

        old.serve();
        Machine.await("it has heard", () -> old.api("status").get("readOnly").asBoolean());
        host.kill();
        old.stop();
        old.serve();
        java.net.http.HttpResponse<byte[]> refused = old.dav("PUT", "more", new byte[1]);
        assertThat(refused.statusCode()).isEqualTo(403);
        assertThat(new String(refused.body(), UTF_8)).contains("replaced by a recovery");
        Machine.Run status = old.run("status");
        assertThat(status.exit()).isEqualTo(1);
        assertThat(status.out()).contains("read-only", "/letters/unsent", "angel unsent");
        assertThat(old.get("shared.txt")).isEqualTo("base");

        Path out = folder.resolve("out");
        old.json("unsent", "--to", out.toString());
        assertThat(Folders.files(out)).containsExactly(out.resolve("letters/unsent"));
        assertThat(Files.readString(out.resolve("letters/unsent"))).isEqualTo("written on the train");
    }

    @Test
    void aHomePutBackFromADiskImageIsToldToMergeAndLosesNothing() {
        Machine host = host("host");
        old.stop();
        Path image = folder.resolve("image");
        old.finish(
                        new ProcessBuilder(
                                Programs.require("cp").toString(), "-a", old.home.toString(), image.toString()),
                        "")
                .succeeded();
        old.serve();
        for (String text : List.of("after the image", "and again", "later")) {
            old.put("shared.txt", text);
            old.sync();
        }
        old.kill();
        Folders.delete(old.home);
        new LocalDisk().rename(image, old.home);
        old.serve();
        old.put("shared.txt", "second life");
        Machine.Run behind = old.run("sync");
        assertThat(behind.exit()).isEqualTo(1);
        assertThat(behind.out()).contains("angel merge");

        old.runWithInput(machine("other").init("other"), "merge").failedSaying("another identity");
        old.runWithInput(phrase, "merge").succeeded();
        old.kill();
        Machine fresh = machine("fresh");
        fresh.runWithInput(phrase, "recover", "--from", host.peers()).succeeded();
        fresh.serve();
        assertThat(List.of(fresh.get("shared.txt"), conflictCopy(fresh))).containsExactly("second life", "later");
    }
}

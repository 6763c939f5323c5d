package angel.cli;

import static org.assertj.core.api.Assertions.assertThat;

import angel.base.Programs;
import com.fasterxml.jackson.databind.JsonNode;
import java.util.Random;
import org.junit.jupiter.api.Test;

class ContractsIT extends Machines {
    @Test
    void aFullQuotaSaysWhatIsNotCoveredAndWhatDidArriveIsRecovered() {
        Machine a = machine("a");
        String phrase = a.init("a");
        a.serve();
        Machine b = serving("b");
        a.json(
                "friend",
                "add",
                b.json("friend", "invite", "--quota", "2M").get("code").asText(),
                "--quota",
                "1G");
        a.put("before", "1");
        a.sync();
        byte[] large = new byte[4 << 20];
        new Random(1).nextBytes(large);
        a.dav("PUT", "video", large);
        a.put("after", "2");
        Machine.Run full = a.run("--json", "sync");
        assertThat(full.exit()).isEqualTo(1);
        assertThat(full.json().get("state").asText()).isEqualTo("at-risk");
        assertThat(full.json().get("warnings").toString())
                .contains("quota of 2 MiB", "2 files", "/after", "/video")
                .doesNotContain("/before");
        a.kill();

        Machine fresh = machine("fresh");
        fresh.runWithInput(phrase, "recover", "--from", b.peers()).succeeded();
        b.json("friend", "set", "a", "--quota", "1G");
        assertThat(fresh.json("sync").get("warnings").toString()).contains("never reached a friend", "--accept-loss");
        assertThat(fresh.json("check", "--accept-loss").get("warnings")).isEmpty();
        fresh.serve();
        assertThat(fresh.get("before") + fresh.get("after")).isEqualTo("12");
    }

    @Test
    void friendsAreRenamedLimitedAndRemovedOverIpv6AndByName() {
        Machine a = serving("a");
        Machine b = machine("b");
        b.init("b");
        b.listenOn("[::1]:0");
        b.serve();
        a.befriend(b);
        b.put("f", "x");
        String byName = a.peers().replace("127.0.0.1", "localhost");
        a.json("config", "peers.address", byName);
        assertThat(b.sync().at("/friends/0/addresses").toString()).contains(byName);
        b.json("friend", "set", "a", "--address", byName);
        assertThat(b.sync().at("/friends/0/addresses/0").asText()).isEqualTo(byName);

        JsonNode changed =
                a.json("friend", "set", "B", "--name", "the attic", "--upload-limit", "8M", "--quota", "20G");
        assertThat(changed.get("uploadLimit").asLong()).isEqualTo(8 << 20);
        a.json("config", "limit.download", "10 MB/s");
        a.run("friend", "set", "b", "--quota", "1G").failedSaying("no friend called 'b'");
        assertThat(a.run("friend", "set", "the attic", "--upload-limit", "1k").exit())
                .isEqualTo(2);
        a.put("g", "x".repeat(100_000));
        a.sync();
        assertThat(b.sync().at("/friends/0/quotaThere").asLong()).isEqualTo(20L << 30);

        a.json("friend", "remove", "the attic");
        assertThat(a.run("friend", "list").out()).contains("was removed", "Their node has been told");
        assertThat(a.home.resolve("store/packs").resolve(b.owner())).isNotEmptyDirectory();
        a.json("friend", "remove", "the attic", "--now");
        assertThat(a.home.resolve("store/packs").resolve(b.owner())).doesNotExist();
        a.kill();
        a.serve();
        assertThat(a.json("status").get("state").asText()).isEqualTo("alone");
        Machine.Run dropped = b.run("sync");
        assertThat(dropped.exit()).isEqualTo(1);
        assertThat(dropped.out()).contains("At risk", "does not count you among its friends");
    }

    @Test
    void aHomeWhosePhraseCouldNotBeShownIsNotSetUp() {
        Machine a = machine("a").byCommands();
        Programs.require("sh");
        a.finish(
                        new ProcessBuilder(
                                "sh",
                                "-c",
                                "\"$0\" --home \"$1\" init >/dev/full",
                                System.getProperty("angel.launcher"),
                                a.home.toString()),
                        "")
                .failedSaying("could not be printed");
        assertThat(a.init("a").split(" ")).hasSize(24);
    }
}

package angel.cli;

import static org.assertj.core.api.Assertions.assertThat;

import angel.base.LocalDisk;
import com.fasterxml.jackson.databind.JsonNode;
import java.nio.file.Path;
import java.util.List;
import java.util.SplittableRandom;
import org.junit.jupiter.api.Test;

/** Two whom a firewall keeps apart, and a friend of both. */
class RelayIT extends Networks {
    @Test
    void twoWhoReachOnlyAMutualFriendPairAndHoldEachOthersData() {
        Namespace hub = namespace();
        Namespace atA = namespace();
        Namespace atB = namespace();
        hub.wire("a", "192.0.2.1", atA, "192.0.2.2");
        hub.wire("b", "198.51.100.1", atB, "198.51.100.2");
        atA.ip("route add default via 192.0.2.1");
        atB.ip("route add default via 198.51.100.1");
        hub.forwardPackets();
        hub.nft("""
                table inet wall {
                    chain between {
                        type filter hook forward priority 0
                        meta l4proto tcp reject with tcp reset
                        reject
                    }
                }""");

        Machine a = machine("a", atA);
        Machine b = machine("b", atB);
        Machine c = machine("c", hub);
        String phrase = a.init("a");
        b.init("b");
        c.init("c");
        byte[] content = backUp(a, 1);
        backUp(b, 2);
        a.serve();
        b.serve();
        c.serve("--host-only");
        a.befriend(c);
        b.befriend(c);
        // So that A has heard that C knows B.
        a.json("sync");
        a.befriend(b);

        Machine.await("each holds the other's data", () -> isHeld(a, "b") && isHeld(b, "a"));
        for (JsonNode other : List.of(friend(a, "b"), friend(b, "a"))) {
            assertThat(other.get("via").asText()).isEqualTo("c");
            assertThat(other.get("reachable").asBoolean()).isFalse();
            assertThat(other.get("storedHere").asLong()).isGreaterThan(content.length);
        }

        a.kill();
        c.kill();
        hub.nft("delete table inet wall");
        Machine fresh = machine("fresh", atA);
        fresh.runWithInput(phrase, "recover", "--from", "198.51.100.2:6221").succeeded();
        Path restored = folder.resolve("restored");
        fresh.json("restore", "/files", "--to", restored.toString());
        assertThat(restored.resolve("file")).hasBinaryContent(content);
    }

    private byte[] backUp(Machine machine, int seed) {
        byte[] content = new byte[3 << 20];
        new SplittableRandom(seed).nextBytes(content);
        Path files = folder.resolve("files-" + seed);
        LocalDisk disk = new LocalDisk();
        disk.createFolders(files);
        disk.replace(files.resolve("file"), content);
        machine.json("backup", "add", files.toString(), "--to", "/files");
        machine.json("backup", "run");
        return content;
    }

    private static boolean isHeld(Machine owner, String host) {
        JsonNode friend = friend(owner, host);
        return friend.path("complete").asBoolean() && friend.path("verified").asBoolean();
    }
}

package angel.cli;

import static org.assertj.core.api.Assertions.assertThat;

import angel.base.DiskFile;
import angel.base.Folders;
import angel.base.LocalDisk;
import com.fasterxml.jackson.databind.JsonNode;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.TreeMap;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** An owner and two hosts who are strangers to each other, with damage done behind their backs. */
class HealingIT extends Machines {
    private final Map<String, byte[]> files = new TreeMap<>();
    private Machine a;
    private Machine b;
    private Machine c;
    private String phrase;

    @BeforeEach
    void fill() {
        a = machine("a");
        phrase = a.init("a");
        a.serve();
        b = serving("b");
        c = machine("c");
        c.init("c");
        c.serve("--host-only");
        SplittableRandom random = new SplittableRandom(1);
        for (int n = 0; n < 20; n++) {
            byte[] content = new byte[n < 3 ? 5 << 20 : 100_000];
            random.nextBytes(content);
            files.put("f" + n, content);
            assertThat(a.dav("PUT", "f" + n, content).statusCode()).isEqualTo(201);
        }
        a.befriend(b);
        a.befriend(c);
        assertThat(a.sync().get("state").asText()).isEqualTo("safe");
        // The hosts are visited side by side, so one may have had its last card before the other was listed.
        Machine.await("b has heard of c", () -> {
            a.sync();
            return !b.api("friends").at("/0/otherHolders").isEmpty();
        });
    }

    private Path packsAt(Machine holder) {
        return holder.home.resolve("store/packs").resolve(a.owner());
    }

    /** In place, since the node is running. */
    private void flip(Machine holder, int... percents) {
        try (DiskFile pack = new LocalDisk().open(Folders.files(packsAt(holder)).get(0))) {
            for (int percent : percents) {
                byte[] one = new byte[1];
                long at = pack.size() * percent / 100;
                pack.read(at, one, 0, 1);
                one[0] ^= 1;
                pack.write(at, one);
            }
        }
    }

    private void assertHasFiles(Machine machine) {
        files.forEach((path, content) -> assertThat(
                        Arrays.equals(machine.dav("GET", path, new byte[0]).body(), content))
                .as(path)
                .isTrue());
    }

    private void assertDeepCheckMends(long objects) {
        JsonNode checked = a.json("check", "--deep");
        assertThat(List.of(
                        checked.get("damaged").asLong(), checked.get("repaired").asLong()))
                .containsOnly(objects);
        assertThat(checked.get("lost")).isEmpty();
    }

    private Machine recoveredFrom(String source) {
        Machine fresh = machine("fresh");
        fresh.runWithInput(phrase, "recover", "--from", source).succeeded();
        return fresh;
    }

    @Test
    void readsStayRightAndADeepCheckMendsFlippedBytesAndDeletedPacks() {
        // One node at a time and without the other host, because what they mend unasked is not the check's to count.
        flip(a, 20, 60);
        assertDeepCheckMends(2);
        c.kill();
        flip(b, 30, 50, 70);
        assertDeepCheckMends(3);
        c.serve("--host-only");

        flip(a, 10, 50, 90);
        flip(b, 10, 40);
        assertHasFiles(a);

        Folders.delete(packsAt(a));
        Folders.delete(packsAt(b));
        assertHasFiles(a);
        assertThat(a.json("check", "--deep").get("lost")).isEmpty();
        assertThat(a.json("check", "--deep").get("damaged").asLong()).isZero();
        JsonNode status = a.json("status");
        assertThat(status.get("state").asText()).isEqualTo("safe");
        assertThat(status.at("/friends/0/lastDrill").isTextual()).isTrue();
        assertThat(status.at("/lifetime/copies").asInt()).isEqualTo(3);
        assertThat(status.at("/lifetime/years").asDouble())
                .isCloseTo(27 * 365.25 * 365.25, org.assertj.core.data.Percentage.withPercentage(0.01));

        // Each of the two that were damaged now has everything by itself.
        b.kill();
        c.kill();
        assertHasFiles(a);
        a.kill();
        b.serve();
        Machine fresh = recoveredFrom(b.peers());
        fresh.serve();
        assertHasFiles(fresh);
    }

    @Test
    void aHostIsRefilledByTheOtherWhileTheOwnerIsOffAndIsThenEnoughToRecoverFrom() {
        a.kill();
        Folders.delete(packsAt(b));
        Machine.await("the packs are back", () -> Files.exists(packsAt(b)) && Folders.bytes(packsAt(b)) > 16 << 20);
        assertThat(b.json("check").get("lost")).isEmpty();
        assertThat(b.json("friend", "list").at("/0/otherHolders/0").asText()).isEqualTo("good");
        c.kill();
        Machine fresh = recoveredFrom(b.peers());
        fresh.serve();
        assertHasFiles(fresh);
    }

    @Test
    void recoveryFindsTheOthersFromAHostWithoutARootAndJoinsWhatTheyHave() {
        a.kill();
        b.kill();
        c.kill();
        // One has lost the beginning of its pack, with the root, and its list of revisions; the other the end.
        Folders.damage(Folders.files(packsAt(b)).get(0), bytes -> {
            Arrays.fill(bytes, 0, bytes.length / 3, (byte) 0);
            return bytes;
        });
        Folders.delete(b.home.resolve("keys/escrow").resolve(a.owner()));
        Folders.damage(Folders.files(packsAt(c)).get(0), bytes -> Arrays.copyOf(bytes, bytes.length * 2 / 3));
        // Neither may have mended the other beforehand, so each is kept from its own rounds by a quota of nothing.
        for (Machine host : List.of(b, c)) {
            Folders.delete(host.home.resolve("store/index"));
            host.json("friend", "set", "a", "--quota", "0");
            host.serve();
        }
        Machine fresh = recoveredFrom(b.peers());
        b.kill();
        c.kill();
        fresh.serve();
        assertHasFiles(fresh);
    }

    @Test
    void anExportRecoversAloneAndWhatIsGoneFromItIsListed() {
        Path disk = folder.resolve("usb");
        assertThat(b.json("friend", "export", "a", disk.toString())
                        .get("complete")
                        .asBoolean())
                .isTrue();
        List.of(a, b, c).forEach(Machine::kill);
        Folders.damage(Folders.files(disk.resolve("store/packs")).get(0), bytes -> {
            bytes[bytes.length / 2] ^= 1;
            return bytes;
        });
        long untouched = Folders.bytes(disk);

        Machine fresh = machine("fresh");
        Machine.Run run = fresh.runWithInput(phrase, "--json", "recover", "--from", disk.toString());
        assertThat(run.exit()).isEqualTo(1);
        assertThat(run.json().get("lost")).hasSize(1);
        assertThat(Folders.bytes(disk)).isEqualTo(untouched);
        String lost = run.json().at("/lost/0").asText();
        byte[] content = files.remove(lost.substring(1));
        fresh.serve();
        assertHasFiles(fresh);
        assertThat(fresh.run("--json", "check").json().at("/lost/0").asText()).isEqualTo(lost);
        fresh.run("check", "--accept-loss").failedSaying("cannot be reached");

        b.serve();
        assertThat(fresh.json("check").get("lost")).isEmpty();
        assertThat(fresh.dav("GET", lost.substring(1), new byte[0]).body()).isEqualTo(content);
    }
}

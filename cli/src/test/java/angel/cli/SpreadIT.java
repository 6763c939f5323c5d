package angel.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import angel.base.Folders;
import angel.node.erasure.Ciphertext;
import angel.node.spread.S3Server;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class SpreadIT extends Machines {

    @Test
    void threeOfFiveTakeUnderOnePointEightTimesTheDataAndSurviveTwoHostsButNotThree() {
        Machine owner = machine("owner");
        String phrase = owner.init("owner");
        owner.serve();
        List<Machine> hosts =
                Stream.of("a", "b", "c", "d", "e").map(this::machine).toList();
        for (Machine host : hosts) {
            host.serve("--host-only");
            owner.befriend(host);
        }
        owner.run("policy", "--code", "3/6").failedSaying("takes 6 hosts", "there are 5");
        assertThat(owner.json("policy", "--code", "3/5").get("hostsCanLose").asInt())
                .isEqualTo(2);
        byte[] large = Ciphertext.noise(12 << 20);
        owner.dav("PUT", "large", large);
        owner.put("small", "text");
        assertThat(owner.run("sync").succeeded().out()).contains("Safe", "any 2 hosts");
        assertThat(hosts.stream()
                        .mapToLong(host -> Folders.bytes(host.home.resolve("store/packs"))
                                + Folders.bytes(host.home.resolve("store/index")))
                        .sum())
                .isLessThan(large.length * 18L / 10);

        Stream.of(owner, hosts.get(0), hosts.get(1)).forEach(Machine::kill);
        Machine fresh = machine("fresh");
        fresh.runWithInput(phrase, "recover", "--from", hosts.get(4).peers()).succeeded();
        fresh.serve();
        assertThat(Arrays.equals(fresh.dav("GET", "large", new byte[0]).body(), large))
                .isTrue();
        assertThat(fresh.get("small")).isEqualTo("text");

        Stream.of(fresh, hosts.get(2)).forEach(Machine::kill);
        Machine.Run tooFew = machine("last")
                .runWithInput(phrase, "recover", "--from", hosts.get(4).peers());
        assertThat(tooFew.exit()).isEqualTo(1);
        assertThat(tooFew.out()).contains("Lost", "/large");
    }

    @Test
    void aDiskAloneAndABucketAloneBringEverythingBackButWhatWasErased() throws IOException {
        try (S3Server s3 = new S3Server(folder.resolve("s3"))) {
            Files.createDirectory(s3.buckets.resolve("backups"));
            String endpoint = "http://127.0.0.1:" + s3.port;
            Map<String, String> keys =
                    Map.of("AWS_ACCESS_KEY_ID", S3Server.ACCESS_KEY, "AWS_SECRET_ACCESS_KEY", S3Server.SECRET_KEY);
            Path usb = folder.resolve("usb");
            Machine owner = machine("owner");
            String phrase = owner.init("owner");
            owner.serve();
            owner.json("target", "add", "usb", usb.toString());
            owner.with(keys).json("target", "add", "cloud", "s3://backups/angel", "--endpoint", endpoint);
            owner.put("kept", "text");
            owner.put("erased", "secret");
            owner.sync();
            owner.json("erase", "/erased", "--yes");
            assertThat(owner.sync().at("/erasures/0/signedBy").toString()).isEqualTo("[\"usb\",\"cloud\"]");
            assertThat(owner.json("target", "list").findValuesAsText("place"))
                    .containsExactly(usb.toString(), "s3://backups/angel");
            owner.kill();
            assertThat(Folders.holding(owner.folder, S3Server.SECRET_KEY.getBytes(UTF_8)))
                    .isEmpty();

            Path moved = Files.move(usb, folder.resolve("elsewhere"));
            Machine fromBucket = machine("from-bucket").with(keys);
            fromBucket
                    .runWithInput(phrase, "recover", "--from", "s3://backups/angel", "--endpoint", endpoint)
                    .succeeded();
            fromBucket.json("restore", "/", "--to", folder.resolve("one").toString());
            Folders.delete(s3.buckets.resolve("backups"));
            Machine fromDisk = machine("from-disk");
            fromDisk.runWithInput(phrase, "recover", "--from", moved.toString()).succeeded();
            Folders.delete(moved);
            fromDisk.json("restore", "/", "--to", folder.resolve("two").toString());
            for (String restored : List.of("one", "two")) {
                assertThat(Folders.files(folder.resolve(restored)))
                        .singleElement()
                        .extracting(Machine::read)
                        .isEqualTo("text");
            }
        }
    }
}

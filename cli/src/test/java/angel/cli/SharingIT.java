package angel.cli;

import static org.assertj.core.api.Assertions.assertThat;

import angel.base.Folders;
import angel.node.erasure.Ciphertext;
import angel.shares.MountRoutes;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.SplittableRandom;
import java.util.function.ToLongFunction;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** Shared folders between real nodes. */
class SharingIT extends Machines {
    private static final byte[] NONE = {};

    private static byte[] noise(int length) {
        byte[] bytes = new byte[length];
        new SplittableRandom(length).nextBytes(bytes);
        return bytes;
    }

    private static void createFolder(Machine machine, String path) {
        assertThat(machine.dav("MKCOL", path, NONE).statusCode()).isEqualTo(201);
    }

    @Test
    void twoWhoMountEachOtherSeeChangesAndReadWithTheOtherOff() throws IOException {
        Machine a = serving("a");
        Machine b = serving("b");
        a.befriend(b);
        Path source = Files.createDirectories(folder.resolve("source"));
        Files.writeString(source.resolve("run.sh"), "#!/bin/sh");
        Files.setAttribute(source.resolve("run.sh"), "unix:mode", 04755);
        Files.createSymbolicLink(source.resolve("link"), Path.of("/etc"));
        a.json("backup", "add", source.toString(), "--to", "/team");
        a.json("backup", "run");
        createFolder(b, "team");
        b.put("team/b.txt", "from b");

        String link = a.json("share", "/team", "--with", "b").get("link").asText();
        b.json("mount", link.substring(0, 50), link.substring(50), "/team/a");
        a.json("mount", b.json("share", "/team", "--with", "a").get("link").asText(), "/team/b");
        a.put("team/new.txt", "a change");
        Machine.await(
                "b sees the change", () -> b.dav("GET", "team/a/new.txt", NONE).statusCode() == 200);
        a.sync();
        b.sync();
        assertThat(a.rclone("", List.of("lsf", "-R", "angel:")).out().lines())
                .containsExactlyInAnyOrder(
                        "team/", "team/b/", "team/b/a/", "team/b/b.txt", "team/link", "team/new.txt", "team/run.sh");
        a.kill();

        assertThat(b.get("team/a/new.txt")).isEqualTo("a change");
        assertThat(b.dav("GET", "team/a/new.txt", NONE, "Range", "bytes=2-4").body())
                .asString()
                .isEqualTo("cha");
        for (String method : List.of("PUT", "DELETE", "MKCOL", "LOCK")) {
            assertThat(b.dav(method, "team/a/new.txt", NONE).statusCode())
                    .as(method)
                    .isEqualTo(403);
        }
        assertThat(b.dav("COPY", "team/a/new.txt", NONE, "Destination", "/copy.txt")
                        .statusCode())
                .isEqualTo(201);
        assertThat(b.dav("COPY", "copy.txt", NONE, "Destination", "/team/a/x").statusCode())
                .isEqualTo(403);
        Path restored = folder.resolve("restored");
        b.json("restore", "/team", "--to", restored.toString());
        assertThat(Folders.files(restored))
                .map(file -> restored.relativize(file).toString())
                .containsExactlyInAnyOrder("b.txt", "a/new.txt", "a/run.sh");
        assertThat((int) Files.getAttribute(restored.resolve("a/run.sh"), "unix:mode") & 07777)
                .isEqualTo(0755);

        assertThat(b.run("restore", "/team", "--to", folder.resolve("then").toString(), "--at", "0 seconds ago")
                        .exit())
                .as("a mount has no history")
                .isOne();

        // With no node running, the command tells the friend itself.
        a.json("unshare", "/team");
        Machine.await(
                "b has dropped it", () -> b.dav("GET", "team/a/new.txt", NONE).statusCode() == 404);
        b.json("unmount", "/team/a");
        assertThat(b.json("mount")).isEmpty();
    }

    @Test
    void eightMirrorsEndWithExactlyThreeOfEachFileWithTheOwnerGone() {
        List<Integer> sizes = List.of(100_000, 200_000, 400_000, 800_000, 1_600_000, 3_200_000);
        Machine owner = serving("owner");
        createFolder(owner, "archive");
        sizes.forEach(size -> owner.dav("PUT", "archive/" + size, noise(size)));
        String link = owner.json("share", "/archive", "--public", "--copies", "3")
                .get("link")
                .asText();
        List<Machine> mirrors =
                IntStream.range(0, 8).mapToObj(at -> serving("mirror" + at)).toList();
        mirrors.forEach(mirror -> mirror.admin().call(MountRoutes.MIRROR, new MountRoutes.Mirror(link, false)));
        owner.kill();

        // Each file's last block is of its own size, so the packs tell which files a mirror has.
        ToLongFunction<Integer> copies = size -> mirrors.stream()
                .filter(mirror -> Ciphertext.blocksIn(mirror.home.resolve("store/shared/packs"))
                        .anyMatch(length -> isLastBlockOf(size, length)))
                .count();

        Machine.await(
                "five mirrors have left each file",
                () -> mirrors.stream()
                                .mapToLong(mirror -> mirror.api("shares")
                                        .at("/mirrors/0/leftFiles")
                                        .asLong())
                                .sum()
                        >= 5L * sizes.size());
        mirrors.forEach(mirror -> mirror.apiPost("sync"));

        assertThat(sizes)
                .allSatisfy(size -> assertThat(copies.applyAsLong(size))
                        .as("mirrors of %d", size)
                        .isEqualTo(3));
        Machine reader = mirrors.get(0);
        reader.json("mount", mirrors.get(7).json("mirror").at("/0/link").asText(), "/archive");
        sizes.forEach(size ->
                assertThat(reader.dav("GET", "archive/" + size, NONE).body()).isEqualTo(noise(size)));
    }

    private static boolean isLastBlockOf(int fileSize, int blockLength) {
        int rest = fileSize % (1 << 20);
        return blockLength > rest && blockLength < rest * 1.05;
    }
}

package angel.drive;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import angel.base.Programs;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.List;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.AnnotatedElementContext;
import org.junit.jupiter.api.extension.ExtensionContext;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.api.io.TempDirFactory;

class Davfs2Test extends DriveTest {
    /** davfs2 drops to a user of its own, who may be unable to enter the checkout. */
    static final class OutsideTheCheckout implements TempDirFactory {
        @Override
        public Path createTempDirectory(AnnotatedElementContext element, ExtensionContext test) throws IOException {
            return Files.setPosixFilePermissions(
                    Files.createTempDirectory(Path.of("/tmp"), "davfs2"), PosixFilePermissions.fromString("rwxr-xr-x"));
        }
    }

    @TempDir(factory = OutsideTheCheckout.class)
    Path davfs2Folder;

    private boolean mounted;

    @BeforeEach
    void requireFuse() throws Exception {
        assumeTrue(
                Files.isWritable(Path.of("/dev/fuse")),
                "FUSE is not available: /dev/fuse is missing or closed to this user.");
        assumeTrue(run("id", "-u").strip().equals("0"), "Only root can mount davfs2 without an entry in /etc/fstab.");
        Files.createDirectory(folder.resolve("mount"));
    }

    @AfterEach
    void leaveNothingMounted() throws Exception {
        if (mounted) {
            unmount();
        }
    }

    @Test
    void copiedTreeAndClonedRepositorySurviveARemount() throws Exception {
        Path source = Files.createDirectory(folder.resolve("source"));
        Files.write(Files.createDirectory(source.resolve("two words")).resolve("100% #1"), noise(3_000_000));
        Files.writeString(source.resolve("notes.txt"), "content");
        Files.createFile(source.resolve("empty"));
        run("git", "init", "--template=", "source");
        run("git", "-C", "source", "add", ".");
        run("git", "-C", "source", "-c", "user.name=Test", "-c", "user.email=test@localhost", "commit", "-m", "First");

        mount(url(), "first-cache");
        run("cp", "-a", "source", "mount/copy");
        run("git", "clone", "--template=", "source", "mount/clone");
        unmount();
        restart();
        // A new cache, so that everything must come from the drive.
        mount(url(), "second-cache");

        assertThat(run("diff", "-r", "source", "mount/copy")).isEmpty();
        assertThat(run("git", "-C", "mount/clone", "fsck", "--full", "--strict"))
                .isEmpty();
        assertThat(run("git", "-C", "mount/clone", "status", "--porcelain")).isEmpty();
        assertThat(contentOf("/clone/notes.txt")).isEqualTo("content");
    }

    /** davfs2 finds only what a listing names, so it reaches history by mounting it. */
    @Test
    void historyCanBeMountedAndCopiedFrom() throws Exception {
        givenFile("/file", "original");
        markPointInTime();
        send("DELETE", "/file");
        String point = membersOf("/.history").get(0).substring("/.history/".length());

        mount(url() + ".history/", "cache");

        assertThat(run("cat", "mount/" + point + "file")).isEqualTo("original");
        assertThat(attempt("rm", "mount/" + point + "file").output()).contains("cannot remove");
    }

    private void mount(String address, String cacheName) throws Exception {
        Programs.require("mount.davfs");
        Path cache = Files.createDirectory(davfs2Folder.resolve(cacheName));
        run("chgrp", "davfs2", cache.toString());
        Files.setPosixFilePermissions(cache, PosixFilePermissions.fromString("rwxrwx---"));
        // Without this buffer size, listing a folder fails on recent kernels.
        Path settings = Files.writeString(davfs2Folder.resolve("davfs2.conf"), """
                buf_size 64
                delay_upload 0
                cache_dir "%s"
                """.formatted(cache));
        Ran ran = attempt(
                "sh",
                "-c",
                "printf '%s\\n' \"$1\" | mount.davfs \"$2\" \"$3\" -o \"$4\"",
                "sh",
                PASSWORD,
                address,
                folder.resolve("mount").toString(),
                "conf=" + settings + ",username=" + USER);
        mounted = ran.exit() == 0;
        // A container may show the device and yet forbid mounting.
        assumeTrue(mounted || !ran.output().contains("fuse"), "FUSE is not available: " + ran.output());
        assertThat(ran.exit()).as(ran.output()).isZero();
    }

    /** Returns once davfs2 has uploaded everything and ended. Its own helper would notice that only every 3 seconds. */
    private void unmount() throws Exception {
        String mountPoint = folder.resolve("mount").toString();
        List<ProcessHandle> daemons = ProcessHandle.allProcesses()
                .filter(process -> process.info().commandLine().orElse("").contains(mountPoint))
                .toList();
        run("umount", "--internal-only", "--lazy", mountPoint);
        mounted = false;
        assertThat(daemons).hasSize(1);
        daemons.get(0).onExit().get();
    }
}

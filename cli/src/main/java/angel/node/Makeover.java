package angel.node;

import angel.admin.Api;
import angel.base.Disk;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.util.List;
import java.util.function.Supplier;

/**
 * Sets an unused identity aside while a recovery fills its home, and puts it back if that fails. A service sets a new
 * home up by itself, so this is how someone who installed Angel in order to recover gets to do so.
 */
public final class Makeover {
    static final String FOLDER = "set-aside";

    /** All that belongs to the identity. The tokens and the drive's password stay. Its keys are last, and so go back last. */
    private static final List<String> PARTS = List.of(
            "store",
            "friends.json",
            "invitations.json",
            "keys/escrow",
            "keys/shares",
            "keys/era",
            "keys/merge",
            "keys/merge-eras",
            "keys/epoch",
            "keys/epoch-place",
            "keys/phrase",
            "keys/node");

    private final Home home;
    private final Disk disk;
    private final Path aside;
    /** There from when all is set aside until the first part goes back. */
    private final Path complete;

    Makeover(Home home) {
        this.home = home;
        this.disk = home.disk();
        this.aside = home.path().resolve(FOLDER);
        this.complete = aside.resolve("complete");
    }

    /** Throws unless the node is unused. */
    public static void requireRoom(Home home, Api node) {
        if (!node.call(FirstRun.STATE).unused()) {
            throw Recovery.inUse(home);
        }
    }

    /** Recovers into a home that is empty or unused. The caller holds its lock, and has no node open. */
    public static Recovery.Result recover(Home home, Surroundings around, Supplier<Recovery.Result> recovery) {
        if (home.stage() != Home.Stage.READY) {
            return recovery.get();
        }
        try (Node node = new Node(home, around)) {
            requireRoom(home, node.api());
        }
        return new Makeover(home).run(recovery);
    }

    private Recovery.Result run(Supplier<Recovery.Result> recovery) {
        try {
            disk.createFolders(aside.resolve("keys"));
            PARTS.forEach(part -> move(home.path(), aside, part));
            disk.open(complete).close();
            home.begin(Home.Stage.HALF_RECOVERED);
            return recovery.get();
        } finally {
            settle();
        }
    }

    /** Keeps the recovered identity if there is one, and else the old. It also finishes what a crash cut short. */
    void settle() {
        if (!disk.exists(aside)) {
            return;
        }
        if (disk.exists(complete) && disk.exists(home.path().resolve("keys/node"))) {
            // Last, or a crash would have the rest put back over the recovered home.
            disk.list(aside).stream().filter(part -> !part.equals(complete)).forEach(this::deleteAll);
        } else {
            if (disk.exists(complete)) {
                PARTS.forEach(part -> deleteAll(home.path().resolve(part)));
                disk.delete(complete);
            }
            PARTS.forEach(part -> move(aside, home.path(), part));
        }
        home.clearMarks();
        deleteAll(aside);
    }

    private void move(Path from, Path to, String part) {
        if (disk.exists(from.resolve(part))) {
            disk.rename(from.resolve(part), to.resolve(part));
        }
    }

    private void deleteAll(Path path) {
        if (Files.isDirectory(path, LinkOption.NOFOLLOW_LINKS)) {
            disk.list(path).forEach(this::deleteAll);
        }
        disk.delete(path);
    }
}

package angel.targets;

import angel.base.Away;
import angel.base.Disk;
import angel.base.DiskFile;
import angel.base.DiskFull;
import angel.base.Encoder;
import angel.base.Failure;
import angel.base.Malformed;
import angel.graph.clone.Clones;
import angel.keys.DeviceKey;
import angel.keys.OwnerId;
import angel.maintainer.Circle;
import angel.maintainer.Maintainer;
import angel.maintainer.Parts;
import angel.maintainer.Profile;
import angel.maintainer.ReadOnlyDisk;
import angel.maintainer.TargetAccess;
import angel.maintainer.TargetHousekeeping;
import angel.peer.Dialer;
import angel.peer.Friend;
import angel.peer.Friends;
import angel.peer.Host;
import angel.peer.Invitations;
import angel.peer.JsonFile;
import angel.peer.Offer;
import angel.peer.Peer;
import angel.peer.Post;
import angel.peer.Ring;
import angel.peer.Roster;
import java.net.InetAddress;
import java.nio.file.Path;
import java.time.InstantSource;
import java.util.Arrays;
import java.util.List;
import java.util.Optional;
import java.util.random.RandomGenerator;
import org.jspecify.annotations.Nullable;

/** A host's code on a target. It never calls anyone. Its index is in the owner's home, where H2 has a real disk that stays. */
final class TargetNode implements AutoCloseable {
    private static final int STAMP_BYTES = 16;
    private static final String STAMP = "store/stamp";

    private final Medium medium;
    private final Label label;
    private final Clones clones;
    private final Friends friends;
    private final Peer peer;
    private final TargetHousekeeping housekeeping;
    private final OwnerId owner;
    private final InstantSource clock;
    private final boolean isReplaced;
    private @Nullable String unwritable;

    /** It takes the medium over. A quota of 0 leaves the one that the target has. */
    TargetNode(Medium medium, Label label, long quota, OpenTargets.Parts around) {
        this.medium = medium;
        this.label = label;
        this.clock = around.clock();
        this.owner = around.generation().owner();
        Path root = medium.root();
        Disk writable = medium.site().login() == null
                ? new RemovableDisk(medium.disk(), this::requireThere, this::requireAlive)
                : medium.disk();
        friends = friends(writable, root);
        // Its successor may be writing there just now.
        isReplaced = friends.find(owner)
                .filter(known ->
                        known.generation().number() > around.generation().number())
                .isPresent();
        OwnerId self = label.key().generation().owner();
        DeviceKey key = label.key();
        Path local = localFolder(around.home(), self);
        around.disk().createFolders(local);
        Clones.Indexes indexes = new Clones.Indexes(around.disk(), local.resolve("index"));
        if (!isReplaced) {
            try {
                writable.createFolders(root.resolve("store"));
                stamp(writable, root.resolve(STAMP), indexes, local.resolve("stamp"), around.random());
                if (friends.find(owner).isEmpty() || quota > 0) {
                    friends.add(around.generation(), "owner", Offer.of(quota));
                }
            } catch (Away | Failure e) {
                // It may still do for a recovery.
                unwritable = e.getMessage();
            }
        }
        Disk disk = isReadOnly() ? new ReadOnlyDisk(writable) : writable;
        clones = new Clones(disk, root, indexes, self, around.clock());
        Roster roster = new Roster(self, friends, new Post(disk, root, key, friends, around.clock()));
        Invitations invitations = new Invitations(disk, root, around.clock(), around.random());
        Parts parts = new Parts(
                disk,
                root,
                key.generation(),
                roster,
                invitations,
                clones,
                Dialer.NOWHERE,
                TargetAccess.NONE,
                () -> new Profile("target", List.of(), 0),
                around.clock(),
                around.random(),
                Runnable::run);
        peer = new Host(
                        key.generation(),
                        roster,
                        invitations,
                        clones,
                        new Ring(disk, root, around.clock()),
                        new Maintainer(new Circle(parts)))
                .facing(around.generation(), InetAddress.getLoopbackAddress());
        housekeeping = new TargetHousekeeping(
                parts,
                owner,
                new JsonFile<>(around.disk(), local.resolve("collected.json"), TargetHousekeeping.Last.class));
    }

    static Path localFolder(Path home, OwnerId target) {
        return home.resolve("store/targets").resolve(target.hex());
    }

    private static Friends friends(Disk disk, Path root) {
        try {
            return new Friends(disk, root);
        } catch (Malformed e) {
            disk.delete(root.resolve("friends.json"));
            return new Friends(disk, root);
        }
    }

    /** If either the target or the home has been put back to an earlier state, or another machine has used the target, the index is not of these packs. */
    private static void stamp(Disk disk, Path path, Clones.Indexes indexes, Path kept, RandomGenerator random) {
        Disk local = indexes.disk();
        byte[] found = Arrays.copyOf(disk.exists(path) ? disk.readAll(path) : new byte[0], STAMP_BYTES);
        byte[] known = local.exists(kept) ? local.readAll(kept) : new byte[0];
        if (known.length != 2 * STAMP_BYTES
                || !(Arrays.equals(found, 0, STAMP_BYTES, known, 0, STAMP_BYTES)
                        || Arrays.equals(found, 0, STAMP_BYTES, known, STAMP_BYTES, 2 * STAMP_BYTES))) {
            local.list(indexes.folder()).forEach(local::delete);
        }
        byte[] next = new byte[STAMP_BYTES];
        random.nextBytes(next);
        // Both, since a crash may come before the target has the new one.
        overwrite(local, kept, new Encoder().raw(found).raw(next).toBytes());
        overwrite(disk, path, next);
    }

    /** In place, which works on a full disk. */
    private static void overwrite(Disk disk, Path path, byte[] content) {
        try (DiskFile file = disk.open(path)) {
            file.write(0, content);
            file.sync();
        }
    }

    void requireThere() {
        if (medium.site().login() == null) {
            medium.require(label);
        }
    }

    /** The label may come from the system's cache after the disk has gone. A sync cannot. */
    private void requireAlive() {
        requireThere();
        Path stamp = medium.root().resolve(STAMP);
        try {
            if (!isReadOnly() && medium.disk().exists(stamp)) {
                overwrite(medium.disk(), stamp, medium.disk().readAll(stamp));
            }
        } catch (DiskFull e) {
            // Then it is there.
        } catch (Failure e) {
            throw new Away(String.valueOf(e.getMessage()), e);
        }
    }

    boolean isReadOnly() {
        return isReplaced || unwritable != null;
    }

    Peer forReading() {
        return peer;
    }

    /** A machine that was replaced is refused as by any host. */
    Peer peer() {
        if (unwritable != null) {
            throw new Away(unwritable, null);
        }
        return peer;
    }

    long quota() {
        return friends.find(owner).map(Friend::quotaHere).orElse(0L);
    }

    Optional<String> erasureTrouble() {
        return medium.erasureTrouble();
    }

    void tidy() {
        if (!isReadOnly()) {
            housekeeping.run();
        }
    }

    boolean wipe() { // Throws for a machine that was replaced.
        peer().lookUp(null);
        clones.delete(owner);
        return !medium.disk().mayKeepWhatWasWrittenBefore(clock.instant());
    }

    @Override
    public void close() {
        try (medium) {
            clones.close();
        }
    }
}

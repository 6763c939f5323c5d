package angel.node.sharing;

import static java.nio.charset.StandardCharsets.UTF_8;

import angel.admin.FriendRoutes;
import angel.admin.Route;
import angel.base.LocalDisk;
import angel.graph.tree.Precondition;
import angel.graph.tree.Snapshot;
import angel.graph.tree.TestTree;
import angel.graph.tree.TreePath;
import angel.keys.secret.Phrase;
import angel.node.erasure.Neighbours;
import angel.node.erasure.Resident;
import angel.shares.MountRoutes;
import angel.shares.Overview;
import angel.shares.ShareRoutes;
import java.nio.file.Path;
import java.time.Duration;
import java.util.SortedMap;
import java.util.SplittableRandom;
import java.util.stream.IntStream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.io.TempDir;

/** The base of tests of shared folders, with all nodes in this process. */
abstract class Sharers {
    @TempDir
    Path folder;

    Neighbours neighbours;
    Resident owner;
    Phrase ownersPhrase;

    @BeforeEach
    void startOwner() {
        neighbours = new Neighbours(folder);
        owner = neighbours.add("owner");
        ownersPhrase = owner.init();
        owner.createFolder("/Shared");
    }

    @AfterEach
    void stopAll() {
        neighbours.close();
    }

    Resident stranger(String name) {
        Resident node = neighbours.add(name);
        node.init();
        return node;
    }

    Resident friend(String name) {
        Resident node = stranger(name);
        owner.befriend(node);
        return node;
    }

    /** A friend who keeps no copy for the owner. */
    Resident acquaintance(String name) {
        Resident node = stranger(name);
        String code = node.api()
                .call(FriendRoutes.INVITE, new FriendRoutes.Invite(0L, null, null))
                .code();
        owner.api().call(FriendRoutes.ACCEPT, new FriendRoutes.Accept(code, null, null));
        return node;
    }

    static String share(Resident from, String path, String with) {
        return from.api()
                .call(ShareRoutes.SHARE, new ShareRoutes.Request(path, with, false, null))
                .link();
    }

    static String publish(Resident from, String path, int copies) {
        return from.api()
                .call(ShareRoutes.SHARE, new ShareRoutes.Request(path, null, true, copies))
                .link();
    }

    static void unshare(Resident from, String path) {
        from.api().call(ShareRoutes.UNSHARE, new ShareRoutes.Request(path, null, false, null));
    }

    static MountRoutes.Folder mount(Resident at, String link, String path) {
        return at.api().call(MountRoutes.MOUNT, new MountRoutes.Mount(link, path));
    }

    static MountRoutes.Folder mirror(Resident at, String link, boolean pin) {
        return at.api().call(MountRoutes.MIRROR, new MountRoutes.Mirror(link, pin));
    }

    static Overview overview(Resident node) {
        return node.api().call(Overview.ROUTE);
    }

    /** Whether or not all hosts are online. */
    static void sync(Resident node) {
        node.api().call(Route.SYNC);
    }

    static void put(Resident node, String path, String text) {
        node.write(path, text.getBytes(UTF_8));
    }

    static void delete(Resident node, String path) {
        node.tree().delete(TreePath.parse(path), Precondition.NONE);
    }

    static byte[] noise(int length) {
        byte[] bytes = new byte[length];
        new SplittableRandom(length).nextBytes(bytes);
        return bytes;
    }

    /** Every path on the drive, with a file's bytes as Latin-1, or "/" for a folder. */
    static SortedMap<String, String> drive(Resident node) {
        try (Snapshot view = node.tree().view()) {
            return TestTree.everything(view);
        }
    }

    static byte[] read(Resident node, String path) {
        try (Snapshot view = node.tree().view()) {
            return TestTree.read(view, view.find(TreePath.parse(path)).orElseThrow());
        }
    }

    /** The bytes in the packs of shared folders that are not zeros. */
    static long liveBytes(Resident node) {
        LocalDisk disk = new LocalDisk();
        return disk.list(node.home.resolve("store/shared/packs")).stream()
                .map(disk::readAll)
                .mapToLong(pack -> IntStream.range(0, pack.length)
                        .filter(at -> pack[at] != 0)
                        .count())
                .sum();
    }

    void pass(int minutes) {
        neighbours.run(6 * minutes, Duration.ofSeconds(10));
    }
}

package angel.node.erasure;

import static org.assertj.core.api.Assertions.assertThat;

import angel.admin.Api;
import angel.admin.ErasureStatus;
import angel.admin.FriendRoutes;
import angel.admin.Route;
import angel.admin.Status;
import angel.graph.tree.Metadata;
import angel.graph.tree.Precondition;
import angel.graph.tree.Revision;
import angel.graph.tree.Snapshot;
import angel.graph.tree.Tree;
import angel.graph.tree.TreePath;
import angel.keys.secret.Phrase;
import angel.node.Erasures;
import angel.node.Home;
import angel.node.OpenNode;
import angel.node.Origin;
import angel.node.Recovery;
import angel.node.SettingRoutes;
import angel.node.Setup;
import angel.node.Surroundings;
import angel.peer.Address;
import angel.peer.Unreachable;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;

/** One of some {@link Neighbours}, and what its user does with it. */
public final class Resident {
    public final Path home;
    public final WatchedDisk disk;

    private final Address address;
    private final Surroundings around;
    private OpenNode node;

    Resident(Path home, Address address, WatchedDisk disk, Surroundings around) {
        this.home = home;
        this.address = address;
        this.disk = disk;
        this.around = around;
    }

    /** Sets the home up, and starts the node. */
    public Phrase init() {
        disk.createFolders(home);
        Phrase phrase = Setup.run(new Home(home, disk), home.getFileName().toString(), around, shown -> {});
        start();
        return phrase;
    }

    public void start() {
        node = new OpenNode(new Home(home, disk), around, address);
    }

    public void stop() {
        if (node != null) {
            node.close();
            node = null;
        }
    }

    public OpenNode node() {
        if (node == null) {
            throw new Unreachable("no answer", null);
        }
        return node;
    }

    public Surroundings surroundings() {
        return around;
    }

    public Api api() {
        return node().api();
    }

    public Tree tree() {
        return node().tree();
    }

    public void befriend(Resident host) {
        String code = host.api()
                .call(FriendRoutes.INVITE, new FriendRoutes.Invite(null, null, null))
                .code();
        api().call(FriendRoutes.ACCEPT, new FriendRoutes.Accept(code, null, null));
    }

    public void sync() {
        Route.Synced synced = api().call(Route.SYNC);
        assertThat(synced.done()).as("%s", synced).isTrue();
    }

    public void createFolder(String path) {
        tree().createFolder(TreePath.parse(path), Precondition.NONE);
    }

    public void write(String path, byte[] content) {
        try {
            tree().write(TreePath.parse(path), new ByteArrayInputStream(content), Metadata.NONE, Precondition.NONE);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    public void move(String from, String to) {
        tree().move(TreePath.parse(from), TreePath.parse(to), true, Precondition.NONE);
    }

    void delete(String path) {
        tree().delete(TreePath.parse(path), Precondition.NONE);
    }

    /** The content of each version that the path has had, newest first. */
    public List<byte[]> versions(String path) {
        TreePath parsed = TreePath.parse(path);
        List<byte[]> versions = new ArrayList<>();
        try (Snapshot now = tree().snapshot()) {
            for (Revision revision : now.history(parsed)) {
                try (InputStream in =
                        now.open(now.recall(parsed, revision.time()).orElseThrow(), 0)) {
                    versions.add(in.readAllBytes());
                }
            }
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        return versions;
    }

    public void erase(String path) {
        api().call(Erasures.ERASE, new Erasures.Request(path, null, null));
    }

    public void eraseVersion(String path, Instant time) {
        api().call(Erasures.ERASE, new Erasures.Request(path, time.toString(), null));
    }

    public List<ErasureStatus> erasures() {
        return List.of(api().call(Erasures.LIST));
    }

    public Status status() {
        return api().call(Route.STATUS);
    }

    public void set(String key, String value) {
        api().call(SettingRoutes.CONFIG, new SettingRoutes.Query(key, value));
    }

    public boolean isRunning() {
        return node != null;
    }

    public Origin source() {
        return new Origin.Node(List.of(address), null);
    }

    /** Fills the empty home, and starts the node. */
    public Recovery.Result recover(Phrase phrase, Origin source) {
        disk.createFolders(home);
        Recovery.Result result = new Recovery(new Home(home, disk), phrase, source, around, bytes -> {}).run();
        start();
        return result;
    }

    public byte[] read(String path) {
        try (Snapshot now = tree().snapshot();
                InputStream in = now.open(now.find(TreePath.parse(path)).orElseThrow(), 0)) {
            return in.readAllBytes();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}

package angel.node.faults;

import angel.admin.Api;
import angel.admin.ErasureStatus;
import angel.admin.FriendRoutes;
import angel.admin.Route;
import angel.base.TestClock;
import angel.graph.tree.Metadata;
import angel.graph.tree.Precondition;
import angel.graph.tree.Tree;
import angel.graph.tree.TreePath;
import angel.keys.secret.Phrase;
import angel.node.DirectDialer;
import angel.node.Erasures;
import angel.node.Home;
import angel.node.OpenNode;
import angel.node.Origin;
import angel.node.Recovery;
import angel.node.Setup;
import angel.node.Surroundings;
import angel.node.erasure.Ciphertext;
import angel.peer.Address;
import angel.peer.Unreachable;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.SplittableRandom;

/** An owner and its host on fragile disks, in one thread, and what the owner's user has been told. */
final class Pair {
    static final Path HOME = Path.of("/home").toAbsolutePath();

    /** One of the two. */
    enum Role {
        OWNER,
        HOST;

        Address address() {
            return new Address("127.0.0.1", this == OWNER ? 1 : 2);
        }
    }

    final TestClock clock = new TestClock();
    final Map<Role, FragileDisk> disks = new EnumMap<>(Role.class);
    final Promises promises;
    Phrase phrase;
    private final Map<Role, OpenNode> nodes = new EnumMap<>(Role.class);
    private final SplittableRandom random;

    /** Two new friends, both running. */
    Pair(long seed) {
        random = new SplittableRandom(seed);
        promises = new Promises();
        for (Role role : List.of(Role.HOST, Role.OWNER)) {
            disks.put(role, new FragileDisk());
            phrase = Setup.run(home(role), role.name(), around(role), shown -> {});
            start(role);
        }
        String code = api(Role.HOST)
                .call(FriendRoutes.INVITE, new FriendRoutes.Invite(null, null, null))
                .code();
        api(Role.OWNER).call(FriendRoutes.ACCEPT, new FriendRoutes.Accept(code, null, null));
    }

    /** The same two with both off, one of them having lost its power. */
    Pair(Pair before, Role victim, FragileDisk.Cut cut, long seed) {
        random = new SplittableRandom(seed);
        promises = before.promises.copy();
        phrase = before.phrase;
        clock.advance(Duration.between(clock.instant(), before.clock.instant()));
        before.disks.forEach((role, disk) -> disks.put(role, role == victim ? disk.after(cut, random) : disk.copy()));
    }

    Home home(Role role) {
        return new Home(HOME, disks.get(role));
    }

    private Surroundings around(Role role) {
        return new Surroundings(
                disks.get(role),
                clock,
                random.split(),
                (device, throttles) -> new DirectDialer(
                        device.generation(),
                        address -> node(address.equals(Role.OWNER.address()) ? Role.OWNER : Role.HOST)),
                Runnable::run);
    }

    void start(Role role) {
        if (!nodes.containsKey(role)) {
            nodes.put(role, new OpenNode(home(role), around(role), role.address()));
        }
    }

    void stop(Role role) {
        Optional.ofNullable(nodes.remove(role)).ifPresent(OpenNode::close);
    }

    OpenNode node(Role role) {
        return Optional.ofNullable(nodes.get(role)).orElseThrow(() -> new Unreachable("no answer", null));
    }

    Api api(Role role) {
        return node(role).api();
    }

    Tree tree() {
        return node(Role.OWNER).tree();
    }

    void pass(int turns, Duration each) {
        for (int turn = 0; turn < turns; turn++) {
            clock.advance(each);
            nodes.values().forEach(OpenNode::tick);
        }
    }

    void write(String path, int size) {
        promises.attempt(path, size);
        try {
            tree().write(
                            TreePath.parse(path),
                            new ByteArrayInputStream(Ciphertext.noise(size)),
                            Metadata.NONE,
                            Precondition.NONE);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        promises.acknowledge(path, size);
    }

    void erase(String path) {
        promises.attemptErasure(path);
        api(Role.OWNER).call(Erasures.ERASE, new Erasures.Request(path, null, null));
        promises.acknowledgeErasure(path);
    }

    /** Returns whether the host has confirmed having everything. */
    boolean sync() {
        Route.Synced synced = api(Role.OWNER).call(Route.SYNC);
        if (synced.done()) {
            promises.confirm(synced.status().erasures().stream().allMatch(ErasureStatus::isFinal));
        }
        return synced.done();
    }

    /** The owner's machine is lost, with what it had not sent. */
    void loseTheOwner() {
        nodes.remove(Role.OWNER);
        disks.put(Role.OWNER, new FragileDisk());
        promises.fallBackToTheHost();
    }

    /** As a user would, for as long as the home says that it is not done. */
    void recover() {
        if (home(Role.OWNER).stage() != Home.Stage.READY) {
            new Recovery(
                            home(Role.OWNER),
                            phrase,
                            new Origin.Node(List.of(Role.HOST.address()), null),
                            around(Role.OWNER),
                            bytes -> {})
                    .run();
        }
        start(Role.OWNER);
    }
}

package angel.peer;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import angel.base.Folders;
import angel.graph.clone.Coverage;
import angel.graph.clone.GraphObject;
import angel.graph.clone.Head;
import angel.graph.clone.Ref;
import angel.graph.clone.Refusal;
import angel.graph.clone.Refusal.Reason;
import angel.graph.clone.Replica;
import angel.graph.tree.TestTree;
import angel.keys.Envelope;
import angel.keys.Sha256;
import angel.keys.secret.NodeKeys;
import angel.keys.secret.Phrase;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.Collectors;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.io.TempDir;

/** A host behind its real port, and an owner who dials it. */
abstract class PairedHost {
    static final long QUOTA = 4 << 20;
    static final Card CARD = card("laptop", 1);

    @TempDir
    Path folder;

    final Deque<AutoCloseable> toClose = new ArrayDeque<>();
    TestTree owner;
    TestTree hosting;
    Invitations invitations;
    Friends friends;
    Address address;
    Replica there;

    @BeforeEach
    void befriend() throws IOException {
        owner = closing(new TestTree(folder.resolve("a"), 1));
        hosting = closing(new TestTree(folder.resolve("b"), 2));
        friends = new Friends(hosting.disk(), hosting.home());
        invitations = new Invitations(hosting.disk(), hosting.home(), hosting.clock(), new Random(3));
        PeerServer server = closing(new PeerServer(
                new InetSocketAddress(InetAddress.getLoopbackAddress(), 0),
                hosting.keys().deviceKey()));
        Roster roster = new Roster(
                hosting.keys().owner(),
                friends,
                new Post(hosting.disk(), hosting.home(), hosting.keys().deviceKey(), friends, hosting.clock()));
        Host.Greeter greeter = new Host.Greeter() {
            @Override
            public void read(List<Letter> letters) {
                roster.post().receive(letters);
            }

            @Override
            public Card answer(Greeting greeting, Address origin) {
                friends.update(greeting.sender().owner(), friend -> friend.announcing(greeting.sender(), List.of()));
                return card(
                        "attic",
                        friends.find(greeting.sender().owner())
                                .map(Friend::quotaHere)
                                .orElse(0L));
            }
        };
        server.start(
                new Host(
                        hosting.keys().generation(),
                        roster,
                        invitations,
                        hosting.clones(),
                        new Ring(hosting.disk(), hosting.home(), hosting.clock()),
                        greeter),
                Throttles.none());
        address = new Address("127.0.0.1", server.port());
        Peer peer = dialAs(owner.keys());
        peer.befriend(invitations.issue(Offer.of(QUOTA)), CARD);
        there = peer.replica(owner.keys().owner());
        owner.put("/f", "first");
        push();
    }

    @AfterEach
    void close() throws Exception {
        while (!toClose.isEmpty()) {
            toClose.pop().close();
        }
    }

    <T extends AutoCloseable> T closing(T resource) {
        toClose.push(resource);
        return resource;
    }

    Peer dialAs(NodeKeys keys) {
        return closing(new HttpDialer(keys.deviceKey(), Throttles.none()))
                .dial(address, hosting.keys().owner(), 0);
    }

    Envelope head() {
        owner.tree().endEpoch();
        return owner.own().newest().orElseThrow();
    }

    GraphObject root(Envelope head) {
        return owner.own().read(head.root()).orElseThrow();
    }

    void push() {
        Envelope head = offerOutline();
        there.receive(there.wanted(head.root(), Coverage.WHOLE, 0), owner.own());
        assertThat(there.wanted(head.root(), Coverage.WHOLE, 0)).isEmpty();
    }

    Envelope offerOutline() {
        Envelope head = head();
        there.offer(head, root(head));
        List<Ref> wanted;
        do {
            wanted = there.wanted(head.root(), Coverage.OUTLINE, 0);
            there.receive(wanted, owner.own());
        } while (!wanted.isEmpty());
        return head;
    }

    /** Every byte that the host keeps, the index apart. */
    Map<Path, String> hostsFiles() {
        return Folders.files(hosting.home()).stream()
                .filter(file -> !file.startsWith(hosting.home().resolve("store/index")))
                .collect(Collectors.toMap(
                        file -> file,
                        file -> HexFormat.of()
                                .formatHex(Sha256.of(hosting.disk().readAll(file)))));
    }

    void assertRefused(Reason reason, String words, Runnable request) {
        List<Head> heads = there.heads();
        Map<Path, String> before = hostsFiles();
        assertThatThrownBy(request::run)
                .isInstanceOfSatisfying(
                        Refusal.class, refusal -> assertThat(refusal.reason()).isEqualTo(reason))
                .hasMessageContaining(words);
        assertThat(hostsFiles()).isEqualTo(before);
        assertThat(there.heads()).isEqualTo(heads);
    }

    void deliver(GraphObject object) {
        there.receive(List.of(object.ref()), (refs, sink) -> sink.accept(object));
    }

    NodeKeys stranger() {
        Random random = new Random(99);
        return NodeKeys.certify(Phrase.random(random), 1, random);
    }

    static Card card(String name, long quota) {
        return new Card(name, List.of(), 0, quota, Duration.ZERO, true, 1, Map.of(), List.of(), Mail.NONE);
    }

    Letter noticeNaming(NodeKeys signer, NodeKeys fellow, long stamp, boolean isHost) {
        Notice notice = new Notice(List.of(), List.of(new Notice.Member(fellow.owner(), 1, isHost, List.of())));
        return Letter.sign(signer.deviceKey(), owner.keys().owner(), Letter.Kind.NOTICE, stamp, notice.toBytes());
    }

    static Card bearing(Letter letter) {
        return new Card(
                "fellow",
                List.of(),
                0,
                0,
                Duration.ZERO,
                true,
                1,
                Map.of(),
                List.of(),
                new Mail(List.of(letter), List.of()));
    }
}

package angel.peer;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import angel.base.Encoder;
import angel.base.Folders;
import angel.base.Malformed;
import angel.graph.clone.Challenge;
import angel.graph.clone.Coverage;
import angel.graph.clone.GraphObject;
import angel.graph.clone.Head;
import angel.graph.clone.Header;
import angel.graph.clone.ObjectKind;
import angel.graph.clone.Proof;
import angel.graph.clone.Ref;
import angel.graph.clone.Refusal;
import angel.graph.clone.Refusal.Reason;
import angel.graph.clone.Replica;
import angel.graph.tree.TestTree;
import angel.keys.Envelope;
import angel.keys.ObjectId;
import angel.keys.Purpose;
import angel.keys.Sha256;
import angel.keys.TokenHash;
import angel.keys.secret.NodeKeys;
import angel.keys.secret.Phrase;
import angel.keys.secret.SealingKey;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.Socket;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.Collectors;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** A host behind its real port, and an owner who dials it. */
class HostTest {
    private static final long QUOTA = 4 << 20;
    private static final Card CARD = card("laptop", 1);

    @TempDir
    Path folder;

    private final Deque<AutoCloseable> toClose = new ArrayDeque<>();
    private TestTree owner;
    private TestTree hosting;
    private Invitations invitations;
    private Friends friends;
    private Address address;
    private Replica there;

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
                new Host(hosting.keys().generation(), roster, invitations, hosting.clones(), greeter),
                Throttles.none());
        address = new Address("127.0.0.1", server.port());
        Peer peer = dialAs(owner.keys());
        peer.befriend(invitations.issue(QUOTA), CARD);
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

    private <T extends AutoCloseable> T closing(T resource) {
        toClose.push(resource);
        return resource;
    }

    private Peer dialAs(NodeKeys keys) {
        return closing(new HttpDialer(keys.deviceKey(), Throttles.none()))
                .dial(address, hosting.keys().owner(), 0);
    }

    private Envelope head() {
        owner.tree().endEpoch();
        return owner.own().newest().orElseThrow();
    }

    private GraphObject root(Envelope head) {
        return owner.own().read(head.root()).orElseThrow();
    }

    private void push() {
        Envelope head = offerOutline();
        there.receive(there.wanted(head.root(), Coverage.WHOLE, 0), owner.own());
        assertThat(there.wanted(head.root(), Coverage.WHOLE, 0)).isEmpty();
    }

    private Envelope offerOutline() {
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
    private Map<Path, String> hostsFiles() {
        return Folders.files(hosting.home()).stream()
                .filter(file -> !file.startsWith(hosting.home().resolve("store/index")))
                .collect(Collectors.toMap(
                        file -> file,
                        file -> HexFormat.of()
                                .formatHex(Sha256.of(hosting.disk().readAll(file)))));
    }

    private void assertRefused(Reason reason, String words, Runnable request) {
        List<Head> heads = there.heads();
        Map<Path, String> before = hostsFiles();
        assertThatThrownBy(request::run)
                .isInstanceOfSatisfying(
                        Refusal.class, refusal -> assertThat(refusal.reason()).isEqualTo(reason))
                .hasMessageContaining(words);
        assertThat(hostsFiles()).isEqualTo(before);
        assertThat(there.heads()).isEqualTo(heads);
    }

    private void deliver(GraphObject object) {
        there.receive(List.of(object.ref()), (refs, sink) -> sink.accept(object));
    }

    private NodeKeys stranger() {
        Random random = new Random(99);
        return NodeKeys.certify(Phrase.random(random), 1, random);
    }

    @Test
    void aStrangerCanNeitherGreetNorReadNorWrite() {
        Peer peer = dialAs(stranger());
        Envelope head = head();
        assertRefused(Reason.STRANGER, "friends", () -> peer.greet(CARD));
        assertRefused(Reason.STRANGER, "expired", () -> peer.befriend(new Invitation.Secret(1, 2), CARD));
        assertRefused(
                Reason.STRANGER,
                "friends",
                () -> peer.replica(owner.keys().owner()).heads());
        assertRefused(
                Reason.STRANGER,
                "friends",
                () -> peer.replica(hosting.keys().owner())
                        .fetch(List.of(new Ref(ObjectKind.DATA, head.root(), 1, null)), object -> {}));
        assertRefused(
                Reason.STRANGER,
                "friends",
                () -> peer.replica(stranger().owner()).offer(head, root(head)));
    }

    @Test
    void aClientWithoutACertificateGetsNoAnswer() throws Exception {
        javax.net.ssl.SSLContext context = javax.net.ssl.SSLContext.getInstance(Tls.PROTOCOL);
        java.security.KeyStore trusted = java.security.KeyStore.getInstance("PKCS12");
        trusted.load(null, null);
        trusted.setCertificateEntry("host", hosting.keys().deviceKey().certificate());
        javax.net.ssl.TrustManagerFactory trust = javax.net.ssl.TrustManagerFactory.getInstance("PKIX");
        trust.init(trusted);
        context.init(null, trust.getTrustManagers(), null);
        try (Socket socket = context.getSocketFactory().createSocket(address.host(), address.port())) {
            assertThatThrownBy(() -> socket.getInputStream().read()).isInstanceOf(IOException.class);
        }
    }

    @Test
    void aCallerTalksOnlyToThePinnedKeyAndGeneration() {
        Dialer dialer = closing(new HttpDialer(owner.keys().deviceKey(), Throttles.none()));
        assertThatThrownBy(() -> dialer.dial(address, stranger().owner(), 0).greet(CARD))
                .isInstanceOf(Unreachable.class)
                .hasMessageContaining("another node");
        assertThatThrownBy(() -> dialer.dial(address, hosting.keys().owner(), 2).greet(CARD))
                .isInstanceOf(Unreachable.class);
    }

    @Test
    void anInvitationWorksOnceAndExpires() {
        Invitation.Secret secret = invitations.issue(7);
        Invitation.Secret forgotten = invitations.issue(7);
        assertThat(dialAs(stranger()).befriend(secret, CARD).card().quota()).isEqualTo(7);
        assertThat(friends.all()).extracting(Friend::name).containsExactly("laptop", "laptop-2");

        Peer third = dialAs(NodeKeys.certify(Phrase.random(new Random(5)), 1, new Random(5)));
        assertRefused(Reason.STRANGER, "used already", () -> third.befriend(secret, CARD));
        hosting.clock().advance(Invitations.LIFETIME);
        assertRefused(Reason.STRANGER, "expired", () -> third.befriend(forgotten, CARD));
    }

    @Test
    void anotherFriendMayDeliverButNotRead() {
        Peer other = dialAs(stranger());
        other.befriend(invitations.issue(QUOTA), CARD);
        Replica relayed = other.replica(owner.keys().owner());
        owner.put("/f", "second");
        Envelope head = head();
        assertRefused(Reason.STRANGER, "not allowed", relayed::heads);
        assertRefused(
                Reason.STRANGER,
                "not allowed",
                () -> other.replica(hosting.keys().owner()).offer(head, root(head)));
        assertRefused(
                Reason.INVALID,
                "another owner",
                () -> other.replica(stranger().owner()).offer(head, root(head)));
        relayed.offer(head, root(head));
        assertThat(there.heads().get(0).root()).isEqualTo(head.root());
    }

    @Test
    void aForgedRootIsRefusedWhicheverByteWasChanged() {
        owner.put("/f", "second");
        Envelope head = head();
        SealingKey key = owner.phrase().recoveryKey().open(head);
        byte[] genuine = root(head).bytes();
        for (int at : new int[] {5, genuine.length / 2, genuine.length - 100, genuine.length - 1}) {
            byte[] bytes = genuine.clone();
            bytes[at] ^= 1;
            GraphObject forged = new GraphObject(bytes, root(head).tokenHash());
            // Even with a genuine envelope for it.
            Envelope envelope = owner.keys().escrow(key, forged.id(), head.revision(), new Random(at));
            assertRefused(Reason.INVALID, "", () -> there.offer(envelope, forged));
        }
        assertRefused(
                Reason.INVALID,
                "same root",
                () -> there.offer(there.heads().get(0).envelope(), root(head)));
    }

    @Test
    void aChildHeaderWithABadSignatureIsRefusedEvenIfItsParentNamesIt() {
        owner.put("/f", "second");
        Envelope genuine = head();
        GraphObject top =
                owner.own().read(root(genuine).layout().refs().get(0).id()).orElseThrow();
        byte[] bytes = top.bytes().clone();
        bytes[bytes.length - 1] ^= 1;
        GraphObject forged = GraphObject.ofHeader(bytes);
        Encoder naming = Header.of(root(genuine)).begin();
        Ref.writeAll(List.of(forged.ref()), naming);
        GraphObject root = GraphObject.ofHeader(
                naming.raw(owner.keys().sign(Purpose.HEADER, naming.toBytes())).toBytes());
        there.offer(
                owner.keys()
                        .escrow(
                                owner.phrase().recoveryKey().open(genuine),
                                root.id(),
                                genuine.revision(),
                                new Random(1)),
                root);
        assertRefused(Reason.INVALID, "signature", () -> deliver(forged));
    }

    @Test
    void anOlderRootIsRefused() {
        Envelope old = head();
        GraphObject oldRoot = root(old);
        owner.put("/f", "second");
        push();
        assertRefused(Reason.STALE, "not newer", () -> there.offer(old, oldRoot));
    }

    @Test
    void aBlockThatDoesNotMatchItsIdIsRefused() {
        owner.put("/f", "second");
        Envelope head = offerOutline();
        GraphObject block = owner.own()
                .read(there.wanted(head.root(), Coverage.WHOLE, 0).get(0).id())
                .orElseThrow();
        GraphObject otherToken = new GraphObject(block.bytes().clone(), new TokenHash(new byte[32]));
        // The id was computed before this, and goes out as the claim.
        block.bytes()[20] ^= 1;
        assertRefused(Reason.INVALID, "does not match", () -> deliver(block));
        assertRefused(Reason.INVALID, "No header names", () -> deliver(otherToken));
    }

    @Test
    void aBlockOrHeaderThatNoHeaderNamesIsRefused() {
        owner.put("/unsent", "x");
        GraphObject top =
                owner.own().read(root(head()).layout().refs().get(0).id()).orElseThrow();
        assertRefused(Reason.INVALID, "No header names", () -> deliver(top));
        GraphObject block =
                new GraphObject(ObjectKind.DATA.begin().raw(owner.noise(100)).toBytes(), top.tokenHash());
        assertRefused(Reason.INVALID, "No header names", () -> deliver(block));
    }

    @Test
    void nothingOverQuotaIsStoredAndTheLastWholeRevisionStays() {
        Envelope whole = head();
        owner.put("/big", owner.noise(40 << 20));
        Envelope head = offerOutline();
        Runnable sendAll = () -> there.receive(there.wanted(head.root(), Coverage.WHOLE, 0), owner.own());
        assertThatThrownBy(sendAll::run).hasMessageContaining("The quota of 4 MiB has no room for more");
        assertRefused(Reason.FULL, "quota", sendAll);
        assertThat(Folders.bytes(
                        hosting.home().resolve("store/packs/" + owner.keys().owner())))
                .isLessThanOrEqualTo(QUOTA);
        assertThat(there.heads().stream().map(held -> Map.entry(held.envelope(), held.coverage())))
                .containsExactly(Map.entry(head, Coverage.OUTLINE), Map.entry(whole, Coverage.WHOLE));
    }

    @Test
    void aFullDiskIsRefusedWithoutNamingAPath() {
        owner.put("/f", "second");
        Envelope head = head();
        hosting.disk().setFull(true);
        assertRefused(Reason.FULL, "The disk there is full.", () -> there.offer(head, root(head)));
    }

    @Test
    void anOlderEnvelopeIsDestroyedOnlyOnceANewerRevisionIsWhole() {
        Envelope old = head();
        owner.put("/f", "second");
        offerOutline();
        assertThat(Folders.holding(hosting.home(), old.toBytes())).isPresent();
        push();
        assertThat(Folders.holding(hosting.home(), old.toBytes())).isEmpty();
        assertThat(there.heads().stream().map(held -> Map.entry(held.envelope(), held.coverage())))
                .containsExactly(Map.entry(head(), Coverage.WHOLE));
    }

    @Test
    void aHeadThatTheNewOneDoesNotDescendFromIsKept() {
        TestTree restored = closing(owner.crashInto(folder.resolve("image")));
        owner.put("/only-here", "x");
        push();
        Envelope forked = head();
        owner = restored;
        for (int n = 0; n < 2; n++) {
            owner.put("/other", "y");
            head();
        }
        push();
        assertThat(hosting.clones().of(owner.keys().owner()).collectGarbage()).isTrue();
        assertThat(there.heads().stream().map(held -> Map.entry(held.envelope(), held.coverage())))
                .containsExactly(Map.entry(head(), Coverage.WHOLE), Map.entry(forked, Coverage.WHOLE));
    }

    @Test
    void aNewGenerationLocksTheOldOneOutOnceItGreetsButNotByReading() {
        NodeKeys recovered = NodeKeys.certify(owner.phrase(), 2, new Random(8));
        Peer peer = dialAs(recovered);
        assertThat(peer.replica(recovered.owner()).heads()).isEqualTo(there.heads());

        peer.greet(CARD);
        assertThatThrownBy(there::heads).isInstanceOfSatisfying(Superseded.class, e -> {
            assertThat(e.newer()).isEqualTo(recovered.generation());
            assertThat(e.evidence())
                    .as("a certificate alone is no evidence of a recovery")
                    .isEmpty();
        });
        there = peer.replica(recovered.owner());
        owner.put("/f", "from the stolen machine");
        Envelope head = head();
        assertRefused(Reason.SUPERSEDED, "replaced", () -> there.offer(head, root(head)));
    }

    @Test
    void messagesThatAreNotTheProtocolsAreRefused() {
        Link link = ((RemoteReplica) there).link();
        String path = Wire.clonePath(owner.keys().owner());
        List<String> bodies = List.of(
                "",
                "<propfind",
                "<propfind/>",
                "<propfind><prop><wanted root='x'/></prop></propfind>",
                "<propfind><prop><header/></prop></propfind>",
                "<!DOCTYPE p [<!ENTITY e 'e'>]><propfind><prop><header id='&e;'/></prop></propfind>",
                "<propfind>" + " ".repeat(Wire.MAX_XML_BYTES) + "</propfind>");
        for (String body : bodies) {
            assertRefused(
                    Reason.INVALID,
                    "",
                    () -> link.send("PROPFIND", path, Link.xml(body.getBytes(UTF_8)), (in, context) -> true));
        }
        assertRefused(
                Reason.INVALID,
                "",
                () -> link.send("PUT", path + Wire.BLOCKS, Link.xml(owner.noise(500)), (in, context) -> true));
        assertThatThrownBy(() -> link.send("GET", "/v2/", null, (in, context) -> true))
                .hasMessageContaining("update Angel");
    }

    @Test
    void aFriendsNameStaysText() {
        Card odd = card("<a href=\"x\">&\u001b[2J\n</a>", 0);
        dialAs(stranger()).befriend(invitations.issue(0), odd);
        assertThat(new Friends(hosting.disk(), hosting.home()).all().get(1).name())
                .isEqualTo("<a href=\"x\">& [2J </a>");
    }

    private static Card card(String name, long quota) {
        return new Card(name, List.of(), 0, quota, true, 1, Map.of(), Mail.NONE);
    }

    private Letter noticeNaming(NodeKeys signer, NodeKeys fellow, long stamp, boolean isHost) {
        Notice notice = new Notice(List.of(), List.of(new Notice.Member(fellow.owner(), 1, isHost, List.of())));
        return Letter.sign(signer.deviceKey(), owner.keys().owner(), Letter.Kind.NOTICE, stamp, notice.toBytes());
    }

    private static Card bearing(Letter letter) {
        return new Card("fellow", List.of(), 0, 0, true, 1, Map.of(), new Mail(List.of(letter), List.of()));
    }

    @Test
    void anotherHostGetsAtThatOneCloneForAsLongAsItsOwnersNoticeNamesIt() {
        Peer fellow = dialAs(stranger());
        assertRefused(
                Reason.STRANGER, "friends", () -> fellow.greet(bearing(noticeNaming(stranger(), stranger(), 1, true))));

        Letter naming = noticeNaming(owner.keys(), stranger(), 1, true);
        fellow.greet(bearing(naming));
        assertThat(fellow.replica(owner.keys().owner()).heads()).isEqualTo(there.heads());
        assertRefused(
                Reason.STRANGER,
                "not allowed",
                () -> fellow.replica(hosting.keys().owner()).heads());

        dialAs(owner.keys()).greet(bearing(noticeNaming(owner.keys(), stranger(), 2, false)));
        assertRefused(Reason.STRANGER, "friends", () -> fellow.greet(bearing(naming)));
    }

    @Test
    void aLetterWithAnyByteChangedIsNoLetter() {
        byte[] genuine = noticeNaming(owner.keys(), stranger(), 1, true).toBytes();
        for (int at = 0; at < genuine.length; at++) {
            byte[] forged = genuine.clone();
            forged[at] ^= 1;
            assertThatThrownBy(() -> Letter.parse(forged)).isInstanceOf(Malformed.class);
        }
    }

    @Test
    void aProofNeedsTheBytesAndTheNonce() {
        Envelope head = head();
        List<ObjectId> ids = owner.own().inventory(head.root()).orElseThrow().sample(new Random(1)).stream()
                .map(Ref::id)
                .toList();
        Challenge challenge = Challenge.of(head.root(), ids, new Random(1));
        Proof expected = owner.own().expect(challenge);
        assertThat(expected.failures(challenge, there.prove(challenge))).isEmpty();
        assertThat(expected.failures(challenge, there.prove(Challenge.of(head.root(), ids, new Random(2)))))
                .isEqualTo(ids);

        Folders.rot(
                hosting.home().resolve("store/packs"),
                owner.own().read(ids.get(1)).orElseThrow().bytes());
        assertThat(expected.failures(challenge, there.prove(challenge))).containsExactly(ids.get(1));
    }

    @Test
    void strangersWhoNeverFinishTheirRequestsDoNotCrowdAFriendOut() throws IOException {
        List<Socket> sockets = new ArrayList<>();
        for (int n = 0; n < 60; n++) {
            Socket socket = closing(Tls.context(stranger().deviceKey(), generation -> true)
                    .getSocketFactory()
                    .createSocket(address.host(), address.port()));
            socket.getOutputStream()
                    .write("PROPPATCH /v1/friendship HTTP/1.1\r\nHost: x\r\nContent-Length: 999\r\n\r\n<"
                            .getBytes(UTF_8));
            sockets.add(socket);
        }
        assertThat(there.heads()).hasSize(1);
        assertThat(new String(sockets.get(59).getInputStream().readNBytes(12), UTF_8))
                .isEqualTo("HTTP/1.1 429");
    }

    @Test
    void aLookUpLeavesItsConnectionFitForTheNextRequest() {
        Peer peer = dialAs(owner.keys());
        for (int n = 0; n < 200; n++) {
            assertThat(peer.lookUp().peer()).isEqualTo(hosting.keys().generation());
        }
    }
}

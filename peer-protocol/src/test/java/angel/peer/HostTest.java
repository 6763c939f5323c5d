package angel.peer;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import angel.base.Malformed;
import angel.graph.clone.ObjectKind;
import angel.graph.clone.Ref;
import angel.graph.clone.Refusal.Reason;
import angel.graph.clone.Replica;
import angel.keys.Envelope;
import angel.keys.secret.NodeKeys;
import angel.keys.secret.Phrase;
import java.io.IOException;
import java.net.Socket;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;

/** Who gets into a host, and what each may do there. */
class HostTest extends PairedHost {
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
        Invitation.Secret secret = invitations.issue(Offer.of(7));
        Invitation.Secret forgotten = invitations.issue(Offer.of(7));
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
        other.befriend(invitations.issue(Offer.of(QUOTA)), CARD);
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
        dialAs(stranger()).befriend(invitations.issue(Offer.of(0)), odd);
        assertThat(new Friends(hosting.disk(), hosting.home()).all().get(1).name())
                .isEqualTo("<a href=\"x\">& [2J </a>");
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
            assertThat(peer.lookUp(null).peer()).isEqualTo(hosting.keys().generation());
        }
    }
}

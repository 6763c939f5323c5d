package angel.cli;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import angel.admin.Access;
import angel.admin.FriendRoutes;
import angel.admin.Route;
import angel.base.Folders;
import angel.graph.clone.GraphObject;
import angel.graph.share.ShareId;
import angel.keys.OwnerId;
import angel.peer.Address;
import angel.peer.Contact;
import angel.peer.Invitation;
import angel.peer.Notice;
import angel.peer.ShareLink;
import angel.peer.Tidings;
import angel.peer.Visitor;
import angel.peer.Whereabouts;
import angel.shares.MountRoutes;
import angel.shares.ShareRoutes;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.net.InetAddress;
import java.net.SocketException;
import java.net.URI;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.zip.GZIPOutputStream;
import javax.net.SocketFactory;
import javax.net.ssl.SSLContext;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

/** Goes past the figures of docs/limits.md on one node with a small heap, which must go on serving others. */
class LimitsIT extends Machines {
    private static final String LOCK =
            "<lockinfo xmlns='DAV:'><lockscope><shared/></lockscope><locktype><write/></locktype><owner>%s</owner></lockinfo>";
    private static final String PATCH =
            "<propertyupdate xmlns='DAV:'><set><prop><a xmlns='urn:a'>%s</a></prop></set></propertyupdate>";
    private static final String FIND = "<propfind xmlns='DAV:'><prop>%s</prop></propfind>";
    private static final byte HANDSHAKE = 22;
    private static final byte ALERT = 21;
    private static final byte CLIENT_HELLO = 1;

    private enum Port {
        DRIVE,
        PAGE,
        PEERS
    }

    private final Visitor friend = new Visitor(1);
    private final SSLContext stranger = new Visitor(2).tls();
    private final List<Line> opened = new ArrayList<>();
    private final List<Bystander> bystanders = new ArrayList<>();
    private Machine node;
    private String signedIn;

    /** The node goes first: it keeps calling the bystanders, whose ports another program might get. */
    @AfterEach
    void close() throws IOException {
        node.kill();
        hangUp();
        for (Bystander bystander : bystanders) {
            bystander.close();
        }
    }

    private void hangUp() {
        opened.forEach(Line::close);
        opened.clear();
    }

    @Test
    void pastEachLimitComesARefusalWhileOthersAreServed() throws IOException {
        node = serving("node");
        node.put("file", "content");
        signedIn = "Authorization: " + node.authorization() + "\r\n";
        befriend(friend);

        // These take ten seconds to be refused. The floods would push them out, so those come afterwards.
        List<Line> slowHeads = new ArrayList<>();
        for (Port port : Port.values()) {
            slowHeads.add(connect(port).send(head("GET /", "Slow: ")));
        }
        Line silent = connect(Port.PEERS).send(head("PROPPATCH /v1/friendship", "Content-Length: 9\r\n\r\n"));
        namesAndXml();
        heads();
        signIns();
        uploads();
        locks();
        packedXml();
        largestBlocksOfSeveralFriends();
        announcedAddresses();
        Machine.await("slow heads are cut off", () -> {
            slowHeads.removeIf(line -> !line.takesAnotherByte());
            return slowHeads.isEmpty();
        });
        assertThat(silent.status()).isEqualTo(408);

        requestsOfStrangers();
        connections(Port.DRIVE, 256, 60_000);
        connections(Port.PAGE, 128, 60_000);
        connections(Port.PEERS, 128, 130_000);
        assertThat(Folders.files(node.folder))
                .filteredOn(file -> file.toString().matches(".*\\.(log|err|out)"))
                .noneMatch(file -> Machine.read(file).contains("OutOfMemoryError"));
    }

    private void befriend(Visitor visitor) {
        String code = node.admin()
                .call(FriendRoutes.INVITE, new FriendRoutes.Invite(null, null, null))
                .code();
        visitor.call(node.peers(), peer -> peer.befriend(Invitation.parse(code).secret(), visitor.card(List.of())));
    }

    private void namesAndXml() throws IOException {
        assertThat(dav("PUT /" + "n".repeat(1025), "", "")).isEqualTo(400);
        assertThat(dav("MKCOL " + "/n".repeat(257), "", "")).isEqualTo(400);
        assertThat(dav("PROPPATCH /file", "", PATCH.formatted("x".repeat(128 << 10))))
                .isEqualTo(413);
        assertThat(dav("PROPPATCH /file", "", PATCH.formatted("<a>".repeat(32) + "</a>".repeat(32))))
                .isEqualTo(400);
        String names = IntStream.range(0, 257).mapToObj(at -> "<p" + at + "/>").collect(Collectors.joining());
        assertThat(dav("PROPFIND /file", "Depth: 0\r\n", FIND.formatted(names))).isEqualTo(413);
        assertThat(node.dav(
                                "PROPPATCH",
                                "file",
                                PATCH.formatted("x".repeat(65 << 10)).getBytes(UTF_8))
                        .body())
                .asString()
                .contains("507");
        assertThat(dav("GET /file", "Range: bytes=" + "0-0,".repeat(65) + "\r\n", ""))
                .isEqualTo(200);
        assertThat(ask(Port.PAGE, "POST /api/sync", bearer(), " ".repeat((256 << 10) + 1)))
                .isEqualTo(413);
        assertThat(ask(Port.PEERS, "PROPPATCH /v1/friendship", "", " ".repeat((1 << 20) + 1)))
                .isEqualTo(422);
        assertThat(ask(
                        Port.PEERS,
                        "PROPFIND /v1/friendship",
                        "",
                        FIND.formatted("<notice>true</notice>" + "<a>".repeat(1000) + "</a>".repeat(1000))))
                .isEqualTo(422);
        othersAreServed();
    }

    private void heads() throws IOException {
        for (Port port : Port.values()) {
            assertThat(ask(port, "GET /", "a: b\r\n".repeat(100), ""))
                    .as("%s", port)
                    .isEqualTo(431);
            int bytes = port == Port.PEERS ? 134 << 10 : 64 << 10;
            assertThat(ask(port, "GET /", "a: " + "b".repeat(bytes) + "\r\n", ""))
                    .as("%s", port)
                    .isEqualTo(431);
        }
        othersAreServed();
    }

    private void signIns() throws IOException {
        Line guesser = connect(Port.DRIVE);
        for (int guess = 0; guess < 10; guess++) {
            assertThat(guesser.send(head("GET /file", "Authorization: Basic YTpi\r\n\r\n"))
                            .status())
                    .isEqualTo(401);
        }
        assertThat(guesser.ends()).isTrue();
        guesser = connect(Port.PAGE).send(head("GET /api/status", "Authorization: Bearer wrong\r\n\r\n"));
        assertThat(guesser.status()).isEqualTo(401);
        assertThat(guesser.ends()).isTrue();

        assertThat(ask(Port.PAGE, "POST /session", "", " ".repeat(1025))).isEqualTo(400);
        for (int more = 0; more < 40; more++) {
            connect(Port.PAGE).send(head("POST /session", "Content-Length: 9\r\n\r\n{"));
        }
        String link = node.admin().call(Access.LINK, new Route.Nothing()).url();
        assertThat(ask(
                        Port.PAGE,
                        "POST /session",
                        "",
                        "{\"code\":\"%s\"}".formatted(link.substring(link.indexOf('=') + 1))))
                .isEqualTo(200);
        othersAreServed();
    }

    private void uploads() throws IOException {
        List<Line> uploads = new ArrayList<>();
        for (int at = 0; at < 24 + 128 + 1; at++) {
            uploads.add(connect(Port.DRIVE).send(head("PUT /upload%20" + at, signedIn + "Content-Length: 2\r\n\r\n1")));
        }
        Machine.await("one upload is refused", () -> uploads.stream().anyMatch(Line::hasAnswer));
        othersAreServed();
        for (Line upload : uploads) {
            upload.send("2");
        }
        List<Integer> statuses = new ArrayList<>();
        for (Line upload : uploads) {
            statuses.add(upload.status());
            upload.close();
        }
        assertThat(statuses).containsOnly(201, 503).containsOnlyOnce(503);
        assertThat(node.get("upload%20" + statuses.lastIndexOf(201))).isEqualTo("12");
    }

    private void locks() throws IOException {
        assertThat(dav("LOCK /file", "", LOCK.formatted("x".repeat(2049)))).isEqualTo(413);
        Line line = connect(Port.DRIVE);
        for (int at = 0; at <= 4096; at++) {
            line.send(request("LOCK /lock" + at % 128, signedIn, LOCK.formatted("me")));
            assertThat(line.status()).isEqualTo(at < 128 ? 201 : at < 4096 ? 200 : 503);
        }
        othersAreServed();
    }

    private void packedXml() throws IOException {
        ByteArrayOutputStream packed = new ByteArrayOutputStream();
        try (OutputStream out = new GZIPOutputStream(packed)) {
            out.write(new byte[7 << 20]);
        }
        String request = request(
                "PROPFIND /v1/clones/" + friend.id() + "/", "Content-Encoding: gzip\r\n", packed.toString(ISO_8859_1));
        SSLContext tls = friend.tls();
        List<Line> lines = new ArrayList<>();
        // One short of the allowance, of which the friend's last request may still hold a place.
        for (int at = 0; at < 11; at++) {
            lines.add(connect(tls).send(request.substring(0, request.length() - 1)));
        }
        for (Line line : lines) {
            line.send(request.substring(request.length() - 1));
        }
        for (Line line : lines) {
            assertThat(line.status()).isEqualTo(422);
        }
        othersAreServed();
    }

    /** Together they are more than the heap. */
    private void largestBlocksOfSeveralFriends() throws IOException {
        String start =
                new String(ByteBuffer.allocate(99).putInt(GraphObject.MAX_BYTES).array(), ISO_8859_1);
        List<Line> lines = new ArrayList<>();
        for (int number = 10; number < 14; number++) {
            Visitor sender = new Visitor(number);
            befriend(sender);
            SSLContext tls = sender.tls();
            for (int at = 0; at < 9; at++) {
                lines.add(connect(tls)
                        .send(head(
                                "PUT /v1/clones/" + sender.id() + "/blocks", "Content-Length: 100\r\n\r\n" + start)));
            }
        }
        othersAreServed();
        for (Line line : lines) {
            line.send("x");
        }
        for (Line line : lines) {
            assertThat(line.status()).isEqualTo(422);
        }
    }

    private void requestsOfStrangers() throws IOException {
        List<Line> lines = new ArrayList<>();
        for (int at = 0; at < 4; at++) {
            // "100 Continue" shows that the request has its place.
            Line line = connect(Port.PEERS)
                    .send(head("PROPPATCH /v1/friendship", "Expect: 100-continue\r\nContent-Length: 9\r\n\r\n"));
            assertThat(line.status()).isEqualTo(100);
            lines.add(line);
        }
        int status = ask(Port.PEERS, "PROPPATCH /v1/friendship", "", "");
        // On a machine so slow that one of the four was given up on first, there is a place again.
        assertThat(status == 429 || lines.get(0).status() == 408)
                .as("status %d", status)
                .isTrue();
        othersAreServed();
    }

    private void connections(Port port, int limit, int headBytes) throws IOException {
        hangUp();
        Line oldest = connect(port).send(head("GET /", signedIn + "Padding: "));
        Line newest = oldest;
        for (int at = 0; at < limit + 20; at++) {
            newest = connect(port).send(head("GET /none", "Padding: " + "x".repeat(headBytes)));
        }
        assertThat(oldest.ends()).as("%s", port).isTrue();
        othersAreServed();
        assertThat(newest.send("\r\n\r\n").status()).as("%s", port).isIn(401, 403, 404);
    }

    private void announcedAddresses() throws IOException {
        assertThat(dav("MKCOL /public", "", "")).isEqualTo(201);
        ShareId share = ShareLink.parse(node.admin()
                        .call(ShareRoutes.SHARE, new ShareRoutes.Request("/public", null, true, null))
                        .link())
                .share();
        SSLContext anotherKey = new Visitor(3).tls();
        Map<String, Consumer<List<Address>>> ways = new LinkedHashMap<>();
        ways.put("a card", addresses -> friend.call(node.peers(), peer -> peer.greet(friend.card(addresses))));
        ways.put("a notice", addresses -> greetWith(new Notice(addresses, List.of())));
        ways.put(
                "a host in a notice",
                addresses -> greetWith(
                        new Notice(List.of(), List.of(new Notice.Member(new Visitor(4).id(), 0, true, addresses)))));
        ways.put("a link", addresses -> {
            OwnerId holder = new Visitor(5).id();
            String link = new ShareLink(
                            new ShareId(holder, share.serial()), null, List.of(new Contact(holder, 0, addresses)))
                    .text();
            node.admin().call(MountRoutes.MIRROR, new MountRoutes.Mirror(link, false));
        });
        ways.put("tidings", addresses -> announce(new Visitor(6), share, addresses));
        ways.put("a holder in tidings", addresses -> {
            // A node takes up the holders that a mirror names only from its answers.
            Visitor mirror = new Visitor(7);
            Bystander port = Bystander.answering(
                    mirror.tls(), Visitor.tidingsOf(new Contact(new Visitor(8).id(), 0, addresses)));
            bystanders.add(port);
            announce(mirror, share, List.of(port.address()));
        });

        for (Map.Entry<String, Consumer<List<Address>>> way : ways.entrySet()) {
            Bystander plain = Bystander.plain();
            Bystander secure = Bystander.speaking(anotherKey);
            bystanders.addAll(List.of(plain, secure));
            way.getValue().accept(List.of(plain.address(), secure.address()));
            node.apiPost("sync");
            assertThat(plain.heard()).as(way.getKey()).allSatisfy(LimitsIT::isOneClientHello);
            assertThat(secure.heard())
                    .as(way.getKey())
                    .allSatisfy(bytes -> assertThat(bytes).isEmpty());
        }
    }

    private void announce(Visitor mirror, ShareId share, List<Address> addresses) {
        Tidings tidings = new Tidings(List.of(), new Whereabouts(addresses, 0), List.of(), true);
        mirror.call(node.peers(), peer -> peer.lender().exchange(share, tidings));
    }

    private void greetWith(Notice notice) {
        friend.call(node.peers(), peer -> peer.greet(friend.card(List.of(), friend.signed(notice))));
    }

    /** TLS may take its leave with alerts, which have two fixed bytes each. */
    private static void isOneClientHello(byte[] bytes) {
        ByteBuffer records = ByteBuffer.wrap(bytes);
        assertThat(records.get(0)).isEqualTo(HANDSHAKE);
        int length = records.getShort(3);
        assertThat(records.getInt(5)).isEqualTo((CLIENT_HELLO << 24) | (length - 4));
        for (int at = 5 + length; at < bytes.length; at += 7) {
            assertThat(records.get(at)).isEqualTo(ALERT);
            assertThat(records.getShort(at + 3)).isEqualTo((short) 2);
        }
    }

    private void othersAreServed() throws IOException {
        assertThat(dav("GET /file", "", "")).isEqualTo(200);
        assertThat(ask(Port.PAGE, "GET /api/status", bearer(), "")).isEqualTo(200);
        assertThat(friend.call(node.peers(), peer -> peer.lookUp(null))
                        .peer()
                        .owner()
                        .hex())
                .isEqualTo(node.owner());
    }

    private String bearer() {
        return "Authorization: Bearer "
                + Machine.read(node.home.resolve("keys/admin-token")).strip() + "\r\n";
    }

    private int dav(String call, String headers, String body) throws IOException {
        return ask(Port.DRIVE, call, signedIn + headers, body);
    }

    private int ask(Port port, String call, String headers, String body) throws IOException {
        try (Line line = connect(port)) {
            try {
                line.send(request(call, headers, body));
            } catch (SocketException refusedEarly) {
                // The answer is there all the same.
            }
            return line.status();
        }
    }

    private static String request(String call, String headers, String body) {
        return head(call, headers + "Content-Length: " + body.length() + "\r\n\r\n" + body);
    }

    private static String head(String call, String rest) {
        return call + " HTTP/1.1\r\nHost: localhost\r\n" + rest;
    }

    private Line connect(Port port) throws IOException {
        return switch (port) {
            case DRIVE ->
                connect(
                        SocketFactory.getDefault(),
                        URI.create(node.drive().get("url").asText()).getPort());
            case PAGE ->
                connect(
                        SocketFactory.getDefault(),
                        URI.create(node.ready().get("ui").asText()).getPort());
            case PEERS -> connect(stranger);
        };
    }

    private Line connect(SSLContext caller) throws IOException {
        return connect(caller.getSocketFactory(), Address.parse(node.peers()).port());
    }

    private Line connect(SocketFactory sockets, int port) throws IOException {
        Line line = new Line(sockets.createSocket(InetAddress.getLoopbackAddress(), port));
        opened.add(line);
        return line;
    }
}

package angel.peer;

import angel.base.Decoder;
import angel.base.Encoder;
import angel.base.Fuzzer;
import angel.graph.clone.Challenge;
import angel.graph.clone.GraphObject;
import angel.graph.clone.Header;
import angel.graph.clone.ObjectKind;
import angel.graph.clone.Proof;
import angel.graph.share.Edition;
import angel.graph.share.ShareId;
import angel.graph.tree.TestTree;
import angel.keys.ErasureId;
import angel.keys.Generation;
import angel.keys.Purpose;
import angel.keys.secret.NodeKeys;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.function.Function;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class MessagesFuzzTest {
    private static final List<Address> ADDRESSES =
            List.of(new Address("attic.example.org", 6221), new Address("2001:db8::7", 1));

    @TempDir
    static Path folder;

    private static NodeKeys keys;
    private static GraphObject root;
    private static Holding holding;
    private static List<Contact> contacts;

    @BeforeAll
    static void writeATree() {
        try (TestTree owner = new TestTree(folder, 1)) {
            owner.put("/file", "content");
            owner.tree().endEpoch();
            keys = owner.keys();
            root = owner.own().read(owner.own().newest().orElseThrow().root()).orElseThrow();
            holding = Holding.of(
                    owner.own(),
                    true,
                    "full",
                    List.of(new Sighting(keys.owner(), Sighting.Verdict.GOOD, 5, ADDRESSES.get(0))));
            contacts = List.of(new Contact(keys.owner(), 1, ADDRESSES));
        }
    }

    private static Letter letter(Letter.Kind kind, byte[] body) {
        return Letter.sign(keys.deviceKey(), keys.owner(), kind, 1, body);
    }

    private static InputStream stream(byte[] bytes) {
        return new ByteArrayInputStream(bytes);
    }

    @Test
    void cards() {
        Letter letter = letter(Letter.Kind.NOTICE, Notice.EMPTY.toBytes());
        Function<Card, byte[]> xml = card -> {
            Props props = new Props();
            props.invitation = new byte[16];
            props.card = Props.CardXml.of(card);
            return Wire.proppatch(props);
        };
        new Fuzzer(
                        "cards",
                        xml.apply(new Card(
                                "a", ADDRESSES, 1, 2, Duration.ofDays(1), true, 3, Map.of(), List.of(), Mail.NONE)),
                        xml.apply(new Card(
                                "b",
                                List.of(),
                                0,
                                0,
                                Duration.ZERO,
                                false,
                                3,
                                Map.of(keys.owner(), holding),
                                List.of(),
                                new Mail(List.of(letter), List.of(letter.postmark())))))
                .run(bytes -> Props.present(Wire.readProppatch(stream(bytes), Wire.MAX_CARD_BYTES).card)
                        .read());
    }

    @Test
    void xmlAboutClones() {
        Props props = new Props();
        props.heads = true;
        props.before = 5L;
        props.header.add(Props.HeaderXml.naming(root.id()));
        props.wanted = new Props.WantedXml();
        props.wanted.goal = "whole";
        props.wanted.ref = List.of(Props.RefXml.of(root.ref()));
        Consumer<Props> use = read -> {
            read.header.forEach(header -> Props.present(header).readId());
            Props.shares(read.share);
            Props.present(read.wanted).ref.forEach(ref -> Props.present(ref).read());
        };
        new Fuzzer("requests", Wire.propfind(props))
                .run(bytes -> use.accept(Wire.readPropfind(stream(bytes), Wire.MAX_XML_BYTES)));
        new Fuzzer("replies", Wire.multistatus("/", props))
                .run(bytes -> use.accept(Wire.readMultistatus(stream(bytes))));
        new Fuzzer("gzip", Gzip.pack(new byte[40_000]).orElseThrow())
                .run(bytes -> Gzip.unpack(stream(bytes), Gzip.NAME));
    }

    @Test
    void letters() {
        byte[] sample = letter(Letter.Kind.PLACED, root.id().bytes()).toBytes();
        new Fuzzer("letters", Arrays.copyOf(sample, sample.length - Generation.SIGNATURE_BYTES))
                .sparing(1 + Generation.BYTES)
                .run(bytes -> Letter.parse(new Encoder()
                        .raw(bytes)
                        .raw(keys.deviceKey().signLetter(bytes))
                        .toBytes()));
    }

    @Test
    void bodiesOfLetters() {
        ErasureId erasure = ErasureId.read(new Decoder(new byte[32]));
        Receipt receipt = new Receipt(letter(Letter.Kind.RECEIPT, erasure.bytes()));
        new Fuzzer(
                        "notices",
                        new Notice(ADDRESSES, List.of(new Notice.Member(keys.owner(), 1, true, ADDRESSES))).toBytes())
                .run(bytes -> Notice.in(letter(Letter.Kind.NOTICE, bytes)));
        new Fuzzer("reports", new Report("a", 1, Duration.ofDays(1), Holding.NOTHING, "pass", 2).toBytes())
                .run(bytes -> Report.in(letter(Letter.Kind.REPORT, bytes)));
        new Fuzzer("inquiries", new Inquiry(List.of(erasure)).toBytes())
                .run(bytes -> Inquiry.in(letter(Letter.Kind.INQUIRY, bytes)));
        new Fuzzer(
                        "answers",
                        new Inquiry.Answer(1, List.of(receipt), Map.of()).toBytes(),
                        new Inquiry.Answer(1, List.of(), Map.of(erasure, Instant.EPOCH)).toBytes())
                .run(bytes -> Inquiry.Answer.in(letter(Letter.Kind.ANSWER, bytes))
                        .receipts()
                        .forEach(Receipt::erasure));
    }

    @Test
    void binaryValues() {
        new Fuzzer("holdings", holding.toBytes())
                .sparing(holding.heads().get(0).envelope().toBytes().length)
                .run(bytes -> Holding.parse(bytes, keys.owner()).toBytes());
        new Fuzzer("challenges", new Challenge(root.id(), 1, 2, List.of(root.id())).toBytes()).run(Challenge::parse);
        new Fuzzer("proofs", new Proof(1, List.of(3L, 0L)).toBytes()).run(Proof::parse);
        new Fuzzer("ring requests", new RingRequest(List.of(), List.of(new Cell.Id(1, 2))).toBytes())
                .run(bytes -> RingRequest.read(stream(bytes)));
        new Fuzzer("ring replies", new RingRequest.Reply(1, Duration.ofDays(1), 2, List.of()).toBytes())
                .run(bytes -> RingRequest.Reply.read(stream(bytes)));
    }

    @Test
    void blocks() throws IOException {
        ByteArrayOutputStream sample = new ByteArrayOutputStream();
        GraphObject block =
                new GraphObject(ObjectKind.DATA.begin().raw(new byte[9]).toBytes(), root.tokenHash());
        BlockStream.write(List.of(), (refs, sink) -> List.of(block, block).forEach(sink), sample);
        new Fuzzer("block streams", sample.toByteArray()).run(bytes -> BlockStream.read(stream(bytes), object -> {}));
        Fuzzer.ofText("queries", "ids=" + root.id() + "," + block.id()).runOnText(BlockStream::asked);
    }

    @Test
    void tidings() {
        Edition edition = Edition.sign(
                keys.generation(),
                Header.of(root).resource(),
                new Edition.Terms(1, 0, null, 3),
                null,
                bytes -> keys.sign(Purpose.EDITION, bytes));
        new Fuzzer(
                        "tidings",
                        new Tidings(List.of(edition), null, List.of(), false).toBytes(),
                        new Tidings(List.of(), new Whereabouts(ADDRESSES, 1), contacts, true).toBytes())
                .run(bytes -> Tidings.parse(bytes).toBytes());
    }

    @Test
    void invitationsAndLinks() {
        String invitation = new Invitation(keys.owner(), new Invitation.Secret(1, 2), ADDRESSES).code();
        String link = new ShareLink(
                        new ShareId(keys.owner(), Header.of(root).resource()),
                        new ShareLink.Grant(keys.owner(), root.id().hex()),
                        contacts)
                .text();
        Fuzzer.ofText("pasted invitations", invitation, "Dear angel,<br>\n> " + invitation + "=20\n")
                .runOnText(Invitation::parse);
        Fuzzer.ofText("pasted links", link, "I share this: " + link).runOnText(ShareLink::parse);
        new Fuzzer("invitations", Codes.find(Invitation.PREFIX, invitation).orElseThrow())
                .run(bytes ->
                        Invitation.parse(Codes.format(Invitation.PREFIX, bytes)).code());
        new Fuzzer("links", Codes.find(ShareLink.PREFIX, link).orElseThrow())
                .run(bytes ->
                        ShareLink.parse(Codes.format(ShareLink.PREFIX, bytes)).text());
    }

    @Test
    void longTextsThatOnceTookQuadraticTime() {
        Fuzzer.ofText("prefixes of invitations", "angel".repeat(13_000), "ß".repeat(30_000))
                .withoutMutants()
                .runOnText(Invitation::parse);
        Fuzzer.ofText("prefixes of links", "share".repeat(13_000))
                .withoutMutants()
                .runOnText(ShareLink::parse);
    }

    @Test
    void addresses() {
        Fuzzer.ofText("addresses", "example.org", "192.0.2.7:6221", "[2001:db8::7]:1")
                .runOnText(Address::parse);
    }
}

package angel.graph.clone;

import static org.assertj.core.api.Assertions.assertThat;

import angel.base.Decoder;
import angel.base.Encoder;
import angel.base.Fuzzer;
import angel.base.LocalDisk;
import angel.graph.share.Descent;
import angel.graph.share.Edition;
import angel.graph.tree.TestTree;
import angel.keys.Envelope;
import angel.keys.Era;
import angel.keys.ErasureId;
import angel.keys.Generation;
import angel.keys.Purpose;
import angel.keys.ResourceId;
import angel.keys.Sha256;
import angel.keys.Share;
import angel.keys.secret.NodeKeys;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import java.util.zip.CRC32C;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class FormatsFuzzTest {
    private static final int CERTIFIED = 1 + Generation.BYTES;

    @TempDir
    static Path folder;

    private static NodeKeys keys;
    private static Envelope envelope;
    private static Head head;
    private static GraphObject root;
    private static List<GraphObject> objects;

    @BeforeAll
    static void writeATree() {
        try (TestTree owner = new TestTree(folder.resolve("home"), 1)) {
            owner.mkdir("/folder");
            owner.put("/folder/file", owner.noise(9000));
            owner.tree().endEpoch();
            keys = owner.keys();
            envelope = owner.own().newest().orElseThrow();
            head = owner.own().heads().get(0);
            root = owner.own().read(envelope.root()).orElseThrow();
            objects = new ArrayList<>(List.of(root));
            for (int at = 0; at < objects.size(); at++) {
                objects.get(at)
                        .layout()
                        .refs()
                        .forEach(ref -> objects.add(owner.own().read(ref.id()).orElseThrow()));
            }
        }
    }

    private static byte[] unsigned(byte[] bytes) {
        return Arrays.copyOf(bytes, bytes.length - Generation.SIGNATURE_BYTES);
    }

    private static byte[] signed(Purpose purpose, byte[] bytes) {
        return new Encoder().raw(bytes).raw(keys.sign(purpose, bytes)).toBytes();
    }

    private static Placement placement() {
        return new Placement(
                Spread.EVERYWHERE,
                Map.of(Header.of(root).resource(), Spread.EVERYWHERE),
                List.of(new Placement.Seat(keys.owner(), 1, 100)));
    }

    @Test
    void headers() {
        byte[][] samples = objects.stream()
                .filter(object -> object.kind() == ObjectKind.HEADER)
                .map(object -> unsigned(object.bytes()))
                .toArray(byte[][]::new);
        new Fuzzer("headers", samples).sparing(CERTIFIED + ResourceId.BYTES).run(bytes -> {
            GraphObject object = GraphObject.ofHeader(signed(Purpose.HEADER, bytes));
            Header header = Header.verified(object, keys.owner());
            object.ref();
            header.lineage().tips().forEach(Lineage.Tip::instant);
            header.lineage().merge(Header.of(root).lineage());
            header.begin();
        });
    }

    @Test
    void placements() {
        new Fuzzer("placements", placement().toBytes()).run(bytes -> {
            Placement read = Placement.read(new Decoder(bytes));
            read.spreads()
                    .forEach(spread -> read.due(objects.get(objects.size() - 1).ref(), spread, keys.owner()));
            read.spare(Set.of(keys.owner()));
        });
    }

    @Test
    void envelopes() {
        byte[] binding = Envelope.binding(keys.generation(), root.id(), 7, Era.FIRST);
        new Fuzzer("envelopes", binding).sparing(CERTIFIED).run(bytes -> {
            byte[] start = new Encoder()
                    .raw(bytes)
                    .raw(Sha256.of(envelope.sealedKey()))
                    .toBytes();
            Envelope.parse(new Encoder()
                    .raw(signed(Purpose.ENVELOPE, start))
                    .bool(true)
                    .raw(envelope.sealedKey())
                    .toBytes());
        });
    }

    @Test
    void heads() {
        new Fuzzer("heads", head.toBytes(), head.withoutKey().toBytes())
                .sparing(envelope.withoutKey().toBytes().length)
                .run(bytes -> Head.parse(bytes).tip().instant());
    }

    @Test
    void shares() {
        Encoder share = new Encoder().u8(1);
        keys.generation().write(share);
        new Era(1, 2).write(share).raw(keys.owner()).u8(1).raw(new byte[32]);
        new Fuzzer("shares", share.toBytes())
                .sparing(CERTIFIED)
                .run(bytes -> Share.parse(signed(Purpose.SHARE, bytes)));
    }

    private static Order orderFor(byte[] targets) {
        return Order.sign(
                keys.generation(),
                new Order.Subject(
                        ErasureId.read(new Decoder(new byte[32])),
                        Instant.EPOCH,
                        Instant.EPOCH,
                        targets.length,
                        HexFormat.of().formatHex(Sha256.of(targets))),
                new Order.Effect(1, 2, 3, Instant.ofEpochSecond(1 << 30)),
                keys::sign);
    }

    @Test
    void ordersAndTheirTargets() {
        ResourceId id = Header.of(root).resource();
        Targets.Builder targets = new Targets.Builder();
        targets.file(id, keys.exposeToken(id));
        targets.folder(id, keys.exposeToken(id));
        targets.version(id, 5);
        targets.block(root.id());
        byte[] sample = targets.build().bytes();

        new Fuzzer("targets", sample).run(bytes -> Targets.of(orderFor(bytes), bytes));
        new Fuzzer("orders", unsigned(orderFor(sample).toBytes()))
                .sparing(CERTIFIED)
                .run(bytes -> Order.parse(signed(Purpose.ORDER, bytes))
                        .isReflectedIn(Header.of(root).lineage()));
    }

    @Test
    void editions() {
        Edition.Contents contents =
                new Edition.Contents(new Ref(ObjectKind.PAGE, root.id(), 100, null), 100, 200, "00ff");
        byte[][] samples = Stream.of(new Edition.Terms(1, 0, null, 3), new Edition.Terms(2, 1, keys.owner(), 0))
                .map(terms -> Edition.sign(
                        keys.generation(),
                        Header.of(root).resource(),
                        terms,
                        contents,
                        bytes -> keys.sign(Purpose.EDITION, bytes)))
                .map(edition -> unsigned(edition.toBytes()))
                .toArray(byte[][]::new);
        new Fuzzer("editions", samples)
                .sparing(CERTIFIED)
                .run(bytes ->
                        Edition.parse(signed(Purpose.EDITION, bytes)).contents().ifPresent(Descent::new));
    }

    @Test
    void fragments() {
        GraphObject block =
                new GraphObject(ObjectKind.DATA.begin().raw(new byte[9]).toBytes(), root.tokenHash());
        Fragment other = Fragment.of(
                        Fragment.cut(block, Kin.fragment(block.id(), 2, 3), keys.deviceKey()), keys.owner())
                .orElseThrow();
        new Fuzzer("fragments", Fragment.unsigned(block, Kin.fragment(block.id(), 2, 1))).run(bytes -> {
            Encoder out = new Encoder().raw(bytes);
            keys.generation().write(out);
            out.raw(keys.deviceKey()
                    .signFragment(new Encoder()
                            .raw(Sha256.of(bytes))
                            .raw(block.tokenHash())
                            .toBytes()));
            Fragment.of(new GraphObject(out.toBytes(), block.tokenHash()), keys.owner())
                    .filter(other::fits)
                    .ifPresent(fragment -> Fragment.join(List.of(fragment, other)));
        });
    }

    @Test
    void packs() {
        Encoder pack = new Encoder();
        objects.stream()
                .filter(object -> object.kind() == ObjectKind.HEADER)
                .forEach(object ->
                        pack.raw(Frame.encode(object)).raw(object.bytes()).raw(new byte[20]));
        try (Packs packs = new Packs(new LocalDisk(), folder.resolve("packs"))) {
            Fuzzer.Parser<byte[]> scan = bytes -> {
                Files.write(folder.resolve("packs/00000001.pack"), bytes);
                long end = packs.scan(1, 0, () -> {}, (frame, location) -> packs.read(location, frame.id()));
                assertThat(end).isBetween(0L, (long) bytes.length);
            };
            new Fuzzer("packs", pack.toBytes()).run(scan);
            new Fuzzer("frames", Arrays.copyOf(Frame.encode(root), Frame.BYTES - Integer.BYTES)).run(bytes -> {
                CRC32C check = new CRC32C();
                check.update(bytes);
                byte[] sum = ByteBuffer.allocate(Integer.BYTES)
                        .putInt((int) check.getValue())
                        .array();
                scan.parse(new Encoder().raw(bytes).raw(sum).raw(root.bytes()).toBytes());
            });
        }
    }
}

package angel.node.simulation;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.util.Objects.requireNonNull;

import angel.base.Decoder;
import angel.graph.clone.GraphObject;
import angel.graph.clone.Head;
import angel.graph.clone.Lineage;
import angel.graph.clone.Ref;
import angel.graph.clone.Shares;
import angel.keys.Envelope;
import angel.keys.Era;
import angel.keys.ObjectId;
import angel.keys.Share;
import angel.keys.secret.EraKey;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Collectors;

/**
 * What a disk holds of one owner's, read from its bytes without the product's index or its parsers for packs and slots.
 *
 * @param objects those whose records are intact
 */
record DiskContents(Set<ObjectId> objects, List<Kept> heads) {
    /** The magic number, the length, the id, the token hash and a checksum. */
    static final int FRAME_BYTES = 4 + 4 + 32 + 32 + 4;

    static final int SLOT_BYTES = 8192;
    static final Path ERAS = Machine.HOME.resolve("keys/era");

    /** Remembered, since parsing a share verifies its signature. */
    private static final Map<ByteBuffer, Era> ERAS_OF_SHARES = new ConcurrentHashMap<>();

    private static final int TRACE_BYTES = 12;
    private static final String MAGIC = "ANG\1";

    /** A head, and whether that clone ever had all its headers. */
    record Kept(Envelope envelope, boolean wasOutlined) {}

    record SlotEntry(ByteBuffer envelope, boolean wasOutlined) {}

    static DiskContents of(Machine machine, Member owner) {
        Set<ObjectId> objects = new HashSet<>();
        for (Path pack : packs(machine, owner)) {
            byte[] bytes = machine.disk.readAll(pack);
            // One character a byte, so that records can be searched for as text.
            String text = new String(bytes, ISO_8859_1);
            for (int at = text.indexOf(MAGIC);
                    at >= 0 && at + FRAME_BYTES <= bytes.length;
                    at = text.indexOf(MAGIC, at + 1)) {
                byte[] record = owner.archive.records.get(idAt(bytes, at));
                if (record != null && text.startsWith(new String(record, ISO_8859_1), at)) {
                    objects.add(idAt(bytes, at));
                }
            }
        }
        Path slots = Machine.HOME.resolve("keys/escrow/" + owner.owner().hex());
        List<SlotEntry> entries = machine.disk.exists(slots) ? inSlot(machine.disk.readAll(slots)) : List.of();
        return new DiskContents(
                objects,
                entries.stream()
                        .map(entry -> new Kept(
                                requireNonNull(owner.archive.envelopes.get(entry.envelope)), entry.wasOutlined))
                        .toList());
    }

    static List<Path> packs(Machine machine, Member owner) {
        return machine.disk.list(
                Machine.HOME.resolve("store/packs/" + owner.owner().hex()));
    }

    static boolean beginsWithFrame(byte[] bytes) {
        return bytes.length >= FRAME_BYTES && new String(bytes, 0, MAGIC.length(), ISO_8859_1).equals(MAGIC);
    }

    static ObjectId idAt(byte[] bytes, int frame) {
        // With Arrays.copyOfRange here, no record is found any more once JDK 17.0.15 has optimized the search.
        byte[] id = new byte[ObjectId.BYTES];
        ByteBuffer.wrap(bytes).get(frame + 8, id);
        return new ObjectId(id);
    }

    /** Those of which the end is in a pack, even if the rest of the record has rotted. */
    static List<GraphObject> tracesOf(List<GraphObject> objects, Machine machine, Member owner) {
        String packs = packs(machine, owner).stream()
                .map(pack -> new String(machine.disk.readAll(pack), ISO_8859_1))
                .collect(Collectors.joining());
        return objects.stream()
                .filter(object -> packs.contains(
                        new String(object.bytes(), object.bytes().length - TRACE_BYTES, TRACE_BYTES, ISO_8859_1)))
                .toList();
    }

    static List<Era> erasOfShares(Machine machine, Member owner) {
        Path slots = Machine.HOME.resolve("keys/shares/" + owner.owner().hex());
        return machine.disk.exists(slots) ? erasOfShares(afterVersion(machine.disk.readAll(slots))) : List.of();
    }

    private static List<Era> erasOfShares(Decoder in) {
        return in.list(Shares.MAX_COUNT, () -> {
            byte[] share = in.bytes();
            return ERAS_OF_SHARES.computeIfAbsent(
                    ByteBuffer.wrap(share), key -> Share.parse(share).era());
        });
    }

    /** The era whose key an owner's machine uses. */
    static Era era(Machine machine) {
        return machine.disk.exists(ERAS)
                ? erasIn(machine.disk.readAll(ERAS)).get(0).era()
                : Era.FIRST;
    }

    static List<EraKey> erasIn(byte[] image) {
        Decoder in = afterVersion(image);
        return in.list(2, () -> {
            EraKey key = EraKey.read(in);
            in.list(Era.MAX_HOLDERS, in::bytes);
            return key;
        });
    }

    private static Decoder afterVersion(byte[] image) {
        Decoder slot = new Decoder(image);
        slot.raw(1 + Long.BYTES);
        Decoder in = new Decoder(slot.bytes());
        in.u8();
        return in;
    }

    static List<SlotEntry> inSlot(byte[] image) {
        Decoder in = afterVersion(image);
        return in.list(Head.MAX_PER_CLONE, () -> {
            ByteBuffer envelope = ByteBuffer.wrap(in.bytes());
            Ref.read(in);
            Lineage.Tip.read(in);
            boolean wasOutlined = in.u8() > 0;
            in.time();
            return new SlotEntry(envelope, wasOutlined);
        });
    }

    /** In an owner's own clone, that machine's revision. */
    Envelope first() {
        return heads.get(0).envelope;
    }

    boolean hasWhole(Envelope head, Archive archive) {
        return heads.stream().anyMatch(kept -> kept.envelope.root().equals(head.root()))
                && objects.containsAll(archive.closure(head.root()));
    }
}

package angel.graph.clone;

import angel.base.Decoder;
import angel.base.Encoder;
import angel.base.Malformed;
import angel.keys.DeviceKey;
import angel.keys.Generation;
import angel.keys.ObjectId;
import angel.keys.OwnerId;
import angel.keys.Sha256;
import angel.keys.TokenHash;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;

/**
 * One host's part of a coded block. No hash in the graph pins it, since that would have every change of policy rewrite the
 * tree. Instead the owner's node signs it, so that a holder can verify it by itself.
 *
 * @param length of the block
 */
public record Fragment(ObjectId block, int needed, int seat, int length, GraphObject object) {
    private static final int HEAD_BYTES = 2 + ObjectId.BYTES + 2 + Long.BYTES;
    static final int TAIL_BYTES = Generation.BYTES + Generation.SIGNATURE_BYTES;

    static Ref ref(Ref block, int needed, int seat) {
        return new Ref(ObjectKind.FRAGMENT, Kin.fragment(block.id(), needed, seat), size(block.size(), needed), null);
    }

    private static int size(int length, int needed) {
        return HEAD_BYTES + ReedSolomon.partLength(length, needed) + TAIL_BYTES;
    }

    /** Makes the fragment with that id. */
    public static GraphObject cut(GraphObject block, ObjectId id, DeviceKey device) {
        byte[] unsigned = unsigned(block, id);
        Encoder out = new Encoder().raw(unsigned);
        device.generation().write(out);
        out.raw(device.signFragment(message(unsigned, unsigned.length, block.tokenHash())));
        return new GraphObject(ObjectKind.FRAGMENT, id, block.tokenHash(), out.toBytes());
    }

    /** All of a fragment that is the same whichever of the owner's machines made it. */
    static byte[] unsigned(GraphObject block, ObjectId id) {
        return ObjectKind.FRAGMENT
                .begin()
                .raw(block.id())
                .u8(Kin.needed(id))
                .u8(Kin.seat(id))
                .i64(block.bytes().length)
                .raw(ReedSolomon.part(block.bytes(), Kin.needed(id), Kin.seat(id)))
                .toBytes();
    }

    private static byte[] message(byte[] bytes, int length, TokenHash tokenHash) {
        return new Encoder().raw(Sha256.of(bytes, 0, length)).raw(tokenHash).toBytes();
    }

    /** Returns the id, and throws {@link Malformed} unless the generation that it names has signed it. */
    static ObjectId verify(byte[] bytes, TokenHash tokenHash) {
        Decoder in = new Decoder(bytes);
        ObjectKind.readBeginning(in);
        ObjectId id = Kin.fragment(ObjectId.read(in), in.u8(), in.u8());
        long length = in.i64();
        if (!Kin.isFragment(id)
                || length < 1
                || length > GraphObject.MAX_BYTES
                || bytes.length != size((int) length, Kin.needed(id))) {
            throw new Malformed("A fragment is not of the size that it says.");
        }
        Decoder tail = tail(bytes);
        Generation.read(tail)
                .verifyFragment(
                        message(bytes, bytes.length - TAIL_BYTES, tokenHash), tail.raw(Generation.SIGNATURE_BYTES));
        return id;
    }

    private static Decoder tail(byte[] bytes) {
        return new Decoder(Arrays.copyOfRange(bytes, bytes.length - TAIL_BYTES, bytes.length));
    }

    /** Empty for an object of another kind, and for a fragment that somebody else has signed. */
    public static Optional<Fragment> of(GraphObject object, OwnerId owner) {
        if (object.kind() != ObjectKind.FRAGMENT
                || !Generation.read(tail(object.bytes())).owner().equals(owner)) {
            return Optional.empty();
        }
        Decoder in = object.afterBeginning();
        return Optional.of(new Fragment(ObjectId.read(in), in.u8(), in.u8(), (int) in.i64(), object));
    }

    /** Whether both are of one block and one code. */
    public boolean fits(Fragment other) {
        return block.equals(other.block) && needed == other.needed && length == other.length && seat != other.seat;
    }

    /** The block from as many fragments as it needs, which all {@link #fits fit}, unless what they give is not that block. */
    public static Optional<GraphObject> join(List<Fragment> fragments) {
        Map<Integer, byte[]> parts = new HashMap<>();
        fragments.forEach(fragment -> parts.put(
                fragment.seat,
                Arrays.copyOfRange(fragment.object.bytes(), HEAD_BYTES, fragment.object.bytes().length - TAIL_BYTES)));
        Fragment first = fragments.get(0);
        try {
            return Optional.of(new GraphObject(ReedSolomon.join(parts, first.length), first.object.tokenHash()))
                    .filter(block -> block.id().equals(first.block));
        } catch (Malformed e) {
            return Optional.empty();
        }
    }
}

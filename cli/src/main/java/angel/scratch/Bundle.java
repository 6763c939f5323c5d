package angel.scratch;

import angel.base.Decoder;
import angel.base.Encoder;
import angel.base.Failure;
import angel.graph.clone.Batches;
import angel.graph.clone.Clone;
import angel.graph.clone.GraphObject;
import angel.graph.clone.Ref;
import angel.graph.clone.Replica;
import angel.keys.ObjectId;
import angel.keys.TokenHash;
import java.util.Collection;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.LongSupplier;

/**
 * Blocks of one scratch folder that are coded together, so that small ones do not take a cell each.
 *
 * @param version rises with each bundle and head of the owner's, and so names it
 * @param needed how many hosts it takes to read it
 * @param blocks their ids, in hex
 */
record Bundle(long version, int needed, int length, List<String> blocks) {
    private static final int BYTES = 4 << 20;
    private static final int RECORD_BYTES = TokenHash.BYTES + Long.BYTES;

    static List<Bundle> pack(Collection<Ref> blocks, int needed, LongSupplier versions) {
        return Batches.of(List.copyOf(blocks), Replica.WANTED_LIMIT, BYTES).stream()
                .map(some -> new Bundle(
                        versions.getAsLong(),
                        needed,
                        some.stream()
                                .mapToInt(block -> RECORD_BYTES + block.size())
                                .sum(),
                        some.stream().map(block -> block.id().hex()).toList()))
                .toList();
    }

    static byte[] name(long version) {
        return new Encoder().text("bundle").i64(version).toBytes();
    }

    boolean isSmall() {
        return length < BYTES / 8;
    }

    int cells() {
        return new Parcels.Edition(version, needed, length).stripes();
    }

    /** Throws if a block is no longer here. */
    byte[] content(Clone own) {
        Encoder out = new Encoder();
        for (String id : blocks) {
            GraphObject block = own.read(ObjectId.parse(id))
                    .orElseThrow(
                            () -> new Failure("Part of a scratch folder is not on this machine: run 'angel check'."));
            out.raw(block.tokenHash()).i64(block.bytes().length).raw(block.bytes());
        }
        return out.toBytes();
    }

    static void unpack(byte[] content, Consumer<GraphObject> sink) {
        for (Decoder in = new Decoder(content); in.remaining() > 0; ) {
            TokenHash tokenHash = TokenHash.read(in);
            sink.accept(new GraphObject(in.raw((int) in.i64()), tokenHash));
        }
    }
}

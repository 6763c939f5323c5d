package angel.peer;

import angel.base.Decoder;
import angel.base.Malformed;
import angel.graph.clone.GraphObject;
import angel.graph.clone.ObjectKind;
import angel.graph.clone.ObjectSource;
import angel.graph.clone.Ref;
import angel.graph.clone.Replica;
import angel.keys.ObjectId;
import angel.keys.TokenHash;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** The body of a PUT or a GET: any number of blocks, each as its length, id, token hash and bytes. */
final class BlockStream {
    private static final int HEAD_BYTES = Integer.BYTES + ObjectId.BYTES + TokenHash.BYTES;

    private BlockStream() {}

    /** Writes those of {@code refs} that {@code source} has. */
    static void write(List<Ref> refs, ObjectSource source, OutputStream out) throws IOException {
        try {
            source.fetch(refs, block -> {
                try {
                    out.write(ByteBuffer.allocate(HEAD_BYTES)
                            .putInt(block.bytes().length)
                            .put(block.id().bytes())
                            .put(block.tokenHash().bytes())
                            .array());
                    out.write(block.bytes());
                } catch (IOException e) {
                    throw new UncheckedIOException(e);
                }
            });
        } catch (UncheckedIOException e) {
            throw e.getCause();
        }
    }

    static void read(InputStream in, Consumer<GraphObject> sink) throws IOException {
        long total = 0;
        int count = 0;
        for (byte[] head = in.readNBytes(HEAD_BYTES); head.length > 0; head = in.readNBytes(HEAD_BYTES)) {
            Decoder fields = new Decoder(head);
            int length = ByteBuffer.wrap(fields.raw(Integer.BYTES)).getInt();
            total += length;
            if (length <= 0
                    || length > GraphObject.MAX_BYTES
                    || total > Wire.MAX_BLOCK_BATCH_BYTES
                    || ++count > Replica.WANTED_LIMIT) {
                throw new Malformed("A block, or the batch that it is in, is over the size limit.");
            }
            ObjectId id = ObjectId.read(fields);
            TokenHash tokenHash = TokenHash.read(fields);
            byte[] bytes = new byte[length];
            if (in.readNBytes(bytes, 0, length) < length) {
                throw new Malformed("A block is cut short.");
            }
            sink.accept(matching(id, new GraphObject(bytes, tokenHash)));
        }
    }

    static GraphObject matching(ObjectId claimed, GraphObject object) {
        if (!object.id().equals(claimed)) {
            throw new Malformed("The object sent as %s does not match that id.".formatted(claimed));
        }
        return object;
    }

    /** Hands the blocks of a PUT to {@code receiver}, as a source that gives them whatever it is asked for. */
    static void deliver(InputStream body, Consumer<ObjectSource> receiver) throws IOException {
        try {
            receiver.accept((refs, sink) -> {
                try {
                    read(body, sink);
                } catch (IOException e) {
                    throw new UncheckedIOException(e);
                }
            });
        } catch (UncheckedIOException e) {
            throw e.getCause();
        }
    }

    /** What the query of a GET names. Only the ids count to a holder. */
    static List<Ref> asked(@Nullable String query) {
        String[] ids =
                Objects.requireNonNullElse(query, "").replaceFirst("^ids=", "").split(",", -1);
        if (ids.length > Wire.MAX_IDS_PER_GET) {
            throw new Malformed("Too many blocks were asked for at once.");
        }
        return Arrays.stream(ids)
                .map(id -> new Ref(ObjectKind.DATA, ObjectId.parse(id), 0, null))
                .toList();
    }
}

package angel.graph.clone;

import angel.keys.ObjectId;
import angel.keys.TokenHash;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.zip.CRC32C;
import org.jspecify.annotations.Nullable;

/** What precedes each object in a pack, so that a pack can be read without the index. */
record Frame(int length, ObjectId id, TokenHash tokenHash) {
    /** The last byte is the format's version. */
    private static final byte[] MAGIC = {'A', 'N', 'G', 1};

    private static final int CHECKED_BYTES = MAGIC.length + Integer.BYTES + ObjectId.BYTES + TokenHash.BYTES;
    static final int BYTES = CHECKED_BYTES + Integer.BYTES;

    static byte[] encode(GraphObject object) {
        ByteBuffer out = ByteBuffer.allocate(BYTES)
                .put(MAGIC)
                .putInt(object.bytes().length)
                .put(object.id().bytes())
                .put(object.tokenHash().bytes());
        return out.putInt(checksum(out.array(), 0)).array();
    }

    /** The frame that starts at {@code offset}, or null if the {@link #BYTES} there are something else. */
    static @Nullable Frame decode(byte[] bytes, int offset) {
        if (bytes[offset] != MAGIC[0] || !Arrays.equals(bytes, offset, offset + MAGIC.length, MAGIC, 0, MAGIC.length)) {
            return null;
        }
        ByteBuffer in = ByteBuffer.wrap(bytes, offset + MAGIC.length, BYTES - MAGIC.length);
        int length = in.getInt();
        byte[] id = new byte[ObjectId.BYTES];
        byte[] tokenHash = new byte[TokenHash.BYTES];
        in.get(id).get(tokenHash);
        boolean sound = in.getInt() == checksum(bytes, offset) && length > 0 && length <= GraphObject.MAX_BYTES;
        return sound ? new Frame(length, new ObjectId(id), new TokenHash(tokenHash)) : null;
    }

    private static int checksum(byte[] bytes, int offset) {
        CRC32C crc = new CRC32C();
        crc.update(bytes, offset, CHECKED_BYTES);
        return (int) crc.getValue();
    }
}

package angel.node.erasure;

import static angel.node.erasure.Bytes.slice;

import java.io.ByteArrayOutputStream;
import java.nio.ByteBuffer;
import java.security.GeneralSecurityException;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.Optional;
import java.util.stream.Collectors;

/**
 * Sealed messages that are still shut, against all of which a key is tried at once. The padding at a message's end takes
 * one block of AES to check, and only where it fits is the tag checked.
 */
final class SealedMessages {
    private static final int SEGMENT = 16_384 + Primitives.TAG_BYTES;
    private static final int BLOCK = 16;
    private static final byte[] NONE = {};
    private static final byte PADDING = (byte) 0x80;

    private final Primitives primitives;
    private final List<List<byte[]>> byLength;
    /** For each length, the counter block of the last bytes. */
    private final byte[] counters;

    SealedMessages(Primitives primitives, List<byte[]> messages) {
        this.primitives = primitives;
        byLength = List.copyOf(messages.stream()
                .collect(Collectors.groupingBy(message -> message.length, Collectors.toCollection(ArrayList::new)))
                .values());
        ByteBuffer all = ByteBuffer.allocate(BLOCK * byLength.size());
        for (List<byte[]> alike : byLength) {
            byte[] message = alike.get(0);
            all.put(nonce(message, lastSegment(message))).putInt(2 + lastByte(message) % SEGMENT / BLOCK);
        }
        counters = all.array();
    }

    /** What the key opens, padding included. */
    List<byte[]> open(byte[] key) throws GeneralSecurityException {
        byte[] cipherKey = primitives.kdf(key, "angel/1/seal", NONE);
        byte[] stream = primitives.keyStream(cipherKey, counters);
        List<byte[]> opened = new ArrayList<>();
        for (int group = 0; group < byLength.size(); group++) {
            for (Iterator<byte[]> shut = byLength.get(group).iterator(); shut.hasNext(); ) {
                byte[] message = shut.next();
                if (endsInPadding(message, stream, group * BLOCK)
                        && segment(cipherKey, message, lastSegment(message)).isPresent()) {
                    ByteArrayOutputStream plain = new ByteArrayOutputStream();
                    for (int index = 0; index <= lastSegment(message); index++) {
                        plain.writeBytes(segment(cipherKey, message, index).orElseThrow());
                    }
                    opened.add(plain.toByteArray());
                    shut.remove();
                }
            }
        }
        return opened;
    }

    private static boolean endsInPadding(byte[] message, byte[] stream, int block) {
        int at = lastByte(message);
        for (int within = at % SEGMENT % BLOCK; within >= 0; within--, at--) {
            byte plain = (byte) (message[at] ^ stream[block + within]);
            if (plain != 0) {
                return plain == PADDING;
            }
        }
        return true;
    }

    private Optional<byte[]> segment(byte[] cipherKey, byte[] message, int index) throws GeneralSecurityException {
        int start = index * SEGMENT;
        return primitives.decrypt(
                cipherKey,
                nonce(message, index),
                NONE,
                slice(message, start, Math.min(SEGMENT, message.length - start)));
    }

    private static int lastByte(byte[] message) {
        return message.length - Primitives.TAG_BYTES - 1;
    }

    private static int lastSegment(byte[] message) {
        return lastByte(message) / SEGMENT;
    }

    private static byte[] nonce(byte[] message, int index) {
        return ByteBuffer.allocate(12)
                .putInt(7, index)
                .put(11, (byte) (index == lastSegment(message) ? 1 : 0))
                .array();
    }
}

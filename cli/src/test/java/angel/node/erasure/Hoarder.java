package angel.node.erasure;

import static angel.node.erasure.Bytes.slice;
import static angel.node.erasure.Primitives.KEY_BYTES;
import static org.assertj.core.api.Assertions.assertThat;

import angel.keys.secret.Phrase;
import com.github.luben.zstd.Zstd;
import java.nio.ByteBuffer;
import java.security.GeneralSecurityException;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Deque;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.IntStream;

/**
 * Opens all that it can of a {@link Hoard}. It knows the cryptography but not the tree: any 32 bytes of a key file, or of
 * what it has opened, may be a key to anything.
 */
final class Hoarder {
    private static final int LEAF_LEVEL = 6;
    private static final int FANOUT = 4;
    /** More than any file of the tests has blocks. */
    private static final int LEAVES = 16;

    private static final byte[] ZSTD = {0x28, (byte) 0xb5, 0x2f, (byte) 0xfd};

    private final Primitives primitives = new Primitives();
    private final SealedMessages objects;
    private final Map<Hoard.Intent, SealedMessages> intents = new LinkedHashMap<>();
    private final long lastLog;
    private final Envelopes envelopes;

    private final Deque<byte[]> unread = new ArrayDeque<>();
    private final Set<ByteBuffer> tried = new HashSet<>();
    private final Map<ByteBuffer, byte[]> inKeyFiles = new LinkedHashMap<>();
    private final List<byte[]> opened = new ArrayList<>();
    private final List<byte[]> fittingKeys = new ArrayList<>();

    Hoarder(Hoard hoard, Phrase phrase) throws GeneralSecurityException {
        objects = new SealedMessages(primitives, hoard.objects());
        hoard.intents()
                .forEach(intent ->
                        intents.put(intent, new SealedMessages(primitives, List.of(Bytes.of(intent.sealed())))));
        lastLog = hoard.intents().stream().mapToLong(Hoard.Intent::log).max().orElseThrow();
        assertThat(lastLog).as("a log's number is taken to be one byte").isLessThan(128);
        envelopes = new Envelopes(primitives, phrase);
        hoard.bytes().forEach(envelopes::search);
    }

    /** Takes more key files, and goes on until nothing more opens. */
    void learn(List<byte[]> keyFiles) throws GeneralSecurityException {
        for (byte[] file : keyFiles) {
            windows(file)
                    .forEach(at -> inKeyFiles.put(ByteBuffer.wrap(file, at, KEY_BYTES), slice(file, at, KEY_BYTES)));
        }
        unread.addAll(keyFiles);
        keyFiles.forEach(envelopes::search);
        int known;
        do {
            unread.addAll(envelopes.open(inKeyFiles.values()));
            known = envelopes.count();
            while (!unread.isEmpty()) {
                read(unread.remove());
            }
        } while (envelopes.count() > known);
    }

    List<byte[]> opened() {
        return opened;
    }

    /** The keys that have opened something. */
    List<byte[]> fittingKeys() {
        return fittingKeys;
    }

    private void read(byte[] bytes) throws GeneralSecurityException {
        envelopes.search(bytes);
        for (int at : windows(bytes).toArray()) {
            byte[] key = slice(bytes, at, KEY_BYTES);
            if (tried.add(ByteBuffer.wrap(key))) {
                tryOn(objects, key);
                // As a hash tree's true root, whatever stands beside it.
                tryLeaves(key, 0, 0, 1);
            }
            // The formats put a node's level and offset before it, and a log's number.
            if (at >= 2 && tried.add(ByteBuffer.wrap(bytes, at - 2, 2 + KEY_BYTES))) {
                int level = bytes[at - 2];
                int number = bytes[at - 1];
                if (level >= 0 && level < LEAF_LEVEL && number >= 0) {
                    tryLeaves(key, level, number, LEAVES);
                }
                if (number > 0) {
                    tryLogs(key, number);
                }
            }
        }
    }

    /** Where 32 bytes could be random. Fewer than one key in a million has so many zeros, or so few high bits. */
    private static IntStream windows(byte[] bytes) {
        IntStream.Builder starts = IntStream.builder();
        int zeros = 0;
        int high = 0;
        for (int at = 0; at < bytes.length; at++) {
            zeros += bytes[at] == 0 ? 1 : 0;
            high += bytes[at] < 0 ? 1 : 0;
            int start = at + 1 - KEY_BYTES;
            if (start >= 0) {
                if (zeros < 6 && high > 2) {
                    starts.add(start);
                }
                zeros -= bytes[start] == 0 ? 1 : 0;
                high -= bytes[start] < 0 ? 1 : 0;
            }
        }
        return starts.build();
    }

    private void tryLeaves(byte[] node, int level, long offset, int leaves) throws GeneralSecurityException {
        if (level == LEAF_LEVEL) {
            tryOn(objects, node);
            return;
        }
        int leavesPerChild = 1 << (2 * (LEAF_LEVEL - level - 1));
        for (long child = FANOUT * offset; child < FANOUT * (offset + 1) && child * leavesPerChild < leaves; child++) {
            tryLeaves(primitives.child(node, level + 1, child), level + 1, child, leaves);
        }
    }

    private void tryLogs(byte[] first, int number) throws GeneralSecurityException {
        byte[] key = first;
        for (long log = number; log <= lastLog; log++) {
            for (Map.Entry<Hoard.Intent, SealedMessages> intent : intents.entrySet()) {
                if (intent.getKey().log() == log) {
                    tryOn(
                            intent.getValue(),
                            primitives.derive(
                                    key, "intent record", intent.getKey().salt()));
                }
            }
            key = primitives.derive(key, "intent log", log + 1);
        }
    }

    private void tryOn(SealedMessages messages, byte[] key) throws GeneralSecurityException {
        for (byte[] padded : messages.open(key)) {
            byte[] plain = Arrays.equals(padded, 0, ZSTD.length, ZSTD, 0, ZSTD.length) ? expand(padded) : padded;
            opened.add(plain);
            unread.add(plain);
            fittingKeys.add(key);
        }
    }

    private static byte[] expand(byte[] padded) {
        int length = padded.length - 1;
        while (padded[length] == 0) {
            length--;
        }
        byte[] frame = Arrays.copyOf(padded, length);
        return Zstd.decompress(frame, Math.toIntExact(Zstd.getFrameContentSize(frame)));
    }
}

package angel.node.erasure;

import angel.base.Folders;
import angel.graph.clone.GraphObject;
import angel.keys.TokenHash;
import angel.node.Home;
import angel.node.Logs;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.logging.Handler;
import java.util.logging.Level;
import java.util.logging.Logger;
import java.util.stream.Stream;

/** Every byte that some nodes have ever written. What went to key files is kept apart, for each node. */
final class Hoard implements AutoCloseable {
    private static final Logger ANGEL = Logger.getLogger("angel");

    /** A sealed batch of changes in the intent log with this number. */
    record Intent(long log, long salt, ByteBuffer sealed) {}

    private final Set<ByteBuffer> bytes = new LinkedHashSet<>();
    private final Set<ByteBuffer> objects = new LinkedHashSet<>();
    private final List<Intent> intents = new ArrayList<>();
    private final Map<Resident, Set<ByteBuffer>> keysEver = new LinkedHashMap<>();
    private final List<Handler> otherHandlers = List.of(ANGEL.getHandlers());
    private final Level otherLevel = ANGEL.getLevel();

    /** Before the node's first write. */
    void watch(Resident node) {
        keysEver.put(node, new LinkedHashSet<>());
        Logs.writeTo(new Home(node.home, node.disk));
        node.disk.watch(step -> {
            if (step.kind() == WatchedDisk.Kind.WRITE) {
                keep(node, node.home.relativize(step.file()), step.bytes());
            }
        });
    }

    private void keep(Resident node, Path file, byte[] written) {
        ByteBuffer buffer = ByteBuffer.wrap(written);
        if (file.startsWith("keys")) {
            keysEver.get(node).add(buffer);
            return;
        }
        bytes.add(buffer);
        if (Arrays.equals(written, new byte[written.length])) {
            return;
        }
        if (file.startsWith("store/intents")) {
            long log = Long.parseLong(file.getFileName().toString().replace(".log", ""));
            intents.add(new Intent(log, buffer.getLong(8), buffer.slice(16, written.length - 16)));
        } else if ((file.startsWith("store/packs") || file.startsWith("store/shared/packs"))
                && written.length != Ciphertext.FRAME_BYTES) {
            // A small object is written together with its frame.
            byte[] object = Arrays.copyOfRange(written, written[0] == 'A' ? Ciphertext.FRAME_BYTES : 0, written.length);
            // This throws at anything but a whole object, so no ciphertext goes untried.
            objects.add(ByteBuffer.wrap(
                    Ciphertext.sealedPart(new GraphObject(object, new TokenHash(new byte[TokenHash.BYTES])))));
        }
    }

    /** Copies the indexes and the text logs, which are written past the {@link WatchedDisk}. */
    void copyTheRest() {
        for (Resident node : keysEver.keySet()) {
            Stream.of("store/index", "logs")
                    .flatMap(folder -> Folders.files(node.home.resolve(folder)).stream())
                    .forEach(file -> bytes.add(ByteBuffer.wrap(node.disk.readAll(file))));
        }
    }

    /** All but the key files. */
    Stream<byte[]> bytes() {
        return bytes.stream().map(Bytes::of);
    }

    /** The sealed part of each object. */
    List<byte[]> objects() {
        return objects.stream().map(Bytes::of).toList();
    }

    List<Intent> intents() {
        return List.copyOf(intents);
    }

    List<byte[]> keyFilesNow() {
        return keysEver.keySet().stream()
                .flatMap(node ->
                        Folders.files(node.home.resolve("keys")).stream().map(node.disk::readAll))
                .toList();
    }

    /** Everything that a node ever had in a key file. */
    List<byte[]> keyFilesEver(Resident node) {
        return keysEver.get(node).stream().map(Bytes::of).toList();
    }

    @Override
    public void close() {
        for (Handler handler : ANGEL.getHandlers()) {
            if (!otherHandlers.contains(handler)) {
                ANGEL.removeHandler(handler);
                handler.close();
            }
        }
        ANGEL.setLevel(otherLevel);
    }
}

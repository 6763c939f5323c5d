package angel.node.erasure;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import angel.base.Folders;
import angel.base.LocalDisk;
import angel.cli.Plaintext;
import angel.graph.clone.GraphObject;
import angel.graph.clone.ObjectKind;
import angel.keys.ObjectId;
import angel.keys.TokenHash;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.stream.IntStream;

/** The sealed bytes of some files, to be looked for in homes. */
public final class Ciphertext {
    static final int FRAME_BYTES = 4 + 4 + 32 + 32 + 4;

    private static final String MAGIC = "ANG\1";
    private static final int STRETCH = 16;

    /** A record in a pack. */
    record Stored(Path pack, int offset, GraphObject object) {
        int length() {
            return FRAME_BYTES + object.bytes().length;
        }
    }

    private final Set<TokenHash> files = new HashSet<>();
    private final Set<ObjectId> objects = new HashSet<>();
    private final Plaintext stretches = new Plaintext();

    /** Bytes that do not compress, so that the size of their block tells whose it is. */
    public static byte[] noise(int length) {
        byte[] bytes = new byte[length];
        new SplittableRandom(length).nextBytes(bytes);
        return bytes;
    }

    /** Adds all that a home has of the files that have a block of at least {@code bytes}, headers included. */
    public Ciphertext addFilesOver(int bytes, Path home) {
        List<Stored> records = records(home);
        records.stream()
                .map(Stored::object)
                .filter(object -> object.kind() == ObjectKind.DATA && object.bytes().length >= bytes)
                .forEach(object -> files.add(object.tokenHash()));
        for (Stored record : records) {
            GraphObject object = record.object;
            if (files.contains(object.tokenHash()) && objects.add(object.id())) {
                byte[] sealed = sealedPart(object);
                for (int at = 0; at + STRETCH <= sealed.length; at += STRETCH) {
                    stretches.add(Arrays.copyOfRange(sealed, at, at + STRETCH));
                }
            }
        }
        assertThat(objects).as("objects to look for").isNotEmpty();
        return this;
    }

    static byte[] sealedPart(GraphObject object) {
        GraphObject.Layout layout = object.layout();
        return Arrays.copyOfRange(object.bytes(), layout.sealedOffset(), layout.sealedOffset() + layout.sealedLength());
    }

    /** The files below a folder that have a stretch of it. None of 31 bytes or more escapes. */
    public List<Path> holders(Path folder) {
        return Folders.undisturbed(() -> Folders.files(folder).stream()
                .filter(file -> !stretches.foundIn(read(file)).isEmpty())
                .toList());
    }

    /** The intact records of it in a home. */
    List<Stored> recordsIn(Path home) {
        return records(home).stream()
                .filter(record -> objects.contains(record.object.id()))
                .toList();
    }

    /** The lengths of the intact blocks in a folder of packs. */
    public static IntStream blocksIn(Path packs) {
        return recordsBelow(packs).stream()
                .filter(record -> record.object.kind() == ObjectKind.DATA)
                .mapToInt(record -> record.object.bytes().length);
    }

    private static List<Stored> records(Path home) {
        return recordsBelow(home.resolve("store/packs"));
    }

    private static List<Stored> recordsBelow(Path packs) {
        List<Stored> records = new ArrayList<>();
        for (Path pack : Folders.files(packs)) {
            byte[] bytes = read(pack);
            String text = new String(bytes, ISO_8859_1);
            for (int at = text.indexOf(MAGIC); at >= 0; at = text.indexOf(MAGIC, at + 1)) {
                ByteBuffer in = ByteBuffer.wrap(bytes).position(at + MAGIC.length());
                int length = in.remaining() < FRAME_BYTES ? 0 : in.getInt();
                if (length > 0 && length <= bytes.length - at - FRAME_BYTES) {
                    byte[] id = new byte[ObjectId.BYTES];
                    byte[] tokenHash = new byte[TokenHash.BYTES];
                    byte[] body = new byte[length];
                    in.get(id).get(tokenHash).position(at + FRAME_BYTES).get(body);
                    GraphObject object = new GraphObject(body, new TokenHash(tokenHash));
                    if (object.id().equals(new ObjectId(id))) {
                        records.add(new Stored(pack, at, object));
                    }
                }
            }
        }
        return records;
    }

    private static byte[] read(Path file) {
        return new LocalDisk().readAll(file);
    }
}

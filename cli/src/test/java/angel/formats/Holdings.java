package angel.formats;

import static angel.formats.Fields.require;
import static java.nio.charset.StandardCharsets.US_ASCII;

import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.zip.CRC32C;

/** What some friends' homes hold of one owner: "Packs" and "Heads" in docs/storage.md, "Slot files" in docs/keys.md. */
@SuppressWarnings("ArrayRecordComponent") // These records are never compared.
final class Holdings {
    private static final byte[] MAGIC = {'A', 'N', 'G', 1};
    private static final int FRAME = 76;

    record Head(byte[] envelope, Ref root, boolean whole) {}

    private record Stored(byte[] tokenHash, byte[] bytes) {}

    private final Owner owner;
    private final Map<String, Stored> objects = new HashMap<>();
    private final List<Head> heads = new ArrayList<>();

    Holdings(Owner owner, List<Path> homes) throws IOException {
        this.owner = owner;
        for (var home : homes) {
            var in = new Fields(slotValue(home.resolve("keys/escrow").resolve(owner.id())));
            in.version();
            heads.addAll(in.list(() -> head(in)));
            in.end();
            try (var packs =
                    Files.newDirectoryStream(home.resolve("store/packs").resolve(owner.id()), "*.pack")) {
                for (var pack : packs) {
                    scan(Files.readAllBytes(pack));
                }
            }
        }
    }

    /** The first home's newest whole head. */
    Head head() {
        return heads.stream().filter(Head::whole).findFirst().orElseThrow();
    }

    /** The object, after its version and kind. */
    byte[] object(Ref ref) {
        var stored = objects.containsKey(ref.id()) ? objects.get(ref.id()) : fromFragments(ref);
        var id = Ciphers.hash(Ciphers.hash(stored.bytes()), stored.tokenHash());
        require(HexFormat.of().formatHex(id).equals(ref.id()), "an object matches its id");
        require(stored.bytes().length == ref.size(), "a ref has its object's size");
        require(stored.bytes()[0] == 1 && stored.bytes()[1] == ref.kind(), "an object's version and kind");
        return stored.bytes();
    }

    private Stored fromFragments(Ref ref) {
        var prefix = ref.id().substring(0, 44) + HexFormat.of().formatHex("fragment".getBytes(US_ASCII));
        var parts = new TreeMap<Integer, byte[]>();
        for (var found : objects.entrySet()) {
            var fragment = found.getValue();
            if (!found.getKey().startsWith(prefix) || fragment.bytes()[1] != Ref.FRAGMENT) {
                continue;
            }
            var in = new Fields(fragment.bytes());
            in.fixed(2);
            require(in.hex(32).equals(ref.id()), "a fragment names its block");
            int k = in.u8();
            int seat = in.u8();
            require(in.i64() == ref.size(), "a fragment has its block's length");
            parts.put(seat, in.rest(169 + 64));
            var signed = Ciphers.hash(Arrays.copyOf(fragment.bytes(), fragment.bytes().length - 169 - 64));
            Ciphers.verify(
                    owner.deviceKey(in), "angel/1/fragment", Ciphers.join(signed, fragment.tokenHash()), in.fixed(64));
            if (parts.size() == k) {
                return new Stored(fragment.tokenHash(), Arrays.copyOf(Stripes.join(parts), (int) ref.size()));
            }
        }
        throw new IllegalStateException("These homes hold too little of " + ref.id());
    }

    private void scan(byte[] pack) {
        var bytes = ByteBuffer.wrap(pack);
        int at = 0;
        while (at + FRAME <= pack.length) {
            if (!Arrays.equals(pack, at, at + 4, MAGIC, 0, 4) || crc(pack, at) != bytes.getInt(at + 72)) {
                at++;
                continue;
            }
            int end = at + FRAME + bytes.getInt(at + 4);
            objects.put(
                    HexFormat.of().formatHex(pack, at + 8, at + 40),
                    new Stored(Arrays.copyOfRange(pack, at + 40, at + 72), Arrays.copyOfRange(pack, at + FRAME, end)));
            at = end;
        }
    }

    private static int crc(byte[] pack, int at) {
        var crc = new CRC32C();
        crc.update(pack, at, 72);
        return (int) crc.getValue();
    }

    private static Head head(Fields in) {
        var envelope = in.bytes();
        var root = Ref.read(in);
        Body.tip(in);
        boolean whole = in.u8() == 2;
        in.varint(); // When it arrived.
        return new Head(envelope, root, whole);
    }

    private static byte[] slotValue(Path file) throws IOException {
        var both = Files.readAllBytes(file);
        int size = both.length / 2;
        var values = new TreeMap<Long, byte[]>();
        for (int at = 0; at < both.length; at += size) {
            var slot = Arrays.copyOfRange(both, at, at + size - 32);
            if (Arrays.equals(Ciphers.hash(slot), 0, 32, both, at + size - 32, at + size)) {
                var in = new Fields(slot);
                in.version();
                values.put(in.i64(), in.bytes());
            }
        }
        return values.lastEntry().getValue();
    }
}

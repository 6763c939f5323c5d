package angel.drive;

import java.io.IOException;
import java.io.InputStream;
import java.security.MessageDigest;
import java.util.EnumMap;
import java.util.HexFormat;
import java.util.Map;

/** Works out every checksum of what is read. It ends cleanly only if they are the ones claimed. */
final class ChecksummedStream extends InputStream {
    private final InputStream in;
    private final Checksums claimed;
    private final Map<Checksum, MessageDigest> digests = new EnumMap<>(Checksum.class);
    private Checksums found = Checksums.NONE;

    ChecksummedStream(InputStream in, Checksums claimed) {
        this.in = in;
        this.claimed = claimed;
        for (Checksum kind : Checksum.values()) {
            digests.put(kind, kind.begin());
        }
    }

    /** None until the stream has ended. */
    Checksums found() {
        return found;
    }

    @Override
    public int read() throws IOException {
        byte[] one = new byte[1];
        return read(one, 0, 1) < 0 ? -1 : Byte.toUnsignedInt(one[0]);
    }

    @Override
    public int read(byte[] buffer, int offset, int length) throws IOException {
        int count = in.read(buffer, offset, length);
        if (count >= 0) {
            digests.values().forEach(digest -> digest.update(buffer, offset, count));
            return count;
        }
        if (found.isEmpty()) {
            var values = new EnumMap<Checksum, String>(Checksum.class);
            digests.forEach((kind, digest) -> values.put(kind, HexFormat.of().formatHex(digest.digest())));
            found = new Checksums(values);
        }
        if (claimed.contradicts(found)) {
            throw Refusal.badRequest("The upload does not match its checksum, so nothing was changed: send it again.");
        }
        return -1;
    }

    @Override
    public void close() throws IOException {
        in.close();
    }
}

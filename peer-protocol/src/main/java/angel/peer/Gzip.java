package angel.peer;

import angel.base.Malformed;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.EOFException;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.util.Optional;
import java.util.zip.Deflater;
import java.util.zip.GZIPInputStream;
import java.util.zip.GZIPOutputStream;
import java.util.zip.ZipException;
import org.jspecify.annotations.Nullable;

/**
 * Long lists of headers and ids shrink to less than half. Only messages about clones are packed: a card holds secrets
 * beside what others have written, and its packed length would tell on them.
 */
final class Gzip {
    static final String HEADER = "Content-Encoding";
    static final String NAME = "gzip";

    private static final int WORTHWHILE_BYTES = 32 << 10;
    private static final int BUFFER_BYTES = 64 << 10;

    private Gzip() {}

    /** Empty for a short message. */
    static Optional<byte[]> pack(byte[] xml) {
        if (xml.length < WORTHWHILE_BYTES) {
            return Optional.empty();
        }
        ByteArrayOutputStream packed = new ByteArrayOutputStream(xml.length / 2);
        try (OutputStream out = new Quick(packed)) {
            out.write(xml);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        return Optional.of(packed.toByteArray());
    }

    /** The XML of a message with that {@link #HEADER}. It is cut off just past the limit, for the parser to refuse. */
    static InputStream unpack(InputStream body, @Nullable String encoding) throws IOException {
        if (encoding == null) {
            return body;
        }
        byte[] packed = body.readNBytes(Wire.MAX_XML_BYTES);
        try (InputStream in = new GZIPInputStream(new ByteArrayInputStream(packed), BUFFER_BYTES)) {
            return new ByteArrayInputStream(in.readNBytes(Wire.MAX_XML_BYTES + 1));
        } catch (ZipException | EOFException e) {
            throw new Malformed("A message has a content encoding, but is not gzip.", e);
        }
    }

    private static final class Quick extends GZIPOutputStream {
        Quick(OutputStream out) throws IOException {
            super(out, BUFFER_BYTES);
            def.setLevel(Deflater.BEST_SPEED);
        }
    }
}

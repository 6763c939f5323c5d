package angel.peer;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.BufferedOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.util.Optional;
import org.eclipse.jetty.http.HttpHeader;
import org.eclipse.jetty.http.HttpStatus;
import org.eclipse.jetty.io.Content;
import org.eclipse.jetty.server.Response;

/** The ways to answer another node. */
record Reply(Response response, OutputStream throttled) {
    OutputStream binary() {
        response.getHeaders().put(HttpHeader.CONTENT_TYPE, Wire.BINARY);
        return new BufferedOutputStream(throttled, 64 << 10);
    }

    void props(String path, Props props) throws IOException {
        byte[] xml = Wire.multistatus(path, props);
        Optional<byte[]> packed = path.startsWith(Wire.CLONES) ? Gzip.pack(xml) : Optional.empty();
        packed.ifPresent(bytes -> response.getHeaders().put(Gzip.HEADER, Gzip.NAME));
        byte[] body = packed.orElse(xml);
        response.setStatus(HttpStatus.MULTI_STATUS_207);
        response.getHeaders().put(HttpHeader.CONTENT_TYPE, Wire.XML).put(HttpHeader.CONTENT_LENGTH, body.length);
        throttled.write(body);
        throttled.close();
    }

    static void sentence(Response response, int status, String sentence) throws IOException {
        response.setStatus(status);
        response.getHeaders().put(HttpHeader.CONTENT_TYPE, "text/plain; charset=utf-8");
        Content.Sink.write(response, true, ByteBuffer.wrap(sentence.getBytes(UTF_8)));
    }
}

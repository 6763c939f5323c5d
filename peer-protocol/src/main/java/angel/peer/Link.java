package angel.peer;

import static java.nio.charset.StandardCharsets.UTF_8;

import angel.base.Failure;
import angel.base.Malformed;
import angel.base.Texts;
import angel.graph.clone.Refusal;
import angel.keys.DeviceKey;
import angel.keys.Envelope;
import angel.keys.Generation;
import angel.keys.OwnerId;
import java.io.BufferedOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.net.ConnectException;
import java.net.UnknownHostException;
import java.security.cert.CertificateException;
import java.security.cert.X509Certificate;
import java.util.HexFormat;
import java.util.Optional;
import javax.net.ssl.SSLException;
import org.apache.hc.client5.http.impl.classic.CloseableHttpClient;
import org.apache.hc.client5.http.protocol.HttpClientContext;
import org.apache.hc.core5.http.ClassicHttpRequest;
import org.apache.hc.core5.http.ClassicHttpResponse;
import org.apache.hc.core5.http.ContentType;
import org.apache.hc.core5.http.HttpHost;
import org.apache.hc.core5.http.HttpStatus;
import org.apache.hc.core5.http.message.BasicClassicHttpRequest;
import org.jspecify.annotations.Nullable;

/** Sends requests to one address, and turns whatever goes wrong into the failures that {@link Peer} names. */
record Link(
        CloseableHttpClient client,
        Address address,
        Generation self,
        Throttles throttles,
        @Nullable OwnerId peer) {
    private static final int MAX_SENTENCE_LENGTH = 300;

    interface Reader<T> {
        T read(InputStream body, HttpClientContext context) throws IOException;
    }

    record Body(String type, boolean isPacked, org.apache.hc.core5.io.IOCallback<OutputStream> writer) {
        Body(String type, org.apache.hc.core5.io.IOCallback<OutputStream> writer) {
            this(type, false, writer);
        }
    }

    static Body xml(byte[] body) {
        return new Body(Wire.XML, out -> out.write(body));
    }

    static Generation sender(HttpClientContext context) throws IOException {
        return DeviceKey.generationOf((X509Certificate) context.getSSLSession().getPeerCertificates()[0]);
    }

    Props propfind(String path, Props asked) {
        return exchange("PROPFIND", path, Wire.propfind(asked));
    }

    Props proppatch(String path, Props offered) {
        return exchange("PROPPATCH", path, Wire.proppatch(offered));
    }

    private Props exchange(String method, String path, byte[] message) {
        Body sent = (path.startsWith(Wire.CLONES) ? Gzip.pack(message) : Optional.<byte[]>empty())
                .map(packed -> new Body(Wire.XML, true, out -> out.write(packed)))
                .orElseGet(() -> xml(message));
        return send(
                method,
                path,
                sent,
                (body, context) -> Wire.readMultistatus(Gzip.unpack(
                        body,
                        Optional.ofNullable(context.getResponse().getFirstHeader(Gzip.HEADER))
                                .map(header -> header.getValue())
                                .orElse(null))));
    }

    <T> T send(String method, String path, @Nullable Body sent, Reader<T> reader) {
        HttpHost host = new HttpHost("https", address.host(), address.port());
        ClassicHttpRequest request = new BasicClassicHttpRequest(method, host, path);
        if (sent != null) {
            if (sent.isPacked) {
                request.setHeader(Gzip.HEADER, Gzip.NAME);
            }
            request.setEntity(org.apache.hc.core5.http.io.entity.HttpEntities.create(
                    out -> {
                        OutputStream buffered = new BufferedOutputStream(throttles.to(peer, out), 64 << 10);
                        sent.writer.execute(buffered);
                        buffered.flush();
                    },
                    ContentType.parse(sent.type)));
        }
        HttpClientContext context = HttpClientContext.create();
        try {
            return client.execute(host, request, context, response -> {
                InputStream body = response.getEntity() == null
                        ? InputStream.nullInputStream()
                        : new Paced(throttles.from(peer, response.getEntity().getContent()), Paced.FOR_FRIENDS);
                if (response.getCode() / 100 != 2) {
                    throw refusal(
                            response,
                            Texts.printable(
                                    new String(body.readNBytes(4 * MAX_SENTENCE_LENGTH), UTF_8), MAX_SENTENCE_LENGTH));
                }
                T result = reader.read(body, context);
                // The client would otherwise read on for as long as the other side cares to send.
                if (body.read() >= 0) {
                    throw new Malformed("A reply goes on after its end.");
                }
                return result;
            });
        } catch (IOException e) {
            throw new Unreachable("%s: %s".formatted(address, explain(e)), e);
        }
    }

    private Failure refusal(ClassicHttpResponse response, String sentence) {
        if (response.containsHeader(Wire.GENERATION_HEADER)) {
            Generation newer = Certificates.parse(
                    response.getFirstHeader(Wire.GENERATION_HEADER).getValue());
            if (newer.owner().equals(self.owner()) && newer.number() >= self.number() && !newer.equals(self)) {
                return new Superseded(
                        newer,
                        Optional.ofNullable(response.getFirstHeader(Wire.ENVELOPE_HEADER))
                                .map(header -> header.getValue())
                                .filter(hex -> hex.matches("(?:[0-9a-f]{2})*+"))
                                .map(hex -> Envelope.parse(HexFormat.of().parseHex(hex)))
                                .orElse(null));
            }
        } else if (response.containsHeader(Wire.REFUSAL_HEADER)) {
            return new Refusal(
                    Props.constant(
                            Refusal.Reason.class,
                            response.getFirstHeader(Wire.REFUSAL_HEADER).getValue()),
                    sentence);
        }
        if (response.getCode() == HttpStatus.SC_NOT_FOUND) {
            // Whatever a node lacks it leaves out of its reply, so only a path of another version gets this.
            return new Failure(
                    "%s does not speak version 1 of the protocol, as this node does: update Angel on both sides."
                            .formatted(address));
        }
        boolean isSentence = response.containsHeader("Content-Type")
                && response.getFirstHeader("Content-Type").getValue().startsWith("text/plain");
        return new Failure("%s answered with status %d. %s"
                .formatted(address, response.getCode(), isSentence ? sentence : "Try again later."));
    }

    private static String explain(IOException e) {
        if (e instanceof UnknownHostException) {
            return "there is no such host";
        } else if (e.getCause() instanceof CertificateException) {
            return "another node answers there";
        } else if (e instanceof SSLException && !(e.getCause() instanceof IOException)) {
            return "what answers there is not Angel's port for friends";
        } else if (e instanceof ConnectException) {
            return "nothing listens there";
        }
        return e instanceof java.io.InterruptedIOException || e instanceof java.net.NoRouteToHostException
                ? "no answer"
                : "the connection broke";
    }
}

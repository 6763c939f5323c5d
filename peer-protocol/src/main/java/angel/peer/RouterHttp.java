package angel.peer;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.net.ProxySelector;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import javax.xml.parsers.DocumentBuilder;
import javax.xml.parsers.DocumentBuilderFactory;
import javax.xml.parsers.ParserConfigurationException;
import javax.xml.transform.TransformerException;
import javax.xml.transform.TransformerFactory;
import javax.xml.transform.dom.DOMSource;
import javax.xml.transform.sax.SAXResult;
import org.apache.hc.client5.http.classic.methods.HttpUriRequestBase;
import org.apache.hc.client5.http.config.ConnectionConfig;
import org.apache.hc.client5.http.impl.classic.CloseableHttpClient;
import org.apache.hc.client5.http.impl.classic.HttpClients;
import org.apache.hc.client5.http.impl.io.ManagedHttpClientConnectionFactory;
import org.apache.hc.client5.http.impl.io.PoolingHttpClientConnectionManagerBuilder;
import org.apache.hc.core5.http.config.Http1Config;
import org.apache.hc.core5.util.Timeout;
import org.xml.sax.ContentHandler;
import org.xml.sax.SAXException;
import org.xml.sax.helpers.DefaultHandler;

/**
 * One request to a router, which any device on the network can pose as. weupnp's own requests are not used: they
 * follow redirects, resolve XML entities to files and URLs, and have no limit on size or on total time.
 */
final class RouterHttp {
    static final int MAX_BYTES = 128 << 10;

    private static final Duration DEADLINE = Duration.ofSeconds(4);
    private static final int MAX_HEADERS = 64;
    private static final int MAX_HEADER_BYTES = 4096;
    private static final int MAX_DEPTH = 32;

    private RouterHttp() {}

    /** Gives the answer's XML to {@code reader}, and returns whether the status was that of success. */
    static boolean exchange(HttpUriRequestBase request, ContentHandler reader) throws IOException {
        CompletableFuture.delayedExecutor(DEADLINE.toMillis(), TimeUnit.MILLISECONDS, Runnable::run)
                .execute(request::cancel);
        request.setHeader("Connection", "close");
        try (CloseableHttpClient client = client()) {
            return client.execute(request, response -> {
                byte[] body = response.getEntity() == null
                        ? new byte[0]
                        : response.getEntity().getContent().readNBytes(MAX_BYTES + 1);
                if (body.length > MAX_BYTES) {
                    // Closing would read on to the end.
                    request.cancel();
                    throw new IOException("The answer is too long.");
                }
                parse(body, reader);
                return response.getCode() == 200;
            });
        } catch (IllegalStateException e) {
            throw new IOException("The deadline passed before the request was sent.", e);
        }
    }

    private static CloseableHttpClient client() {
        return HttpClients.custom()
                .setConnectionManager(PoolingHttpClientConnectionManagerBuilder.create()
                        .setConnectionFactory(ManagedHttpClientConnectionFactory.builder()
                                .http1Config(Http1Config.custom()
                                        .setMaxHeaderCount(MAX_HEADERS)
                                        .setMaxLineLength(MAX_HEADER_BYTES)
                                        .build())
                                .build())
                        .setDefaultConnectionConfig(ConnectionConfig.custom()
                                .setConnectTimeout(Timeout.of(DEADLINE))
                                .setSocketTimeout(Timeout.of(DEADLINE))
                                .build())
                        .build())
                .setProxySelector(ProxySelector.of(null))
                .disableAutomaticRetries()
                .disableRedirectHandling()
                .disableContentCompression()
                .disableCookieManagement()
                .setUserAgent("Angel")
                .build();
    }

    private static void parse(byte[] xml, ContentHandler reader) throws IOException {
        try {
            DocumentBuilderFactory factory = DocumentBuilderFactory.newDefaultNSInstance();
            factory.setFeature("http://apache.org/xml/features/disallow-doctype-decl", true);
            factory.setAttribute("jdk.xml.maxElementDepth", MAX_DEPTH);
            DocumentBuilder builder = factory.newDocumentBuilder();
            // Else mistakes are printed.
            builder.setErrorHandler(new DefaultHandler());
            // By way of a tree, since weupnp keeps only the last piece of a text that a parser hands over in several.
            TransformerFactory.newDefaultInstance()
                    .newTransformer()
                    .transform(new DOMSource(builder.parse(new ByteArrayInputStream(xml))), new SAXResult(reader));
        } catch (SAXException | TransformerException e) {
            throw new IOException("The answer is not plain XML.", e);
        } catch (ParserConfigurationException e) {
            throw new AssertionError("The JDK's parser has these features.", e);
        }
    }
}

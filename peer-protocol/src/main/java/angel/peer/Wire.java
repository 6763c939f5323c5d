package angel.peer;

import angel.base.Malformed;
import angel.base.Sizes;
import angel.keys.OwnerId;
import com.fasterxml.jackson.annotation.JsonInclude;
import com.fasterxml.jackson.core.JacksonException;
import com.fasterxml.jackson.databind.DeserializationFeature;
import com.fasterxml.jackson.dataformat.xml.XmlMapper;
import com.fasterxml.jackson.dataformat.xml.annotation.JacksonXmlProperty;
import com.fasterxml.jackson.dataformat.xml.annotation.JacksonXmlRootElement;
import java.io.IOException;
import java.io.InputStream;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** What both ends of the protocol agree on: paths, limits, and the WebDAV envelopes around {@link Props}. */
final class Wire {
    static final String PREFIX = "/v1/";
    static final String FRIENDSHIP = PREFIX + "friendship";
    static final String RING = PREFIX + "ring";
    static final String CLONES = PREFIX + "clones/";
    static final String SHARES = PREFIX + "shares/";
    static final String ELECTION = PREFIX + "election";
    static final String WANTED = "wanted";
    static final String BLOCKS = "blocks";
    static final String ORDERS = "orders";

    static final String REFUSAL_HEADER = "Angel-Refusal";
    static final String GENERATION_HEADER = "Angel-Generation";
    static final String ENVELOPE_HEADER = "Angel-Envelope";
    static final String XML = "application/xml; charset=utf-8";
    static final String BINARY = "application/octet-stream";

    static final int MAX_XML_BYTES = 6 << 20;
    /** All that is read from one who may be a stranger. */
    static final int MAX_CARD_BYTES = 1 << 20;
    /** The headers in one message, before base 64. */
    static final int MAX_HEADER_BATCH_BYTES = 2 << 20;

    static final int MAX_BLOCK_BATCH_BYTES = 64 << 20;
    static final int MAX_IDS_PER_GET = Lender.MAX_REFS;

    private static final String DAV = "DAV:";
    // Jackson's own defaults keep DTDs and external entities switched off.
    private static final XmlMapper MAPPER = XmlMapper.builder()
            .disable(DeserializationFeature.FAIL_ON_UNKNOWN_PROPERTIES)
            .build();

    private Wire() {}

    static String clonePath(OwnerId owner) {
        return CLONES + owner.hex() + "/";
    }

    static byte[] propfind(Props props) {
        PropFind message = new PropFind();
        message.prop = props;
        return write(message);
    }

    static Props readPropfind(InputStream in, int limit) throws IOException {
        return Props.present(read(in, limit, PropFind.class).prop);
    }

    static byte[] proppatch(Props props) {
        PropertyUpdate message = new PropertyUpdate();
        message.set = PropStat.of(props, null);
        return write(message);
    }

    static Props readProppatch(InputStream in, int limit) throws IOException {
        return Props.present(Props.present(read(in, limit, PropertyUpdate.class).set).prop);
    }

    static byte[] multistatus(String href, Props props) {
        MultiStatus message = new MultiStatus();
        message.response = new Response();
        message.response.href = href;
        message.response.propstat = PropStat.of(props, "HTTP/1.1 200 OK");
        return write(message);
    }

    static Props readMultistatus(InputStream in) throws IOException {
        Response response = Props.present(read(in, MAX_XML_BYTES, MultiStatus.class).response);
        return Objects.requireNonNullElseGet(Props.present(response.propstat).prop, Props::new);
    }

    private static byte[] write(Object message) {
        try {
            return MAPPER.writeValueAsBytes(message);
        } catch (JacksonException e) {
            throw new IllegalStateException("A message could not be written.", e);
        }
    }

    static byte[] readUpTo(InputStream in, int limit) throws IOException {
        byte[] body = in.readNBytes(limit + 1);
        if (body.length > limit) {
            throw new Malformed("A message is over the limit of %s.".formatted(Sizes.format(limit)));
        }
        return body;
    }

    private static <T> T read(InputStream in, int limit, Class<T> type) throws IOException {
        byte[] body = readUpTo(in, limit);
        try {
            return Props.present(MAPPER.readValue(body, type));
        } catch (IOException e) {
            throw new Malformed("A message is not the XML that the protocol describes.", e);
        }
    }

    @JacksonXmlRootElement(namespace = DAV, localName = "propfind")
    static final class PropFind {
        @JacksonXmlProperty(namespace = DAV)
        @Nullable
        Props prop;
    }

    @JacksonXmlRootElement(namespace = DAV, localName = "propertyupdate")
    static final class PropertyUpdate {
        @JacksonXmlProperty(namespace = DAV)
        @Nullable
        PropStat set;
    }

    @JacksonXmlRootElement(namespace = DAV, localName = "multistatus")
    static final class MultiStatus {
        @JacksonXmlProperty(namespace = DAV)
        @Nullable
        Response response;
    }

    static final class Response {
        @JacksonXmlProperty(namespace = DAV)
        @Nullable
        String href;

        @JacksonXmlProperty(namespace = DAV)
        @Nullable
        PropStat propstat;
    }

    @JsonInclude(JsonInclude.Include.NON_NULL)
    static final class PropStat {
        @JacksonXmlProperty(namespace = DAV)
        @Nullable
        Props prop;

        @JacksonXmlProperty(namespace = DAV)
        @Nullable
        String status;

        static PropStat of(Props props, @Nullable String status) {
            PropStat stat = new PropStat();
            stat.prop = props;
            stat.status = status;
            return stat;
        }
    }
}

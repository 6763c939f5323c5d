package angel.peer;

import angel.base.Malformed;
import angel.graph.clone.Coverage;
import angel.graph.clone.GraphObject;
import angel.graph.clone.Head;
import angel.graph.clone.ObjectKind;
import angel.graph.clone.Ref;
import angel.keys.Envelope;
import angel.keys.ObjectId;
import angel.keys.ResourceId;
import com.fasterxml.jackson.annotation.JsonInclude;
import com.fasterxml.jackson.dataformat.xml.annotation.JacksonXmlElementWrapper;
import com.fasterxml.jackson.dataformat.xml.annotation.JacksonXmlProperty;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Locale;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** The content of a {@code DAV:prop} element in any request or reply. Each message uses a few of the properties. */
@JsonInclude(JsonInclude.Include.NON_EMPTY)
final class Props {
    static final String NS = "urn:angel:1";

    @JacksonXmlProperty(namespace = NS)
    byte @Nullable [] invitation;

    @JacksonXmlProperty(namespace = NS)
    @Nullable
    CardXml card;

    /** In a PROPFIND, one empty element asks for all heads. */
    @JacksonXmlProperty(namespace = NS)
    @JacksonXmlElementWrapper(useWrapping = false)
    List<HeadXml> head = new ArrayList<>();

    /** In a PROPFIND, ids alone ask for those headers. */
    @JacksonXmlProperty(namespace = NS)
    @JacksonXmlElementWrapper(useWrapping = false)
    List<HeaderXml> header = new ArrayList<>();

    @JacksonXmlProperty(namespace = NS)
    @Nullable
    WantedXml wanted;

    static <T> T present(@Nullable T value) {
        if (value == null) {
            throw new Malformed("A message lacks a part that it must have.");
        }
        return value;
    }

    static <E extends Enum<E>> E constant(Class<E> type, @Nullable String name) {
        return Arrays.stream(type.getEnumConstants())
                .filter(constant -> constant.name().equalsIgnoreCase(name))
                .findFirst()
                .orElseThrow(() -> new Malformed("A message holds an unknown word."));
    }

    static String word(Enum<?> constant) {
        return constant.name().toLowerCase(Locale.ROOT);
    }

    @JsonInclude(JsonInclude.Include.NON_NULL)
    static final class CardXml {
        @JacksonXmlProperty(isAttribute = true)
        @Nullable
        String name;

        @JacksonXmlProperty(isAttribute = true)
        int port;

        @JacksonXmlProperty(isAttribute = true)
        long quota;

        @JacksonXmlProperty(isAttribute = true)
        boolean callsYou;

        @JacksonXmlProperty(isAttribute = true)
        @Nullable
        String root;

        @JacksonXmlProperty(isAttribute = true)
        @Nullable
        String heldRoot;

        @JacksonXmlProperty(isAttribute = true)
        long heldGeneration;

        @JacksonXmlProperty(isAttribute = true)
        long heldRevision;

        @JacksonXmlProperty(isAttribute = true)
        long heldBytes;

        @JacksonXmlProperty(namespace = NS)
        @JacksonXmlElementWrapper(useWrapping = false)
        List<String> address = new ArrayList<>();

        static CardXml of(Card card) {
            CardXml xml = new CardXml();
            xml.name = card.name();
            xml.port = card.port();
            xml.quota = card.quota();
            xml.callsYou = card.callsYou();
            xml.root = Objects.toString(card.root(), null);
            xml.heldRoot = Objects.toString(card.holding().root(), null);
            xml.heldGeneration = card.holding().generation();
            xml.heldRevision = card.holding().revision();
            xml.heldBytes = card.holding().bytes();
            xml.address = card.addresses().stream().map(Address::toString).toList();
            return xml;
        }

        Card read() {
            Holding holding = new Holding(
                    heldRoot == null ? null : ObjectId.parse(heldRoot), heldGeneration, heldRevision, heldBytes);
            List<Address> addresses = address.stream()
                    .limit(Card.MAX_ADDRESSES)
                    .map(text -> Address.parse(present(text)))
                    .toList();
            return new Card(
                    present(name),
                    addresses,
                    port,
                    quota,
                    callsYou,
                    root == null ? null : ObjectId.parse(root),
                    holding);
        }
    }

    @JsonInclude(JsonInclude.Include.NON_NULL)
    static final class HeadXml {
        @JacksonXmlProperty(isAttribute = true)
        @Nullable
        String coverage;

        @JacksonXmlProperty(namespace = NS)
        byte @Nullable [] envelope;

        static HeadXml of(Envelope envelope, @Nullable Coverage coverage) {
            HeadXml xml = new HeadXml();
            xml.envelope = envelope.toBytes();
            xml.coverage = coverage == null ? null : word(coverage);
            return xml;
        }

        Envelope readEnvelope() {
            return Envelope.parse(present(envelope));
        }

        Head read() {
            return new Head(readEnvelope(), constant(Coverage.class, coverage));
        }
    }

    @JsonInclude(JsonInclude.Include.NON_NULL)
    static final class HeaderXml {
        @JacksonXmlProperty(isAttribute = true)
        @Nullable
        String id;

        @JacksonXmlProperty(namespace = NS)
        byte @Nullable [] signed;

        static HeaderXml naming(ObjectId id) {
            HeaderXml xml = new HeaderXml();
            xml.id = id.hex();
            return xml;
        }

        static HeaderXml of(GraphObject header) {
            HeaderXml xml = naming(header.id());
            xml.signed = header.bytes();
            return xml;
        }

        ObjectId readId() {
            return ObjectId.parse(present(id));
        }

        GraphObject read() {
            return BlockStream.matching(readId(), GraphObject.ofHeader(present(signed)));
        }
    }

    @JsonInclude(JsonInclude.Include.NON_EMPTY)
    static final class WantedXml {
        @JacksonXmlProperty(isAttribute = true)
        @Nullable
        String root;

        @JacksonXmlProperty(isAttribute = true)
        @Nullable
        String goal;

        @JacksonXmlProperty(isAttribute = true)
        int skip;

        @JacksonXmlProperty(namespace = NS)
        @JacksonXmlElementWrapper(useWrapping = false)
        List<RefXml> ref = new ArrayList<>();
    }

    @JsonInclude(JsonInclude.Include.NON_NULL)
    static final class RefXml {
        @JacksonXmlProperty(isAttribute = true)
        @Nullable
        String kind;

        @JacksonXmlProperty(isAttribute = true)
        @Nullable
        String id;

        @JacksonXmlProperty(isAttribute = true)
        int size;

        @JacksonXmlProperty(isAttribute = true)
        @Nullable
        String child;

        static RefXml of(Ref wanted) {
            RefXml xml = new RefXml();
            xml.kind = word(wanted.kind());
            xml.id = wanted.id().hex();
            xml.size = wanted.size();
            xml.child = Objects.toString(wanted.child(), null);
            return xml;
        }

        Ref read() {
            ObjectKind known = constant(ObjectKind.class, kind);
            return new Ref(
                    known,
                    ObjectId.parse(present(id)),
                    size,
                    known == ObjectKind.HEADER ? ResourceId.parse(present(child)) : null);
        }
    }
}

package angel.peer;

import angel.base.Malformed;
import angel.graph.clone.GraphObject;
import angel.graph.clone.ObjectKind;
import angel.graph.clone.Ref;
import angel.graph.clone.Shares;
import angel.keys.ObjectId;
import angel.keys.OwnerId;
import angel.keys.ResourceId;
import angel.keys.Share;
import com.fasterxml.jackson.annotation.JsonInclude;
import com.fasterxml.jackson.dataformat.xml.annotation.JacksonXmlElementWrapper;
import com.fasterxml.jackson.dataformat.xml.annotation.JacksonXmlProperty;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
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

    /** Set in a PROPFIND to ask for the caller's notice, as a {@link #letter}. */
    @JacksonXmlProperty(namespace = NS)
    @Nullable
    Boolean notice;

    /** Set in a PROPFIND to ask for every {@link #head}. */
    @JacksonXmlProperty(namespace = NS)
    @Nullable
    Boolean heads;

    @JacksonXmlProperty(namespace = NS)
    @JacksonXmlElementWrapper(useWrapping = false)
    List<byte[]> head = new ArrayList<>();

    /** In a PROPPATCH, makes the first {@link #header} the root of a new head. */
    @JacksonXmlProperty(namespace = NS)
    byte @Nullable [] envelope;

    @JacksonXmlProperty(namespace = NS)
    byte @Nullable [] challenge;

    @JacksonXmlProperty(namespace = NS)
    byte @Nullable [] proof;

    @JacksonXmlProperty(namespace = NS)
    @JacksonXmlElementWrapper(useWrapping = false)
    List<byte[]> letter = new ArrayList<>();

    /** In a PROPFIND, ids alone ask for those headers. */
    @JacksonXmlProperty(namespace = NS)
    @JacksonXmlElementWrapper(useWrapping = false)
    List<HeaderXml> header = new ArrayList<>();

    @JacksonXmlProperty(namespace = NS)
    @Nullable
    WantedXml wanted;

    /** Set in a PROPFIND to ask for every {@link #order}. */
    @JacksonXmlProperty(namespace = NS)
    @Nullable
    Boolean orders;

    @JacksonXmlProperty(namespace = NS)
    @JacksonXmlElementWrapper(useWrapping = false)
    List<byte[]> order = new ArrayList<>();

    /** Beside {@link #notice}, asks for the {@link #head} of that time, in milliseconds since 1970. */
    @JacksonXmlProperty(namespace = NS)
    @Nullable
    Long before;

    @JacksonXmlProperty(namespace = NS)
    @JacksonXmlElementWrapper(useWrapping = false)
    List<byte[]> share = new ArrayList<>();

    static List<Share> shares(List<byte[]> encoded) {
        return encoded.stream()
                .limit(2 * Shares.MAX_COUNT)
                .map(bytes -> Share.parse(present(bytes)))
                .toList();
    }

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

        /** In seconds. */
        @JacksonXmlProperty(isAttribute = true)
        long hold;

        @JacksonXmlProperty(isAttribute = true)
        boolean callsYou;

        @JacksonXmlProperty(isAttribute = true)
        long stamp;

        @JacksonXmlProperty(namespace = NS)
        @JacksonXmlElementWrapper(useWrapping = false)
        List<String> address = new ArrayList<>();

        @JacksonXmlProperty(namespace = NS)
        @JacksonXmlElementWrapper(useWrapping = false)
        List<HoldingXml> holding = new ArrayList<>();

        @JacksonXmlProperty(namespace = NS)
        @JacksonXmlElementWrapper(useWrapping = false)
        List<byte[]> letter = new ArrayList<>();

        @JacksonXmlProperty(namespace = NS)
        @JacksonXmlElementWrapper(useWrapping = false)
        List<byte[]> postmark = new ArrayList<>();

        @JacksonXmlProperty(namespace = NS)
        @JacksonXmlElementWrapper(useWrapping = false)
        List<byte[]> share = new ArrayList<>();

        static CardXml of(Card card) {
            CardXml xml = new CardXml();
            xml.name = card.name();
            xml.port = card.port();
            xml.quota = card.quota();
            xml.hold = card.hold().toSeconds();
            xml.share = card.shares().stream().map(Share::toBytes).toList();
            xml.callsYou = card.callsYou();
            xml.stamp = card.stamp();
            xml.address = card.addresses().stream().map(Address::toString).toList();
            card.holdings().forEach((owner, held) -> {
                HoldingXml one = new HoldingXml();
                one.owner = owner.hex();
                one.state = held.toBytes();
                xml.holding.add(one);
            });
            xml.letter = card.mail().letters().stream().map(Letter::toBytes).toList();
            xml.postmark =
                    card.mail().held().stream().map(Letter.Postmark::toBytes).toList();
            return xml;
        }

        Card read() {
            Map<OwnerId, Holding> holdings = new LinkedHashMap<>();
            for (HoldingXml one : holding) {
                OwnerId owner = OwnerId.parse(present(present(one).owner));
                holdings.put(owner, Holding.parse(present(one.state), owner));
            }
            Mail mail = new Mail(
                    letter.stream().map(bytes -> Letter.parse(present(bytes))).toList(),
                    postmark.stream()
                            .map(bytes -> Letter.Postmark.parse(present(bytes)))
                            .toList());
            List<Address> addresses = address.stream()
                    .limit(Card.MAX_ADDRESSES)
                    .map(text -> Address.parse(present(text)))
                    .toList();
            return new Card(
                    present(name),
                    addresses,
                    port,
                    quota,
                    Duration.ofSeconds(hold),
                    callsYou,
                    stamp,
                    holdings,
                    shares(share),
                    mail);
        }
    }

    static final class HoldingXml {
        @JacksonXmlProperty(isAttribute = true)
        @Nullable
        String owner;

        @JacksonXmlProperty(namespace = NS)
        byte @Nullable [] state;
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

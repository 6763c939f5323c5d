package angel.drive;

import static org.eclipse.jetty.http.HttpStatus.PAYLOAD_TOO_LARGE_413;

import java.util.Objects;
import javax.xml.XMLConstants;
import org.w3c.dom.Element;

/** A property's name. The namespace may be empty. */
record PropertyName(String namespace, String local) {
    static final String WINDOWS = "urn:schemas-microsoft-com:";
    static final String OWNCLOUD = "http://owncloud.org/ns";

    static PropertyName of(Element property) {
        return new PropertyName(Objects.requireNonNullElse(property.getNamespaceURI(), ""), property.getLocalName());
    }

    static PropertyName fromKey(String key) {
        int brace = key.lastIndexOf('}');
        return new PropertyName(key.substring(1, brace), key.substring(brace + 1));
    }

    static void requireWithinLimit(int count) {
        if (count > Limits.PROPERTIES_PER_REQUEST) {
            throw new Refusal(
                    PAYLOAD_TOO_LARGE_413,
                    "A request may name at most " + Limits.PROPERTIES_PER_REQUEST + " properties.");
        }
    }

    /** The name under which the tree stores a dead property. The stored value is the property's whole element. */
    String key() {
        return "{" + namespace + "}" + local;
    }

    /** The content is XML, in which the prefix {@code P} stands for this namespace unless that is DAV's. */
    String element(String content) {
        if (content.isEmpty()) {
            return emptyElement();
        }
        return namespace.equals(XmlBody.DAV)
                ? "<D:" + local + ">" + content + "</D:" + local + ">"
                : "<P:" + local + Markup.attribute("xmlns:P", namespace) + ">" + content + "</P:" + local + ">";
    }

    String emptyElement() {
        return switch (namespace) {
            case XmlBody.DAV -> "<D:" + local + "/>";
            // This namespace may be bound to no other prefix.
            case XMLConstants.XML_NS_URI -> "<xml:" + local + "/>";
            case "" -> "<" + local + "/>";
            default -> "<P:" + local + Markup.attribute("xmlns:P", namespace) + "/>";
        };
    }
}

package angel.drive;

import java.util.LinkedHashMap;
import java.util.Map;
import org.w3c.dom.Element;
import org.w3c.dom.NamedNodeMap;
import org.w3c.dom.Node;
import org.w3c.dom.Text;

/** Turns an element of a request into text that means the same when it is put into any response. */
final class XmlFragment {
    private static final String PREFIX_DECLARATION = "xmlns:";

    private XmlFragment() {}

    static String of(Element element) {
        String plain = write(element, attributes(element));
        Map<String, String> attributes = attributes(element);
        for (Node above = element.getParentNode(); above instanceof Element ancestor; above = above.getParentNode()) {
            attributes(ancestor).forEach((name, value) -> {
                if (isInherited(name, plain)) {
                    attributes.putIfAbsent(name, value);
                }
            });
        }
        return write(element, attributes);
    }

    /** A prefix is looked for in all of the text, because values such as {@code xs:string} use prefixes too. */
    private static boolean isInherited(String attribute, String xml) {
        return attribute.equals("xmlns")
                || attribute.equals("xml:lang")
                || (attribute.startsWith(PREFIX_DECLARATION)
                        && xml.contains(attribute.substring(PREFIX_DECLARATION.length()) + ":"));
    }

    private static String write(Element element, Map<String, String> attributes) {
        var xml = new StringBuilder("<").append(element.getTagName());
        attributes.forEach((name, value) -> xml.append(Markup.attribute(name, value)));
        xml.append('>');
        for (Node node = element.getFirstChild(); node != null; node = node.getNextSibling()) {
            if (node instanceof Element child) {
                xml.append(write(child, attributes(child)));
            } else if (node instanceof Text text) {
                xml.append(Markup.text(text.getData()));
            }
        }
        return xml.append("</").append(element.getTagName()).append('>').toString();
    }

    private static Map<String, String> attributes(Element element) {
        var byName = new LinkedHashMap<String, String>();
        NamedNodeMap attributes = element.getAttributes();
        for (int i = 0; i < attributes.getLength(); i++) {
            byName.put(attributes.item(i).getNodeName(), attributes.item(i).getNodeValue());
        }
        return byName;
    }
}

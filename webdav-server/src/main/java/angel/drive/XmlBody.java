package angel.drive;

import static org.eclipse.jetty.http.HttpStatus.PAYLOAD_TOO_LARGE_413;

import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import javax.xml.XMLConstants;
import javax.xml.parsers.DocumentBuilder;
import javax.xml.parsers.DocumentBuilderFactory;
import javax.xml.parsers.ParserConfigurationException;
import org.w3c.dom.Document;
import org.w3c.dom.Element;
import org.w3c.dom.Node;
import org.xml.sax.SAXException;
import org.xml.sax.helpers.DefaultHandler;

/** Reads a request's XML, within limits and without a DTD. */
final class XmlBody {
    static final String DAV = "DAV:";

    private static final DocumentBuilderFactory PARSERS = parsers();

    private XmlBody() {}

    /** The body's root element, which must be {@code DAV:rootName}. It is empty if there is no body. */
    static Optional<Element> read(DriveRequest request, String rootName) throws IOException {
        byte[] bytes = request.getInputStream().readNBytes(Limits.XML_BYTES + 1);
        if (bytes.length == 0) {
            return Optional.empty();
        }
        if (bytes.length > Limits.XML_BYTES) {
            throw new Refusal(PAYLOAD_TOO_LARGE_413, "The request's XML is over " + Limits.XML_BYTES / 1024 + " KiB.");
        }
        Element root = parse(bytes).getDocumentElement();
        if (!is(root, rootName)) {
            throw Refusal.badRequest("The request's XML must be a DAV:" + rootName + " element.");
        }
        return Optional.of(root);
    }

    static boolean is(Element element, String davName) {
        return DAV.equals(element.getNamespaceURI()) && davName.equals(element.getLocalName());
    }

    static Optional<Element> child(Element parent, String davName) {
        return children(parent).stream().filter(child -> is(child, davName)).findFirst();
    }

    static List<Element> children(Element parent) {
        var children = new ArrayList<Element>();
        for (Node node = parent.getFirstChild(); node != null; node = node.getNextSibling()) {
            if (node instanceof Element element) {
                children.add(element);
            }
        }
        return children;
    }

    static Document parse(byte[] bytes) {
        try {
            Document document = newParser().parse(new ByteArrayInputStream(bytes));
            // XML 1.1 allows names and characters that could not be sent back.
            if (document.getXmlVersion().equals("1.0")) {
                return document;
            }
            throw malformed();
        } catch (SAXException | IOException e) {
            throw malformed();
        }
    }

    private static Refusal malformed() {
        return Refusal.badRequest(
                "The body must be well-formed XML 1.0, with no DTD and at most " + Limits.XML_DEPTH + " levels.");
    }

    private static synchronized DocumentBuilder newParser() {
        try {
            DocumentBuilder parser = PARSERS.newDocumentBuilder();
            // The parser's own handler prints pieces of the document to standard error.
            parser.setErrorHandler(new DefaultHandler());
            return parser;
        } catch (ParserConfigurationException e) {
            throw new IllegalStateException("The JDK's XML parser cannot be set up.", e);
        }
    }

    private static DocumentBuilderFactory parsers() {
        DocumentBuilderFactory factory = DocumentBuilderFactory.newDefaultNSInstance();
        try {
            factory.setFeature(XMLConstants.FEATURE_SECURE_PROCESSING, true);
            factory.setFeature("http://apache.org/xml/features/disallow-doctype-decl", true);
        } catch (ParserConfigurationException e) {
            throw new IllegalStateException("The JDK's XML parser cannot refuse a DTD.", e);
        }
        factory.setAttribute("jdk.xml.maxElementDepth", Integer.toString(Limits.XML_DEPTH));
        return factory;
    }
}

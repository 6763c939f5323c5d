package angel.drive;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import angel.graph.tree.TreePath;
import java.nio.ByteBuffer;
import java.nio.charset.CharacterCodingException;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Converts between paths and URLs. A name is decoded exactly once, and only {@code %} and {@code /} are special. */
final class Hrefs {
    private static final Pattern SCHEME_AND_HOST = Pattern.compile("(?i)https?://[^/?#]*");
    private static final HexFormat HEX = HexFormat.of().withUpperCase();
    private static final char REPLACEMENT_CHARACTER = 0xFFFD;

    private Hrefs() {}

    /** An absolute path of ASCII characters that need no escaping in XML, HTML or a header. */
    static String of(TreePath path, boolean folder) {
        var href = new StringBuilder();
        path.names().forEach(name -> appendEncoded(href.append('/'), name));
        return (folder || path.isRoot() ? href.append('/') : href).toString();
    }

    static String member(String folderHref, String name, boolean folder) {
        var href = new StringBuilder(folderHref);
        appendEncoded(href, name);
        return (folder ? href.append('/') : href).toString();
    }

    private static void appendEncoded(StringBuilder href, String name) {
        for (byte b : name.getBytes(UTF_8)) {
            if (isUnreserved(b)) {
                href.append((char) b);
            } else {
                HEX.toHexDigits(href.append('%'), b);
            }
        }
    }

    /** Reads the path of a request line, which Jetty has read as UTF-8. */
    static TreePath parseRequestPath(String path) {
        // Jetty puts this for each byte that is not UTF-8, which would merge different names into one.
        if (path.indexOf(REPLACEMENT_CHARACTER) >= 0) {
            throw notUtf8();
        }
        return parse(path.getBytes(UTF_8));
    }

    /**
     * Reads a URL or an absolute path from a header, which Jetty has read as Latin-1. The scheme and the host are
     * ignored: behind a proxy they are not ours.
     */
    static TreePath parseHeaderUrl(String url) {
        if (url.indexOf('?') >= 0 || url.indexOf('#') >= 0) {
            throw Refusal.badRequest("In a name, ? must be sent as %3F and # as %23.");
        }
        Matcher origin = SCHEME_AND_HOST.matcher(url);
        String path = origin.lookingAt() ? "/" + url.substring(origin.end()) : url;
        return parse(path.getBytes(ISO_8859_1));
    }

    private static TreePath parse(byte[] path) {
        if (path.length == 0 || path[0] != '/') {
            throw Refusal.badRequest("An address must be a URL, or a path that begins with a slash.");
        }
        var names = new ArrayList<String>();
        ByteBuffer name = ByteBuffer.allocate(path.length);
        int at = 0;
        while (at <= path.length) {
            if (at == path.length || path[at] == '/') {
                if (name.position() > 0) {
                    names.add(decodeUtf8(name.flip()));
                    name.clear();
                }
                at++;
            } else if (path[at] == '%') {
                name.put(escapedByte(path, at));
                at += 3;
            } else {
                name.put(path[at++]);
            }
        }
        return TreePath.of(names);
    }

    private static byte escapedByte(byte[] path, int percent) {
        if (percent + 2 >= path.length
                || !HexFormat.isHexDigit(path[percent + 1])
                || !HexFormat.isHexDigit(path[percent + 2])) {
            throw Refusal.badRequest("A percent sign in a name must be sent as %25.");
        }
        return (byte) (HexFormat.fromHexDigit(path[percent + 1]) << 4 | HexFormat.fromHexDigit(path[percent + 2]));
    }

    private static String decodeUtf8(ByteBuffer name) {
        try {
            return UTF_8.newDecoder().decode(name).toString();
        } catch (CharacterCodingException e) {
            throw notUtf8();
        }
    }

    private static Refusal notUtf8() {
        return Refusal.badRequest("A name must be sent in UTF-8.");
    }

    private static boolean isUnreserved(byte b) {
        return (b >= 'a' && b <= 'z') || (b >= 'A' && b <= 'Z') || (b >= '0' && b <= '9') || "-._~".indexOf(b) >= 0;
    }
}

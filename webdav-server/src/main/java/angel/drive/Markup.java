package angel.drive;

/** Writes text into XML and HTML so that it stays text. */
final class Markup {
    static final String XML_TYPE = "application/xml; charset=utf-8";
    static final String XML_DECLARATION = "<?xml version=\"1.0\" encoding=\"utf-8\"?>\n";

    private static final int REPLACEMENT_CHARACTER = 0xFFFD;

    private Markup() {}

    static String text(String text) {
        var escaped = new StringBuilder(text.length());
        text.codePoints().forEach(c -> {
            switch (c) {
                case '&' -> escaped.append("&amp;");
                case '<' -> escaped.append("&lt;");
                case '>' -> escaped.append("&gt;");
                // A parser would read it as a line feed.
                case '\r' -> escaped.append("&#13;");
                // One name with a control character would otherwise make its whole folder unreadable.
                default -> escaped.appendCodePoint(isAllowedInXml(c) ? c : REPLACEMENT_CHARACTER);
            }
        });
        return escaped.toString();
    }

    /** The attribute, with a space before it. */
    static String attribute(String name, String value) {
        return " " + name + "=\""
                + text(value).replace("\"", "&quot;").replace("\n", "&#10;").replace("\t", "&#9;") + "\"";
    }

    private static boolean isAllowedInXml(int c) {
        return c == '\t' || c == '\n' || (c >= 0x20 && c <= 0xD7FF) || (c >= 0xE000 && c <= 0xFFFD) || c >= 0x10000;
    }
}

package angel.autostart;

/** Keeps text from being read as markup. */
final class Xml {
    private Xml() {}

    static String text(String text) {
        return text.replace("&", "&amp;").replace("<", "&lt;").replace(">", "&gt;");
    }
}

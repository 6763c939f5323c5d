package angel.keys;

/** What a generation's signature is for. One made for one purpose is worthless for any other. */
public enum Purpose {
    HEADER("angel/1/header"),
    ENVELOPE("angel/1/envelope"),
    SHARE("angel/1/share"),
    ORDER("angel/1/order"),
    EDITION("angel/1/edition");

    private final String label;

    Purpose(String label) {
        this.label = label;
    }

    String label() {
        return label;
    }
}

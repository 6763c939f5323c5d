package angel.keys;

/** What a generation's signature is for. One made for one purpose is worthless for any other. */
public enum Purpose {
    HEADER("angel/1/header"),
    ENVELOPE("angel/1/envelope");

    private final String label;

    Purpose(String label) {
        this.label = label;
    }

    String label() {
        return label;
    }
}

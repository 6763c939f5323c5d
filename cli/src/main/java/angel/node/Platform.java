package angel.node;

/** The kinds of system whose conventions differ. */
public enum Platform {
    WINDOWS,
    MAC,
    UNIX;

    public static Platform current() {
        String name = System.getProperty("os.name", "");
        if (name.startsWith("Windows")) {
            return WINDOWS;
        }
        return name.startsWith("Mac") ? MAC : UNIX;
    }
}

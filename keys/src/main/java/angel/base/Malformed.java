package angel.base;

/** Bytes that are not what they claim to be: cut short, altered, wrongly signed, or of an unknown version. */
public final class Malformed extends Failure {
    public Malformed(String message) {
        super(message);
    }

    public Malformed(String message, Throwable cause) {
        super(message, cause);
    }
}

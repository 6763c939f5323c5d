package angel.base;

import org.jspecify.annotations.Nullable;

/**
 * Something went wrong that a user can understand. The message names the cause and the remedy, and is shown as it is.
 * Any other exception is a bug.
 */
public class Failure extends RuntimeException {
    public Failure(String message) {
        super(message);
    }

    public Failure(String message, @Nullable Throwable cause) {
        super(message, cause);
    }
}

package angel.peer;

import angel.base.Failure;
import org.jspecify.annotations.Nullable;

/** No answer came from the node that was meant. Routine: laptops sleep. */
public final class Unreachable extends Failure {
    public Unreachable(String message, @Nullable Throwable cause) {
        super(message, cause);
    }
}

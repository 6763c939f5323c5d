package angel.base;

import org.jspecify.annotations.Nullable;

/**
 * A disk has been unplugged, or a bucket does not answer. It is no {@link Failure}, since code that stores takes those for
 * damage, and would report as lost what is only out of reach.
 */
public final class Away extends RuntimeException {
    public Away(String message, @Nullable Throwable cause) {
        super(message, cause);
    }
}

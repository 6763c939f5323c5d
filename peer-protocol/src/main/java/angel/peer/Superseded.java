package angel.peer;

import angel.base.Failure;
import angel.keys.Envelope;
import angel.keys.Generation;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** The caller's owner has recovered on another machine since.  */
public final class Superseded extends Failure {
    private final transient Generation newer;
    private final transient @Nullable Envelope evidence;

    Superseded(Generation newer, @Nullable Envelope evidence) {
        super("This machine was replaced by a recovery on another, and friends take nothing from it any more: "
                + "use the other machine, or run 'angel recover' here with an empty home.");
        this.newer = newer;
        this.evidence = evidence;
    }

    public Generation newer() {
        return newer;
    }

    /** An envelope that the newer generation signed. Its certificate alone is also seen in a recovery that fails. */
    public Optional<Envelope> evidence() {
        return Optional.ofNullable(evidence)
                .filter(envelope -> envelope.generation().equals(newer));
    }
}

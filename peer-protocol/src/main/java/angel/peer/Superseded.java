package angel.peer;

import angel.base.Failure;
import angel.keys.Generation;

/** The caller's owner has recovered on another machine since. The newer certificate is the proof. */
public final class Superseded extends Failure {
    private final transient Generation newer;

    Superseded(Generation newer) {
        super("This machine was replaced by a recovery on another, and friends take nothing from it any more: "
                + "use the other machine, or run 'angel recover' here with an empty home.");
        this.newer = newer;
    }

    public Generation newer() {
        return newer;
    }
}

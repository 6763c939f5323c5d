package angel.maintainer;

import angel.keys.OwnerId;
import angel.peer.Peer;
import angel.peer.Unreachable;

/** The owner's disks and buckets, each of which the maintainer deals with as with any host. */
public interface TargetAccess {
    /** Calls on it throw {@link Unreachable} while the target is away. */
    Peer open(OwnerId target);

    /** Whether a disk was plugged in when it was last looked for. It never waits. */
    boolean isThere(OwnerId target);

    /** For a node that has none. */
    TargetAccess NONE = new TargetAccess() {
        @Override
        public Peer open(OwnerId target) {
            throw new Unreachable("there is no such target", null);
        }

        @Override
        public boolean isThere(OwnerId target) {
            return false;
        }
    };
}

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

    /** Whether it was last seen on the disk of the owner's home, with which it would be lost. It never waits. */
    default boolean isOnHomeDisk(OwnerId target) {
        return false;
    }

    /** Whether two were last seen on one disk, or are in one bucket. It never waits. */
    default boolean shareADisk(OwnerId one, OwnerId other) {
        return false;
    }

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

/**
 * Disks and buckets as hosts. Each is a host's home without a machine of its own: the owner's node runs a host's code on it, and
 * calls that as it would a friend.
 */
@NullMarked
package angel.targets;

import org.jspecify.annotations.NullMarked;

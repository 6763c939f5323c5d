/** What every module shares: failures worded for users, the binary encoding, the disk, sizes and times as people write them, and threads that are never interrupted. */
@NullMarked
package angel.base;

import org.jspecify.annotations.NullMarked;

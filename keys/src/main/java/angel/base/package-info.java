/** What every module shares: failures worded for users, the binary encoding, and the disk. */
@NullMarked
package angel.base;

import org.jspecify.annotations.NullMarked;

/**
 * Keeps shared folders current between their holders, and frees mirrors' copies that enough others keep. It faces the
 * network, so it handles editions and sealed objects only, and asks a {@link angel.sharing.Keyholder} for what takes a key.
 */
@NullMarked
package angel.sharing;

import org.jspecify.annotations.NullMarked;

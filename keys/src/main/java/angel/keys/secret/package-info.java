/**
 * The owner's secrets: the phrase, the keys that a node keeps, and the keys that seal content. Modules that face the
 * network must not use this package. The derivations are in {@code docs/keys.md}.
 */
@NullMarked
package angel.keys.secret;

import org.jspecify.annotations.NullMarked;

/**
 * Identity as others see it: ids, generations, signatures, envelopes and certificates for TLS, with the hash and the slot files that they rest on. Nothing here opens content, so
 * modules that face the network may use it. The formats are in {@code docs/keys.md}.
 */
@NullMarked
package angel.keys;

import org.jspecify.annotations.NullMarked;

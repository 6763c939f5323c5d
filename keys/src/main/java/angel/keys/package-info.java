/**
 * Identity as others see it: ids, generations, envelopes and the device key for TLS. Nothing here opens content, so
 * modules that face the network may use it. The formats are in {@code docs/keys.md}.
 */
@NullMarked
package angel.keys;

import org.jspecify.annotations.NullMarked;

/**
 * Whole circles of real nodes in one thread, on virtual disks, time and network, with faults drawn from a seed and an
 * oracle that reads the disks for itself.
 */
@NullMarked
package angel.node.simulation;

import org.jspecify.annotations.NullMarked;

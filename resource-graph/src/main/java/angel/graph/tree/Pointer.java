package angel.graph.tree;

import angel.graph.clone.Ref;
import angel.keys.secret.SealingKey;

/** All that is needed to find and open a stored node. */
record Pointer(Ref ref, SealingKey key) {}

package angel.graph.clone;

import angel.keys.ObjectId;
import angel.keys.Token;
import java.util.ArrayList;
import java.util.List;

/** Collects objects to be zeroed, and destroys them in batches, since each batch costs a commit of the index. */
final class Doomed {
    private static final int BATCH = 8192;

    private final ObjectStore store;
    private final List<ObjectId> batch = new ArrayList<>();

    Doomed(ObjectStore store) {
        this.store = store;
    }

    /** Everything whose token hash this token matches, whether or not a header leads to it. */
    void add(Token token) {
        store.bearing(token.hash()).forEach(this::add);
    }

    void add(ObjectId id) {
        batch.add(id);
        if (batch.size() == BATCH) {
            destroy();
        }
    }

    void destroy() {
        store.obliterate(batch);
        batch.clear();
    }
}

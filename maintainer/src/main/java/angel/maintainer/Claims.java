package angel.maintainer;

import angel.graph.clone.Clone;
import angel.graph.clone.Ref;
import angel.keys.ObjectId;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;

/** Lets several transfers into one clone share the work: each takes the objects that no other is fetching. */
final class Claims {
    private final Clone clone;
    private final Set<ObjectId> inFlight = ConcurrentHashMap.newKeySet();

    Claims(Clone clone) {
        this.clone = clone;
    }

    boolean isFree(Ref ref) {
        return !inFlight.contains(ref.id());
    }

    boolean isMissing(Ref ref) {
        return !clone.contains(ref.id());
    }

    void during(List<Ref> batch, Runnable fetch) {
        List<ObjectId> mine = batch.stream().map(Ref::id).filter(inFlight::add).toList();
        try {
            fetch.run();
        } finally {
            mine.forEach(inFlight::remove);
        }
    }
}

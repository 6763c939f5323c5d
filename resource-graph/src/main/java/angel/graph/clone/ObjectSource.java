package angel.graph.clone;

import java.util.List;
import java.util.function.Consumer;

/** Somewhere that objects can be had. */
public interface ObjectSource {
    ObjectSource NONE = (refs, sink) -> {};

    /** Passes on, one at a time, those of the objects that it has intact, and silently leaves out the others. */
    void fetch(List<Ref> refs, Consumer<GraphObject> sink);
}

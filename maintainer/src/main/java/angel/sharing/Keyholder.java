package angel.sharing;

import angel.graph.clone.GraphObject;
import angel.graph.clone.Ref;
import angel.graph.share.Edition;
import angel.graph.share.ShareId;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;

/** The part of a node that has the keys of shared folders, and knows what its user has asked for. */
public interface Keyholder {
    Map<ShareId, Interest> interests();

    /** Opens all pages of another owner's edition. Returns the size of its files, or throws {@link Malformed}. */
    long inspect(Edition edition);

    /** Passes on those blocks of an own edition that it can get from the tree. */
    void supply(Edition edition, List<Ref> refs, Consumer<GraphObject> sink);

    /** A holder has an edition of this owner's that is later than any here, as after a disk image was put back. */
    void sawLater(Edition edition);
}

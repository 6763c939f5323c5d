package angel.peer;

import angel.graph.clone.GraphObject;
import angel.graph.clone.ObjectSource;
import angel.graph.clone.Ref;
import angel.graph.clone.Refusal;
import angel.graph.share.ShareId;
import java.util.List;
import java.util.function.Consumer;

/** A node as the holder of shared folders. Unlike the rest of a {@link Peer}, it may serve strangers. */
public interface Lender {
    /** The most objects in one request. */
    int MAX_REFS = 2048;

    long MAX_BATCH_BYTES = Wire.MAX_BLOCK_BATCH_BYTES;
    int MAX_ELECTION_BYTES = 2 << 20;

    /** For what holds no shared folders, such as a target. */
    Lender NONE = new Lender() {
        @Override
        public Tidings exchange(ShareId share, Tidings mine) {
            return Tidings.NONE;
        }

        @Override
        public void fetch(ShareId share, List<Ref> refs, Consumer<GraphObject> sink) {}

        @Override
        public List<Ref> wanted(ShareId share, boolean fromTheStart) {
            return List.of();
        }

        @Override
        public void receive(ShareId share, List<Ref> refs, ObjectSource source) {}

        @Override
        public byte[] elect(byte[] message) {
            throw takesNoPart();
        }
    };

    static Refusal takesNoPart() {
        return new Refusal(Refusal.Reason.STRANGER, "That node neither publishes nor mirrors a folder.");
    }

    /** One that the node lacks, or may not give to the caller, gets {@link Tidings#NONE}. */
    Tidings exchange(ShareId share, Tidings mine);

    /** Passes on those of the objects that the node has and may give. */
    void fetch(ShareId share, List<Ref> refs, Consumer<GraphObject> sink);

    /** The next objects that the node lacks, and nothing once it has been through all. For friends. */
    List<Ref> wanted(ShareId share, boolean fromTheStart);

    /** Delivers some of what was last {@link #wanted}. */
    void receive(ShareId share, List<Ref> refs, ObjectSource source);

    /** Carries a message of the election of keepers, and its answer. */
    byte[] elect(byte[] message);
}

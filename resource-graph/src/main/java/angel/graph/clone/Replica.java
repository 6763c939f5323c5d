package angel.graph.clone;

import angel.keys.Envelope;
import angel.keys.ObjectId;
import java.util.List;
import java.util.Optional;

/**
 * One owner's clone, here or at another node, as a transfer sees it. The receiver says what it lacks and takes nothing
 * else, which makes every transfer resumable. Methods throw a {@link Refusal} when the holder declines.
 */
public interface Replica extends ObjectSource {
    /** The most that one call to {@link #wanted} returns. */
    int WANTED_LIMIT = 8192;

    /** The revisions held, newest first. */
    List<Head> heads();

    /** A header, such as the root of one of the {@link #heads}, if it is there and intact. */
    Optional<GraphObject> header(ObjectId id);

    /** Makes a root the newest head. Older heads stay until this one is as complete as they are. The owner's own clone takes only a root that its own does not descend from, and keeps it aside for merging. */
    void offer(Envelope envelope, GraphObject root);

    /**
     * The next objects needed to bring a head to {@code goal}, parents first, in an order that does not change.
     *
     * @param skip how many to pass over, because the caller could not supply them
     */
    List<Ref> wanted(ObjectId root, Coverage goal, int skip);

    /** Reads the objects that a challenge names, and answers it. */
    Proof prove(Challenge challenge);

    /** Takes wanted objects from {@code source}. Each is checked before it is stored. */
    void receive(List<Ref> refs, ObjectSource source);

    /** The orders that it passes on. */
    List<Order> orders();

    Optional<Targets> targets(Order order);

    /** Has the holder carry an order out. It takes one only from the newest generation that it knows. */
    void present(Order order, Targets targets);
}

package angel.maintainer;

import angel.base.Failure;
import angel.graph.clone.Clone;
import angel.graph.clone.Ref;
import angel.graph.clone.Replica;
import angel.keys.Envelope;
import angel.keys.Generation;
import angel.keys.ObjectId;
import angel.keys.OwnerId;
import angel.peer.Address;
import angel.peer.Contact;
import angel.peer.Offer;
import java.util.ArrayList;
import java.util.List;
import java.util.function.LongConsumer;

/** The end of a recovery: greeting the hosts, and seeing to content that is spread over them. Of some, only the recovered tree has told. */
public record Homecoming(Circle circle) {
    /**
     * Greets the holders that a recovery has met, which locks the machine before out.
     *
     * @param quota what to grant one who is not on the list, as when the recovered revision is older than the friendship
     * @return those who were not on the list
     */
    public List<OwnerId> introduce(List<Gathering.Holder> holders, long quota) {
        List<OwnerId> added = new ArrayList<>();
        Parts parts = circle.parts();
        for (Gathering.Holder holder : holders) {
            Generation generation = holder.generation();
            Address address = holder.address();
            // Without an address it is an export, or a target, which the recovery adds.
            if (generation == null || address == null || circle.friends().wasRemoved(generation.owner())) {
                continue;
            }
            OwnerId host = generation.owner();
            if (circle.friends().find(host).isEmpty()) {
                circle.friends().add(generation, "", Offer.of(quota));
                added.add(host);
            }
            circle.friends().update(host, friend -> friend.reachedAt(address));
            try {
                Replica there = circle.caller()
                        .meet(Contact.of(circle.friends().find(host).orElseThrow()))
                        .peer()
                        .replica(parts.self());
                // Before the root, on which it drops the orders of the machine before.
                Spreading.send(parts.own(), there, List.of());
                // With this envelope it can show the machine before that the recovery has succeeded.
                Envelope head = parts.own().newest().orElseThrow();
                parts.own().read(head.root()).ifPresent(root -> there.offer(head, root));
            } catch (Failure e) {
                // The first visit makes up for it.
            }
        }
        return added;
    }

    /** Whether hosts say that they have all of a revision between them. */
    public boolean hostsHave(long revision) {
        circle.meetAll();
        return circle.layout()
                        .spare(host -> circle.covered(host)
                                .filter(head -> head.revision() >= revision)
                                .isPresent())
                >= 0;
    }

    public void fetchAll(LongConsumer moved) {
        circle.refill().run(root(), () -> true, moved);
    }

    /** For a machine with a cache limit, on the hosts' word. Audits follow. */
    public void leaveAtHosts() {
        Clone own = circle.parts().own();
        List<Ref> batch = new ArrayList<>();
        own.inventory(root()).orElseThrow().forEachBlock(placed -> {
            if (Cache.isDroppable(placed) && !own.contains(placed.block().id())) {
                batch.add(placed.block());
            }
            if (batch.size() == Replica.WANTED_LIMIT) {
                own.drops().drop(batch);
                batch.clear();
            }
        });
        own.drops().drop(batch);
    }

    private ObjectId root() {
        return circle.parts().own().newest().orElseThrow().root();
    }
}

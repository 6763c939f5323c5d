package angel.maintainer;

import angel.graph.clone.Clone;
import angel.graph.clone.Ref;
import angel.graph.clone.Replica;
import angel.keys.ObjectId;
import java.util.ArrayList;
import java.util.List;
import java.util.function.LongConsumer;

/** The end of a recovery in which the content is spread over hosts, some of which only the recovered tree has told of. */
public record Homecoming(Circle circle) {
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

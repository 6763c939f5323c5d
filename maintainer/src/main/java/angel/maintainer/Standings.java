package angel.maintainer;

import angel.base.Failure;
import angel.keys.OwnerId;
import angel.peer.Friend;
import angel.peer.JsonFile;
import angel.peer.SavedJson;
import java.time.Instant;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeMap;
import java.util.concurrent.ConcurrentHashMap;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Each other node's {@link Standing}. They are saved as hints, so that a node that has just started has an answer. */
final class Standings {
    private static final Logger LOG = LoggerFactory.getLogger(Standings.class);

    record Saved(Map<String, Standing.Saved> nodes) implements SavedJson.Checked {
        @Override
        public void check() {
            nodes.values()
                    .forEach(node -> SavedJson.requireSeconds(
                            node.audits().passed(),
                            node.audits().drilled(),
                            Objects.requireNonNullElse(node.met(), 0L)));
        }
    }

    private final JsonFile<Saved> file;
    private final Map<OwnerId, Standing> standings = new ConcurrentHashMap<>();
    private Saved saved = new Saved(Map.of());

    Standings(Parts parts) {
        file = new JsonFile<>(parts.disk(), parts.home().resolve("store/standings.json"), Saved.class);
        saved = file.readHint().orElse(saved);
        try {
            saved.nodes.forEach((owner, standing) -> of(OwnerId.parse(owner)).restore(standing, parts.self()));
        } catch (Failure | IllegalArgumentException e) {
            LOG.warn("The hints on what friends hold are damaged, and will be gathered anew.");
        }
        forgetTimesAhead(parts.now());
    }

    Standing of(OwnerId node) {
        return standings.computeIfAbsent(node, owner -> new Standing());
    }

    void forgetTimesAhead(Instant now) {
        standings.values().forEach(standing -> standing.forgetTimesAhead(now));
    }

    void keepOnly(Set<OwnerId> nodes) {
        standings.keySet().retainAll(nodes);
    }

    void forget(OwnerId node) {
        standings.remove(node);
        save();
    }

    /** Writes only what is news, so that an idle node leaves its disk asleep. */
    synchronized void save() {
        Map<String, Standing.Saved> nodes = new TreeMap<>();
        standings.forEach((owner, standing) -> nodes.put(owner.hex(), standing.save()));
        try {
            if (!nodes.equals(saved.nodes)) {
                file.write(new Saved(nodes));
                saved = new Saved(nodes);
            }
        } catch (Failure e) {
            LOG.warn("The hints on what friends hold were not saved: {}", e.getMessage());
        }
    }

    /** One that has lowered its quota to nothing keeps what it had. */
    boolean mayHoldSomething(Friend friend) {
        return friend.isHost() || of(friend.owner()).holding().bytes() > 0;
    }
}

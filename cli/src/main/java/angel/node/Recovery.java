package angel.node;

import angel.admin.FriendStatus;
import angel.admin.Route;
import angel.admin.Status;
import angel.base.Failure;
import angel.graph.clone.Clones;
import angel.graph.clone.Coverage;
import angel.graph.clone.Head;
import angel.graph.clone.ObjectSource;
import angel.graph.clone.Refusal;
import angel.graph.clone.Replica;
import angel.graph.clone.Terms;
import angel.graph.tree.Tree;
import angel.keys.Envelope;
import angel.keys.secret.NodeKeys;
import angel.keys.secret.Phrase;
import angel.keys.secret.SealingKey;
import angel.maintainer.Transfer;
import angel.peer.Address;
import angel.peer.Dialer;
import angel.peer.Superseded;
import angel.peer.Unreachable;
import java.util.ArrayList;
import java.util.List;
import java.util.function.LongConsumer;

/** Fills an empty home from the phrase and one friend: the tree's outline now, its content once the node runs. */
public final class Recovery {
    /** What came back. */
    public record Result(
            String name,
            String owner,
            long revision,
            long files,
            long bytes,
            List<String> friends,
            List<String> warnings) {}

    private final Home home;
    private final Phrase phrase;
    private final Address from;
    private final Surroundings around;
    private final List<String> warnings = new ArrayList<>();

    /** The caller holds the home's lock. */
    public Recovery(Home home, Phrase phrase, Address from, Surroundings around) {
        this.home = home;
        this.phrase = phrase;
        this.from = from;
        this.around = around;
    }

    public static void requireEmpty(Home home) {
        if (home.stage() == Home.Stage.READY) {
            throw new Failure("%s is in use already, and recovery needs an empty home: choose another with --home."
                    .formatted(home.path()));
        }
    }

    /**
     * Recovers. Until this has all that it needs, friends see only reads, so a try that fails locks nobody out.
     *
     * @param moved told the size of each object fetched
     */
    public Result run(LongConsumer moved) {
        requireEmpty(home);
        long revision;
        try {
            revision = fetch(around.clock().millis(), moved);
        } catch (Superseded e) {
            // The clock here is behind that of an earlier recovery.
            revision = fetch(e.newer().number() + 1, moved);
        }
        try (Node node = new Node(home, around)) {
            node.introduceAfterRecovery(from).ifPresent(warnings::add);
            Status status = node.api().call(Route.STATUS);
            List<String> friends =
                    status.friends().stream().map(FriendStatus::name).toList();
            return new Result(
                    status.name(), status.owner(), revision, status.files(), status.bytes(), friends, warnings);
        }
    }

    private long fetch(long generation, LongConsumer moved) {
        NodeKeys keys = NodeKeys.certify(phrase, generation, around.random());
        try (Dialer dialer = around.network().apply(keys.deviceKey())) {
            Replica there = dialer.dialUnknown(from).replica(keys.owner());
            List<Head> heads = there.heads();
            for (Head head : heads) {
                // A relay may have delivered the root of a generation that never called this friend itself.
                if (head.envelope().generation().owner().equals(keys.owner())
                        && head.envelope().generation().number() >= generation) {
                    return fetch(head.envelope().generation().number() + 1, moved);
                }
            }
            Envelope envelope = choose(heads).envelope();
            SealingKey epochKey = phrase.open(envelope);
            home.begin(Home.Stage.HALF_RECOVERED);
            try (Clones clones = new Clones(around.disk(), home.path())) {
                Replica here = clones.of(keys.owner()).replica(Terms.UNLIMITED);
                if (new Transfer(there, here, () -> true, moved).copy(envelope, Coverage.OUTLINE)
                        != Transfer.Result.DONE) {
                    throw new Failure(
                            "The friend at %s could not supply all of your folders: try again, or try another friend."
                                    .formatted(from));
                }
                Tree.adopt(
                                around.treeParts(home, keys, clones, ObjectSource.NONE),
                                here.header(envelope.root()).orElseThrow(),
                                epochKey)
                        .close();
            }
            home.finish(keys);
            return envelope.revision();
        } catch (Unreachable e) {
            throw new Failure(
                    "Cannot reach your friend (%s): check the address and that they are running 'angel serve', then try again."
                            .formatted(e.getMessage()),
                    e);
        } catch (Refusal e) {
            if (e.reason() != Refusal.Reason.STRANGER) {
                throw e;
            }
            throw new Failure(
                    "The node at %s keeps nothing for this phrase: check the phrase and the address.".formatted(from),
                    e);
        }
    }

    /** The newest whole revision, else the newest that can at least be listed. */
    private Head choose(List<Head> heads) {
        Head chosen = heads.stream()
                .filter(Head::isWhole)
                .findFirst()
                .or(() -> heads.stream()
                        .filter(head -> head.coverage() == Coverage.OUTLINE)
                        .findFirst())
                .orElseThrow(() -> new Failure(
                        "The friend at %s holds no usable copy of your files: try another friend.".formatted(from)));
        if (!chosen.isWhole()) {
            warnings.add(
                    "This friend lacks the content of some files. They are listed, but can be read only if another friend has them.");
        } else if (!chosen.equals(heads.get(0))) {
            warnings.add("Revision %d never reached this friend completely, so its changes are not included."
                    .formatted(heads.get(0).revision()));
        }
        return chosen;
    }
}

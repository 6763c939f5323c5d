package angel.maintainer;

import angel.graph.clone.Challenge;
import angel.graph.clone.Clone;
import angel.graph.clone.Inventory;
import angel.graph.clone.Proof;
import angel.graph.clone.Ref;
import angel.graph.clone.Replica;
import angel.keys.ObjectId;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;

/** One audit of one replica, in as many challenges as it takes, judged by a local clone. */
final class Examination {
    private final Clone here;
    private final Replica there;
    private final ObjectId root;
    private final Parts parts;
    private final List<Ref> failed = new ArrayList<>();
    private long failures;
    private boolean declined;
    private boolean unjudged;

    Examination(Clone here, Replica there, ObjectId root, Parts parts) {
        this.here = here;
        this.there = there;
        this.root = root;
        this.parts = parts;
    }

    void ask(List<Ref> refs) {
        for (List<Ref> some : Inventory.perChallenge(refs)) {
            if (declined) {
                return;
            }
            Challenge challenge = Challenge.of(root, some.stream().map(Ref::id).toList(), parts.random());
            CompletableFuture<Optional<Proof>> meanwhile = CompletableFuture.supplyAsync(
                            () -> Optional.of(here.expect(challenge)), parts.executor())
                    .exceptionally(e -> Optional.empty());
            Proof theirs = there.prove(challenge);
            declined = theirs.isDeclined();
            if (!declined) {
                // A difference is judged by a reading made after the answer, since something may have been erased
                // meanwhile.
                Proof expected = meanwhile
                        .join()
                        .filter(mine -> mine.failures(challenge, theirs).isEmpty())
                        .orElseGet(() -> here.expect(challenge));
                unjudged |= !expected.isComplete();
                Set<ObjectId> wrong = Set.copyOf(expected.failures(challenge, theirs));
                failures += wrong.size();
                some.stream()
                        .filter(ref -> wrong.contains(ref.id()))
                        .limit(Challenge.MAX_IDS - failed.size())
                        .forEach(failed::add);
            }
        }
    }

    void askAll(Inventory inventory) {
        List<Ref> batch = new ArrayList<>();
        inventory.forEach(ref -> {
            batch.add(ref);
            if (batch.size() == Challenge.MAX_IDS) {
                ask(batch);
                batch.clear();
            }
        });
        ask(batch);
    }

    /** Whether no answer was wrong but some could not be judged, because the local clone turned out damaged itself. */
    boolean isInconclusive() {
        return unjudged && failures == 0 && !declined;
    }

    long failures() {
        return failures;
    }

    /** The first of the objects that it got wrong. */
    List<Ref> failed() {
        return List.copyOf(failed);
    }

    /** Whether it said that it no longer holds the revision, which proves nothing either way. */
    boolean wasDeclined() {
        return declined;
    }
}

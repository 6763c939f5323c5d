package angel.maintainer;

import angel.graph.clone.Challenge;
import angel.graph.clone.Clone;
import angel.graph.clone.Fragment;
import angel.graph.clone.Inventory;
import angel.graph.clone.ObjectKind;
import angel.graph.clone.Proof;
import angel.graph.clone.Ref;
import angel.graph.clone.Replica;
import angel.keys.ObjectId;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.stream.Collectors;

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
    private boolean hasAsked;

    Examination(Clone here, Replica there, ObjectId root, Parts parts) {
        this.here = here;
        this.there = there;
        this.root = root;
        this.parts = parts;
    }

    void ask(List<Ref> refs) {
        ask(refs, this::isDropped);
    }

    private void ask(List<Ref> refs, Predicate<Ref> mustBeSent) {
        for (List<Ref> batch : Inventory.perChallenge(refs)) {
            if (declined) {
                return;
            }
            hasAsked = true;
            Map<Boolean, List<Ref>> byDropped = batch.stream().collect(Collectors.partitioningBy(mustBeSent));
            // Before the challenge, whose answer tells whether the host was still bound to have them.
            Set<ObjectId> wrong = withheld(byDropped.getOrDefault(true, List.of()), mustBeSent);
            List<Ref> kept = byDropped.getOrDefault(false, List.of());
            List<ObjectId> ids =
                    kept.isEmpty() ? List.of(root) : kept.stream().map(Ref::id).toList();
            Challenge challenge = Challenge.of(root, ids, parts.random());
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
                wrong.addAll(expected.failures(challenge, theirs));
                failures += wrong.size();
                batch.stream()
                        .filter(ref -> wrong.contains(ref.id()))
                        .limit(Challenge.MAX_IDS - failed.size())
                        .forEach(failed::add);
            }
        }
    }

    private boolean isDropped(Ref ref) {
        return here.drops().count() > 0
                && ref.kind().isContent()
                && here.drops().has(ref.id());
    }

    /** With no copy here to judge an answer by, the host has to send the objects themselves. */
    private Set<ObjectId> withheld(List<Ref> refs, Predicate<Ref> mustBeSent) {
        Set<ObjectId> missing = refs.stream().map(Ref::id).collect(Collectors.toCollection(HashSet::new));
        if (!refs.isEmpty()) {
            there.fetch(refs, object -> {
                if (object.kind() == ObjectKind.DATA
                        || Fragment.of(object, here.owner()).isPresent()) {
                    missing.remove(object.id());
                }
            });
        }
        // One that was erased meanwhile is rightly missing.
        refs.stream().filter(mustBeSent.negate()).map(Ref::id).forEach(missing::remove);
        return missing;
    }

    void askAll(Inventory inventory) {
        askInBatches(inventory::forEach, this::isDropped);
    }

    /** One fragment is nothing to judge another by, so those are sent. Returns whether all could be listed. */
    boolean askForPartsOfWhatIsHere(Inventory inventory) {
        return askInBatches(inventory::forEachPartOfWhatIsHere, part -> !here.contains(part.id()));
    }

    private <T> T askInBatches(Function<Consumer<Ref>, T> listing, Predicate<Ref> mustBeSent) {
        List<Ref> batch = new ArrayList<>();
        T result = listing.apply(ref -> {
            batch.add(ref);
            if (batch.size() == Challenge.MAX_IDS) {
                ask(batch, mustBeSent);
                batch.clear();
            }
        });
        ask(batch, mustBeSent);
        return result;
    }

    boolean hasAsked() {
        return hasAsked;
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

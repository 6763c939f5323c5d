package angel.maintainer;

import angel.graph.clone.Batches;
import angel.graph.clone.Challenge;
import angel.graph.clone.GraphObject;
import angel.graph.clone.Kin;
import angel.graph.clone.ObjectSource;
import angel.graph.clone.Ref;
import angel.peer.Contact;
import angel.peer.Friend;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.function.Consumer;

/** Gets this owner's objects from hosts while a reader waits. A host that is slow to answer is not waited for alone. */
record Fetcher(Parts parts, Standings standings, Caller caller) implements ObjectSource {
    /** Enough for one block at the lowest limit on downloads. */
    private static final Duration BEFORE_GIVING_UP = Duration.ofSeconds(150);

    private static final long BATCH_BYTES = 8 << 20;

    @Override
    public void fetch(List<Ref> refs, Consumer<GraphObject> sink) {
        Harvest harvest = harvest(refs);
        CompletableFuture<Void> calls = ask(hostsLikeliestFirst(), harvest);
        // The reader needs the first now. The others are only likely to be needed.
        if (!harvest.hasFirst()) {
            Patience.await(CompletableFuture.anyOf(harvest.complete(), calls), harvest::arrivals, BEFORE_GIVING_UP);
        }
        harvest.found().forEach(sink);
    }

    /** For work that needs them all, from the hosts that answer. Returns whether all hosts did, so that what is missing is at none. */
    boolean fetchAll(List<Ref> refs, Consumer<GraphObject> sink) {
        boolean allAnswered = true;
        for (List<Ref> batch : Batches.of(refs, Challenge.MAX_IDS, BATCH_BYTES)) {
            List<Contact> hosts = hostsLikeliestFirst().stream()
                    .filter(host -> standings.of(host.owner()).reach() != Standing.Reach.SILENT)
                    .toList();
            Harvest harvest = harvest(batch);
            CompletableFuture<Void> calls = ask(hosts, harvest);
            Patience.await(
                    CompletableFuture.anyOf(harvest.complete(), calls.exceptionally(e -> null)),
                    harvest::arrivals,
                    BEFORE_GIVING_UP);
            allAnswered &= harvest.complete().isDone()
                    || (calls.isDone()
                            && !calls.isCompletedExceptionally()
                            && hosts.size() == parts.friends().hosts().size());
            harvest.found().forEach(sink);
        }
        return allAnswered;
    }

    private Harvest harvest(List<Ref> refs) {
        Harvest harvest = new Harvest(parts.self(), refs, parts.own().anyHeadHasSeats());
        // A recovery from a folder may have left fragments here.
        parts.own()
                .fetch(
                        harvest.missing().stream()
                                .filter(ref -> Kin.isAny(ref.id()))
                                .toList(),
                        harvest::accept);
        return harvest;
    }

    private CompletableFuture<Void> ask(List<Contact> hosts, Harvest harvest) {
        return harvest.askInTurn(
                hosts.stream()
                        .<ObjectSource>map(
                                host -> (refs, sink) -> caller.withOwnClone(host, there -> there.fetch(refs, sink)))
                        .toList(),
                parts.executor());
    }

    private List<Contact> hostsLikeliestFirst() {
        List<Contact> likely = new ArrayList<>();
        List<Contact> unlikely = new ArrayList<>();
        for (Friend friend : parts.friends().all()) {
            Standing standing = standings.of(friend.owner());
            if (standings.mayHoldSomething(friend)) {
                (standing.reach() != Standing.Reach.SILENT && standing.problem().isEmpty() ? likely : unlikely)
                        .add(Contact.of(friend));
            }
        }
        likely.addAll(unlikely);
        return likely;
    }
}

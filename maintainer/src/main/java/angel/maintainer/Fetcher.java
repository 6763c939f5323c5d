package angel.maintainer;

import angel.graph.clone.GraphObject;
import angel.graph.clone.ObjectSource;
import angel.graph.clone.Ref;
import angel.keys.ObjectId;
import angel.peer.Contact;
import angel.peer.Friend;
import java.time.Duration;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Consumer;
import java.util.stream.Collectors;

/** Gets this owner's objects from hosts while a reader waits. A host that is slow to answer is not waited for alone. */
record Fetcher(Parts parts, Standings standings, Caller caller) implements ObjectSource {
    private static final Duration BEFORE_ASKING_ANOTHER = Duration.ofSeconds(2);
    /** Enough for one block at the lowest limit on downloads. */
    private static final Duration BEFORE_GIVING_UP = Duration.ofSeconds(150);

    @Override
    public void fetch(List<Ref> refs, Consumer<GraphObject> sink) {
        Map<ObjectId, GraphObject> found = new ConcurrentHashMap<>();
        Set<ObjectId> asked = refs.stream().map(Ref::id).collect(Collectors.toSet());
        CompletableFuture<Boolean> all = new CompletableFuture<>();
        List<CompletableFuture<Void>> calls = new ArrayList<>();
        for (Contact host : hostsLikeliestFirst()) {
            List<Ref> missing =
                    refs.stream().filter(ref -> !found.containsKey(ref.id())).toList();
            if (missing.isEmpty()) {
                break;
            }
            // If one fails the next may do better, and the next visit reports its trouble.
            CompletableFuture<Void> call = CompletableFuture.runAsync(
                    () -> caller.withOwnClone(
                            host,
                            there -> there.fetch(missing, object -> {
                                if (asked.contains(object.id())
                                        && found.putIfAbsent(object.id(), object) == null
                                        && found.size() == asked.size()) {
                                    all.complete(true);
                                }
                            })),
                    parts.executor());
            calls.add(call);
            Patience.await(CompletableFuture.anyOf(all, call), found::size, BEFORE_ASKING_ANOTHER);
        }
        // The reader needs the first now. The others are only likely to be needed.
        if (!refs.isEmpty() && !found.containsKey(refs.get(0).id())) {
            Patience.await(
                    CompletableFuture.anyOf(all, CompletableFuture.allOf(calls.toArray(CompletableFuture<?>[]::new))),
                    found::size,
                    BEFORE_GIVING_UP);
        }
        refs.stream().map(ref -> found.get(ref.id())).filter(Objects::nonNull).forEach(sink);
    }

    private List<Contact> hostsLikeliestFirst() {
        List<Contact> likely = new ArrayList<>();
        List<Contact> unlikely = new ArrayList<>();
        for (Friend friend : parts.friends().all()) {
            Standing standing = standings.of(friend.owner());
            if (friend.isHost()) {
                (standing.reach() != Standing.Reach.SILENT && standing.problem().isEmpty() ? likely : unlikely)
                        .add(Contact.of(friend));
            }
        }
        likely.addAll(unlikely);
        return likely;
    }
}

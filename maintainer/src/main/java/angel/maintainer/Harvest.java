package angel.maintainer;

import angel.graph.clone.Fragment;
import angel.graph.clone.GraphObject;
import angel.graph.clone.Kin;
import angel.graph.clone.ObjectKind;
import angel.graph.clone.ObjectSource;
import angel.graph.clone.Ref;
import angel.graph.clone.Spread;
import angel.keys.ObjectId;
import angel.keys.OwnerId;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Executor;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Collects the objects that were asked for, as hosts send them whole or in fragments. Thread-safe. */
final class Harvest {
    /** Only a stolen machine can sign a wrong fragment, so the first choice is nearly always right. */
    private static final int MAX_TRIES = 64;

    private static final int MAX_FRAGMENTS = Spread.MAX_NEEDED + 4;

    private static final Duration BEFORE_ASKING_ANOTHER = Duration.ofSeconds(2);

    private final OwnerId owner;
    /** By the id that is asked for. */
    private final Map<ObjectId, Ref> asked = new LinkedHashMap<>();

    private final Map<ObjectId, GraphObject> found = new HashMap<>();
    private final Map<ObjectId, List<Fragment>> fragments = new HashMap<>();
    private final CompletableFuture<Boolean> complete = new CompletableFuture<>();
    private long arrivals;

    /** A block may be named by {@link Kin#any}. With {@code inAnyForm}, all are asked for that way. */
    Harvest(OwnerId owner, List<Ref> refs, boolean inAnyForm) {
        this.owner = owner;
        for (Ref ref : refs) {
            Ref request = inAnyForm && ref.kind() == ObjectKind.DATA
                    ? new Ref(ref.kind(), Kin.any(ref.id()), ref.size(), null)
                    : ref;
            asked.put(request.id(), request);
        }
    }

    /** Asks one source after another for what is still missing. A source that is slow to answer is not waited for alone. */
    CompletableFuture<Void> askInTurn(List<ObjectSource> sources, Executor executor) {
        List<CompletableFuture<Void>> calls = new ArrayList<>();
        for (ObjectSource source : sources) {
            List<Ref> missing = missing();
            if (missing.isEmpty()) {
                break;
            }
            // If one fails the next may do better.
            CompletableFuture<Void> call =
                    CompletableFuture.runAsync(() -> source.fetch(missing, this::accept), executor);
            calls.add(call);
            Patience.await(CompletableFuture.anyOf(complete, call), this::arrivals, BEFORE_ASKING_ANOTHER);
        }
        return CompletableFuture.allOf(calls.toArray(CompletableFuture<?>[]::new));
    }

    synchronized List<Ref> missing() {
        return asked.values().stream()
                .filter(ref -> !found.containsKey(ref.id()))
                .toList();
    }

    synchronized boolean hasFirst() {
        return asked.keySet().stream().limit(1).allMatch(found::containsKey);
    }

    /** In the order in which they were asked for. */
    synchronized List<GraphObject> found() {
        return asked.keySet().stream().map(found::get).filter(Objects::nonNull).toList();
    }

    synchronized long arrivals() {
        return arrivals;
    }

    CompletableFuture<Boolean> complete() {
        return complete;
    }

    synchronized void accept(GraphObject object) {
        ObjectId key = asked.containsKey(object.id()) ? object.id() : Kin.any(object.id());
        if (!asked.containsKey(key) || found.containsKey(key) || object.kind() == ObjectKind.STUB) {
            return;
        }
        arrivals++;
        Optional<GraphObject> whole = object.kind() != ObjectKind.FRAGMENT
                ? Optional.of(object)
                : Fragment.of(object, owner)
                        .flatMap(fragment -> join(fragments.computeIfAbsent(key, id -> new ArrayList<>()), fragment));
        whole.ifPresent(block -> {
            found.put(key, block);
            fragments.remove(key);
        });
        if (found.size() == asked.size()) {
            complete.complete(true);
        }
    }

    private static Optional<GraphObject> join(List<Fragment> earlier, Fragment last) {
        List<Fragment> others = earlier.stream().filter(last::fits).toList();
        if (earlier.stream()
                        .noneMatch(known ->
                                known.object().id().equals(last.object().id()))
                && others.size() < MAX_FRAGMENTS) {
            earlier.add(last);
        }
        return IntStream.range(0, 1 << others.size())
                .filter(choice -> Integer.bitCount(choice) == last.needed() - 1)
                .limit(MAX_TRIES)
                .mapToObj(choice -> Stream.concat(
                                Stream.of(last),
                                IntStream.range(0, others.size())
                                        .filter(at -> (choice >> at & 1) == 1)
                                        .mapToObj(others::get))
                        .toList())
                .filter(choice -> choice.stream().map(Fragment::seat).distinct().count() == choice.size())
                .flatMap(choice -> Fragment.join(choice).stream())
                .findFirst();
    }
}

package angel.maintainer;

import static org.assertj.core.api.Assertions.assertThat;

import angel.base.LocalDisk;
import angel.base.TestClock;
import angel.graph.clone.Clone;
import angel.graph.clone.Clones;
import angel.graph.clone.Coverage;
import angel.graph.clone.GraphObject;
import angel.graph.clone.ObjectKind;
import angel.graph.clone.Ref;
import angel.keys.Envelope;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.TimeUnit;
import java.util.function.Consumer;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class GatheringTest {
    @TempDir
    Path folder;

    @Test
    void oneHolderLeadsToTheOtherAndBothAreFetchedFromAtOnce() {
        ExecutorService threads = Executors.newCachedThreadPool();
        try (Network network = new Network(folder);
                Clones empty = new Clones(new LocalDisk(), folder.resolve("fresh"), new TestClock())) {
            Network.Node a = network.add("a");
            List<Network.Node> hosts = List.of(network.add("b"), network.add("c"));
            hosts.forEach(host -> a.befriend(host, 1L << 40));
            a.t.put("/f", a.t.noise(40 << 20));
            assertThat(a.sync()).isTrue();

            // Neither answers its first request for content until the other has had one too.
            List<CompletableFuture<List<?>>> firstAsked = List.of(new CompletableFuture<>(), new CompletableFuture<>());
            for (int at = 0; at < 2; at++) {
                CompletableFuture<List<?>> mine = firstAsked.get(at);
                CompletableFuture<List<?>> other = firstAsked.get(1 - at);
                hosts.get(at).manner = Manners.answering("fetch", (honest, arguments) -> {
                    @SuppressWarnings("unchecked")
                    List<Ref> refs = (List<Ref>) arguments[0];
                    @SuppressWarnings("unchecked")
                    Consumer<GraphObject> sink = (Consumer<GraphObject>) arguments[1];
                    if (refs.get(0).kind() == ObjectKind.DATA) {
                        mine.complete(refs);
                        other.orTimeout(1, TimeUnit.MINUTES).join();
                    }
                    honest.fetch(refs, sink);
                    return null;
                });
            }
            Gathering gathering = new Gathering(a.t.keys().owner(), null, a, threads);
            gathering.ask(hosts.get(0).address);
            gathering.askTheOthers();
            assertThat(gathering.holders()).hasSize(2);

            Envelope head = a.t.own().newest().orElseThrow();
            Clone fresh = empty.of(a.t.keys().owner());
            fresh.restart(head, gathering.header(head.root()).orElseThrow());
            assertThat(gathering.fill(fresh, head.root(), Coverage.OUTLINE, bytes -> {}))
                    .isTrue();
            assertThat(gathering.fill(fresh, head.root(), Coverage.WHOLE, bytes -> {}))
                    .isTrue();
            assertThat(firstAsked).allMatch(asked -> asked.isDone() && !asked.isCompletedExceptionally());
        } finally {
            threads.shutdown();
        }
    }
}

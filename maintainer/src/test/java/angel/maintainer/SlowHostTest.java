package angel.maintainer;

import static org.assertj.core.api.Assertions.assertThat;

import angel.peer.Unreachable;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.Test;

class SlowHostTest extends Friendships {
    @Test
    void aCheckStopsWaitingForAHostThatDragsItsAnswerOutAndNamesIt() {
        ExecutorService threads = Executors.newCachedThreadPool();
        network.useThreads(threads);
        pair();
        assertThat(a.sync()).isTrue();
        CompletableFuture<Object> release = new CompletableFuture<>();
        b.manner = Manners.answering("prove", (replica, arguments) -> release.join());
        Checkup checkup =
                new Checkup(a.circle, new Visits(a.circle, () -> true), new Background("Check", threads, () -> true));

        CompletableFuture<Maintainer.Findings> findings =
                CompletableFuture.supplyAsync(() -> checkup.run(/* deep= */ false, Duration.ofSeconds(2)), threads);

        assertThat(findings.orTimeout(1, TimeUnit.MINUTES).join().tooSlow())
                .contains(b.t.keys().owner());
        release.completeExceptionally(new Unreachable("gone", null));
        threads.shutdown();
    }
}

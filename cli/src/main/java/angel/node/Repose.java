package angel.node;

import java.time.Duration;
import java.util.function.Supplier;

/** Gives memory back once work has ended. Java shrinks its heap only after a full collection, for which an idle node gives no cause. */
final class Repose {
    static final Duration LOOK_EVERY = Duration.ofSeconds(15);
    /** Processor time between two looks that is more than the timers take. */
    private static final Duration WORK = Duration.ofMillis(500);

    private final Supplier<Duration> processorTime;
    private final Runnable release;

    private Duration timeAtLastLook = Duration.ZERO;
    private boolean hasWorked;

    Repose(Supplier<Duration> processorTime, Runnable release) {

        this.processorTime = processorTime;
        this.release = release;
    }

    static Repose ofThisProcess(Runnable dropCaches) {
        return new Repose(
                () -> ProcessHandle.current().info().totalCpuDuration().orElse(Duration.ZERO), () -> {
                    dropCaches.run();
                    System.gc();
                });
    }

    void tick() {
        boolean isWorking = processorTime.get().minus(timeAtLastLook).compareTo(WORK) > 0;
        if (hasWorked && !isWorking) {
            release.run();
        }
        hasWorked = isWorking;
        // After the release, which must not count as work.
        timeAtLastLook = processorTime.get();
    }
}

package angel.node;

import com.sun.management.HotSpotDiagnosticMXBean;
import java.lang.management.ManagementFactory;
import java.time.Duration;
import java.util.function.Supplier;

/** Gives memory back once work has ended. Java shrinks its heap only after a full collection, for which an idle node gives no cause. */
final class Repose {
    static final Duration LOOK_EVERY = Duration.ofSeconds(15);
    /** Processor time between two looks that is more than the timers take. */
    private static final Duration WORK = Duration.ofMillis(500);

    private static final String LEAST_FREE = "MinHeapFreeRatio";
    private static final String MOST_FREE = "MaxHeapFreeRatio";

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
                    shrinkHeap();
                });
    }

    /** The launcher has Java keep much of the heap free, which spares work many collections. For this one it keeps little. */
    private static void shrinkHeap() {
        HotSpotDiagnosticMXBean options = ManagementFactory.getPlatformMXBean(HotSpotDiagnosticMXBean.class);
        String least = options.getVMOption(LEAST_FREE).getValue();
        String most = options.getVMOption(MOST_FREE).getValue();
        // In an order in which the least never exceeds the most.
        options.setVMOption(LEAST_FREE, "0");
        options.setVMOption(MOST_FREE, "25");
        System.gc();
        options.setVMOption(MOST_FREE, most);
        options.setVMOption(LEAST_FREE, least);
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

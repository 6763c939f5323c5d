package angel.cli;

import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Supplier;

/** One line on a terminal, redrawn while long work runs. Elsewhere it shows nothing. */
final class Progress {
    private static final long EVERY_MILLIS = 500;

    private Progress() {}

    @SuppressWarnings("FutureReturnValueIgnored") // If a redraw fails, the work itself will say why.
    static <T> T during(Supplier<T> work, Supplier<String> line) {
        if (!Output.isTerminal()) {
            return work.get();
        }
        AtomicBoolean done = new AtomicBoolean();
        ScheduledExecutorService timer = Executors.newSingleThreadScheduledExecutor();
        timer.scheduleWithFixedDelay(
                () -> draw(line.get(), done, false), EVERY_MILLIS, EVERY_MILLIS, TimeUnit.MILLISECONDS);
        try {
            return work.get();
        } finally {
            timer.shutdown();
            draw("", done, true);
        }
    }

    private static synchronized void draw(String line, AtomicBoolean done, boolean last) {
        if (!done.get()) {
            done.set(last);
            Output.ERR.print("\r\033[K" + line);
            Output.ERR.flush();
        }
    }
}

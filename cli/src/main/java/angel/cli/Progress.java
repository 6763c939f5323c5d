package angel.cli;

import angel.base.Daemons;
import java.time.Duration;
import java.util.concurrent.Executors;
import java.util.concurrent.ScheduledExecutorService;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;

/** One line on a terminal, redrawn while long work runs. Elsewhere it shows nothing, unless the work waits for others. */
final class Progress {
    private static final long EVERY_MILLIS = 500;
    private static final long WITHOUT_TERMINAL_EVERY_SECONDS = 30;

    /**
     * How far the work has got.
     *
     * @param total in the unit of {@code done}, or 0 if it is not known
     */
    record Step(String text, long done, long total) {}

    private int drawn;
    private boolean ended;

    private Progress() {}

    static boolean isShown() {
        return Output.isErrorTerminal();
    }

    /** For work without a total. */
    static <T> T during(Supplier<T> work, Supplier<String> line) {
        return measuring(work, () -> new Step(line.get(), 0, 0));
    }

    /** For work whose length depends on other machines. Without a terminal the line is printed now and then, for a log. */
    @SuppressWarnings("FutureReturnValueIgnored") // If a line fails, the work itself will say why.
    static <T> T waitingForOthers(Supplier<T> work, Supplier<String> line) {
        if (isShown()) {
            return during(work, line);
        }
        Progress progress = new Progress();
        ScheduledExecutorService timer = Executors.newSingleThreadScheduledExecutor(Daemons.named("progress"));
        timer.scheduleWithFixedDelay(
                () -> progress.print(line.get()),
                WITHOUT_TERMINAL_EVERY_SECONDS,
                WITHOUT_TERMINAL_EVERY_SECONDS,
                TimeUnit.SECONDS);
        try {
            return work.get();
        } finally {
            timer.shutdown();
            progress.end();
        }
    }

    /** Adds a bar and the time left. {@code step} is called on one other thread, and only if the line is shown. */
    @SuppressWarnings("FutureReturnValueIgnored") // If a redraw fails, the work itself will say why.
    static <T> T measuring(Supplier<T> work, Supplier<Step> step) {
        if (!isShown()) {
            return work.get();
        }
        Progress progress = new Progress();
        ProgressBar bar = new ProgressBar();
        ScheduledExecutorService timer = Executors.newSingleThreadScheduledExecutor();
        timer.scheduleWithFixedDelay(
                () -> progress.draw(bar.line(step.get(), Duration.ofNanos(System.nanoTime()))),
                EVERY_MILLIS,
                EVERY_MILLIS,
                TimeUnit.MILLISECONDS);
        try {
            return work.get();
        } finally {
            timer.shutdown();
            progress.end();
        }
    }

    // Spaces wipe the line before, since not every terminal knows the code for that.
    private synchronized void draw(String line) {
        // An empty line leaves the cursor alone, so that the work can ask a question first.
        if (!ended && (drawn > 0 || !line.isEmpty())) {
            Output.ERR.print("\r" + line + " ".repeat(Math.max(0, drawn - line.length())) + "\r");
            Output.ERR.flush();
            drawn = line.length();
        }
    }

    private synchronized void print(String line) {
        if (!ended) {
            Output.ERR.println(line);
            Output.ERR.flush();
        }
    }

    private synchronized void end() {
        if (isShown()) {
            draw("");
        }
        ended = true;
    }
}

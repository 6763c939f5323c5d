package angel.cli;

import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Deque;

/** Turns the steps of one piece of work into lines, and judges the time left by its recent pace. */
final class ProgressBar {
    /** A line that wraps cannot be redrawn. */
    private static final int COLUMNS = 79;

    private static final int CELLS = 12;
    private static final Duration RECENT = Duration.ofSeconds(30);
    private static final Duration ENOUGH_TO_JUDGE = Duration.ofSeconds(2);

    private record Sample(Progress.Step step, Duration time) {}

    private final Deque<Sample> samples = new ArrayDeque<>();

    /** {@code now} counts from any fixed moment. */
    String line(Progress.Step step, Duration now) {
        remember(step, now);
        // A total can be an estimate, and one that has been passed says nothing any more.
        if (step.total() <= 0 || step.done() > step.total()) {
            return fit(step.text(), COLUMNS);
        }
        double share = (double) step.done() / step.total();
        int filled = (int) (share * CELLS);
        String bar = " [%s%s] %s%%%s"
                .formatted("#".repeat(filled), "-".repeat(CELLS - filled), (int) (share * 100), timeLeft(step, now));
        return fit(step.text(), COLUMNS - bar.length()) + bar;
    }

    private void remember(Progress.Step step, Duration now) {
        Sample last = samples.peekLast();
        if (last != null && (last.step.total() != step.total() || last.step.done() > step.done())) {
            // The next folder, or the next pass over one, has a pace of its own.
            samples.clear();
        }
        samples.removeIf(sample -> now.minus(sample.time).compareTo(RECENT) > 0);
        samples.add(new Sample(step, now));
    }

    private String timeLeft(Progress.Step step, Duration now) {
        Sample first = samples.getFirst();
        Duration span = now.minus(first.time);
        long gained = step.done() - first.step.done();
        if (span.compareTo(ENOUGH_TO_JUDGE) < 0 || gained == 0 || step.done() == step.total()) {
            return "";
        }
        long seconds = (long) Math.ceil((double) (step.total() - step.done()) * span.toMillis() / gained / 1000);
        long minutes = Math.round(seconds / 60.0);
        if (seconds < 90) {
            return ", %s s left".formatted(seconds);
        }
        return minutes < 60
                ? ", %s min left".formatted(minutes)
                : ", %s h %s min left".formatted(minutes / 60, minutes % 60);
    }

    private static String fit(String text, int columns) {
        return text.length() <= columns ? text : text.substring(0, columns - 3) + "...";
    }
}

package angel.node.simulation;

import angel.base.TestClock;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.logging.Handler;
import java.util.logging.Level;
import java.util.logging.LogRecord;
import java.util.logging.Logger;
import org.jspecify.annotations.Nullable;

/** What happened in one run, and the first promise that was broken in it. */
final class Journal {
    // Held, because the log manager forgets a logger, and its handlers, once nothing refers to it.
    private static final Logger PRODUCT = Logger.getLogger("angel");
    private static final ThreadLocal<Journal> CURRENT = new ThreadLocal<>();

    static {
        PRODUCT.setUseParentHandlers(false);
        PRODUCT.addHandler(new Handler() {
            @Override
            public void publish(LogRecord record) {
                Optional.ofNullable(CURRENT.get()).ifPresent(journal -> journal.logged(record));
            }

            @Override
            public void flush() {}

            @Override
            public void close() {}
        });
    }

    /** Ends a run. It is no exception, so that the product does not take it for a friend's failure. */
    static final class Broken extends AssertionError {
        Broken(String promise) {
            super(promise);
        }
    }

    final TestClock clock = new TestClock();
    final List<String> trace = new ArrayList<>();
    final Map<Enum<?>, Long> counts = new HashMap<>();
    private final Instant start = clock.instant();
    private @Nullable String broken;
    private String indent = "";

    /** Returns the promise that {@code run} broke, if any. */
    Optional<String> watch(Runnable run) {
        CURRENT.set(this);
        try {
            run.run();
        } catch (Broken e) {
            // It is on record.
        } catch (RuntimeException e) {
            unexpected(e);
        } finally {
            CURRENT.remove();
        }
        return Optional.ofNullable(broken);
    }

    /** Runs something in a copy of the world. Its lines are indented, and the time that it takes is given back. */
    void inCopy(Runnable run) {
        Instant before = clock.instant();
        indent += "    ";
        run.run();
        indent = indent.substring(4);
        clock.advance(Duration.between(clock.instant(), before));
    }

    private void logged(LogRecord record) {
        if (!record.getLoggerName().endsWith(".Activity")) {
            note("log: " + record.getMessage());
        }
        if (record.getThrown() != null) {
            unexpected(record.getThrown());
        } else if (record.getLevel().equals(Level.SEVERE)) {
            record("(d) an error was logged: " + record.getMessage());
        }
    }

    void unexpected(Throwable thrown) {
        record("(d) unexpected " + thrown);
        Arrays.stream(thrown.getStackTrace()).limit(16).forEach(frame -> note("    at " + frame));
    }

    void note(String line) {
        Duration elapsed = Duration.between(start, clock.instant());
        trace.add("%s%dd %ds %s".formatted(indent, elapsed.toDays(), elapsed.toSeconds() % 86_400, line));
    }

    void count(Enum<?> event) {
        counts.merge(event, 1L, Long::sum);
    }

    void count(Enum<?> event, String detail) {
        count(event);
        note(event + " " + detail);
    }

    /** Records before it throws, since a future may swallow even an error. */
    Broken fail(String promise) {
        record(promise);
        return new Broken(promise);
    }

    void endIfBroken() {
        if (broken != null) {
            throw new Broken(broken);
        }
    }

    private void record(String promise) {
        if (broken == null) {
            broken = promise;
            note("BROKEN " + promise);
        }
    }
}

package angel.base;

import static java.nio.charset.StandardCharsets.UTF_8;

import com.sun.management.ThreadMXBean;
import java.io.IOException;
import java.lang.management.ManagementFactory;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Arrays;
import java.util.List;
import java.util.SplittableRandom;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.FutureTask;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import java.util.function.Supplier;
import java.util.logging.Level;
import java.util.logging.Logger;
import java.util.stream.Stream;

/**
 * Feeds a parser mutants of valid samples. Each must end in a value or a {@link Failure}, soon and in little memory. The
 * system properties {@code fuzz.inputs} and {@code fuzz.seed} say how many, and which.
 */
public final class Fuzzer {
    private static final int INPUTS = Integer.getInteger("fuzz.inputs", 200);
    private static final long SEED = Long.getLong("fuzz.seed", 1);
    private static final long MAX_ALLOCATED_BYTES = 64 << 20;

    /** Of the thread's own processor time, so that a busy machine fails nothing. */
    private static final Duration MAX_TIME = Duration.ofSeconds(2);

    private static final ThreadMXBean THREADS = (ThreadMXBean) ManagementFactory.getThreadMXBean();

    /** What is under test. */
    public interface Parser<T> {
        void parse(T input) throws IOException;
    }

    @SuppressWarnings("ArrayRecordComponent") // Two attempts are the same only if they have the very same array.
    private record Attempt(byte[] input, long startNanos) {}

    private final String name;
    private final List<byte[]> samples;
    private Class<? extends RuntimeException> refusal = Failure.class;
    private boolean isJson;
    private int spared;
    private int inputs = INPUTS;
    private volatile Attempt attempt;

    public Fuzzer(String name, byte[]... samples) {
        this.name = name;
        this.samples = List.of(samples);
    }

    public static Fuzzer ofText(String name, String... samples) {
        return new Fuzzer(
                name, Stream.of(samples).map(text -> text.getBytes(UTF_8)).toArray(byte[][]::new));
    }

    /** Its mutants are well-formed JSON. */
    public static Fuzzer ofJson(String name, String... samples) {
        Fuzzer fuzzer = ofText(name, samples);
        fuzzer.isJson = true;
        return fuzzer;
    }

    /** For a slow parser, which gets that many times fewer inputs. */
    public Fuzzer costing(int times) {
        inputs = Math.max(1, inputs / times);
        return this;
    }

    /** Beside {@link Failure}. */
    public Fuzzer allowing(Class<? extends RuntimeException> type) {
        refusal = type;
        return this;
    }

    /** For a beginning, such as a certificate, whose damage keeps a mutant from the rest of the parser. */
    public Fuzzer sparing(int bytes) {
        spared = bytes;
        return this;
    }

    /** Holds the samples alone to the same terms, for inputs that once broke a parser. */
    public Fuzzer withoutMutants() {
        inputs = 0;
        return this;
    }

    public void runOnText(Parser<String> parser) {
        run(bytes -> parser.parse(new String(bytes, UTF_8)));
    }

    public void run(Parser<byte[]> parser) {
        // A warning for each damaged input would bury the result.
        Logger log = Logger.getLogger("angel");
        Level before = log.getLevel();
        log.setLevel(Level.SEVERE);
        try {
            watch(parser);
        } finally {
            log.setLevel(before);
        }
    }

    private void watch(Parser<byte[]> parser) {
        FutureTask<Integer> work = new FutureTask<>(() -> feed(parser));
        Thread worker = new Thread(work, "fuzzer");
        worker.setDaemon(true);
        worker.start();
        while (true) {
            try {
                System.out.printf("fuzzed %s: %d inputs, %d accepted%n", name, inputs, work.get(1, TimeUnit.SECONDS));
                return;
            } catch (TimeoutException stillAtWork) {
                Attempt now = attempt;
                if (now != null
                        && THREADS.getThreadCpuTime(worker.getId()) - now.startNanos > 5 * MAX_TIME.toNanos()
                        && now.equals(attempt)) {
                    throw fault(new AssertionError("It hangs at " + Arrays.toString(worker.getStackTrace())));
                }
            } catch (ExecutionException e) {
                throw fault(e.getCause());
            } catch (InterruptedException e) {
                throw new AssertionError(e);
            }
        }
    }

    private int feed(Parser<byte[]> parser) throws IOException {
        if (inputs == 0) {
            for (byte[] sample : samples) {
                accepts(parser, sample);
            }
            return 0;
        }
        // This shows that the samples are valid, and loads the classes before anything is measured.
        for (byte[] sample : samples) {
            parser.parse(sample.clone());
        }
        SplittableRandom random = new SplittableRandom(SEED * 31 + name.hashCode());
        Mutations mutations = new Mutations(random, samples);
        Supplier<byte[]> mutants = isJson ? new JsonMutations(random, samples)::next : () -> mutations.next(spared);
        int accepted = 0;
        for (int left = inputs; left > 0; left--) {
            accepted += accepts(parser, mutants.get()) ? 1 : 0;
        }
        return accepted;
    }

    private boolean accepts(Parser<byte[]> parser, byte[] input) throws IOException {
        Attempt now = new Attempt(input, THREADS.getCurrentThreadCpuTime());
        attempt = now;
        long before = THREADS.getCurrentThreadAllocatedBytes();
        boolean accepted = true;
        try {
            parser.parse(input.clone());
        } catch (RuntimeException e) {
            if (!(e instanceof Failure) && !refusal.isInstance(e)) {
                throw e;
            }
            accepted = false;
        }
        long allocated = THREADS.getCurrentThreadAllocatedBytes() - before;
        Duration time = Duration.ofNanos(THREADS.getCurrentThreadCpuTime() - now.startNanos);
        if (allocated > MAX_ALLOCATED_BYTES || time.compareTo(MAX_TIME) > 0) {
            throw new AssertionError("It took %s and %d bytes.".formatted(time, allocated));
        }
        return accepted;
    }

    private AssertionError fault(Throwable cause) {
        if (attempt == null) {
            return new AssertionError("A sample of %s is not valid: %s".formatted(name, cause), cause);
        }
        Path kept = Path.of("target", "fuzz-" + name.replace(' ', '-')).toAbsolutePath();
        try {
            Files.write(kept, attempt.input);
        } catch (IOException e) {
            cause.addSuppressed(e);
        }
        return new AssertionError(
                "With seed %d, the input in %s broke the parser: %s".formatted(SEED, kept, cause), cause);
    }
}

package angel.node.simulation;

import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;
import java.util.function.LongFunction;
import java.util.stream.IntStream;

/** Runs a range of seeds on all cores and sums them up. It is what {@code bench/simulate} and {@code bench/oracle} start. */
public final class Campaign {
    private final LongFunction<Outcome> simulation;
    private final List<Enum<?>> events;
    private final Map<Enum<?>, Long> occurrences = new HashMap<>();
    private final Map<Enum<?>, Long> runsWith = new HashMap<>();
    private final Set<Long> failedSeeds = new TreeSet<>();
    private long runs;
    private long calls;
    private long digest;

    private Campaign(LongFunction<Outcome> simulation, Enum<?>[] events) {
        this.simulation = simulation;
        this.events = List.of(events);
    }

    static Campaign ofCircles() {
        return new Campaign(Simulation::run, Event.values());
    }

    static Campaign ofHouseholds() {
        return new Campaign(HouseholdSimulation::run, HouseholdEvent.values());
    }

    /** Hands the seeds out in order, so that a campaign that is stopped has covered the beginning of its range. */
    void run(long first, long last, Consumer<Outcome> onFailure) {
        AtomicLong next = new AtomicLong(first);
        IntStream.range(0, Runtime.getRuntime().availableProcessors())
                .parallel()
                .forEach(core -> {
                    for (long seed = next.getAndIncrement(); seed <= last; seed = next.getAndIncrement()) {
                        Outcome outcome = simulation.apply(seed);
                        add(outcome);
                        outcome.broken().ifPresent(promise -> onFailure.accept(outcome));
                    }
                });
    }

    private synchronized void add(Outcome outcome) {
        runs++;
        calls += outcome.calls();
        digest += outcome.trace().hashCode();
        outcome.counts().forEach((event, count) -> {
            occurrences.merge(event, count, Long::sum);
            runsWith.merge(event, 1L, Long::sum);
        });
        outcome.broken().ifPresent(promise -> failedSeeds.add(outcome.seed()));
    }

    synchronized List<Enum<?>> eventsNeverMet() {
        return events.stream().filter(event -> !occurrences.containsKey(event)).toList();
    }

    synchronized Set<Long> failedSeeds() {
        return new TreeSet<>(failedSeeds);
    }

    private synchronized void print() {
        System.out.printf("%-28s %10s %8s%n", "event", "times", "in runs");
        for (Enum<?> event : events) {
            System.out.printf(
                    "%-28s %10d %8d%n",
                    event.name().toLowerCase(Locale.ROOT),
                    occurrences.getOrDefault(event, 0L),
                    runsWith.getOrDefault(event, 0L));
        }

        System.out.printf(
                "%d runs, %d failed, %d calls, digest of the traces %x%n", runs, failedSeeds.size(), calls, digest);
    }

    /** Takes {@code circles} or {@code households}, then one seed, whose trace is printed, or the first and the last of a range. */
    public static void main(String[] arguments) {
        Campaign campaign = arguments[0].equals("circles") ? ofCircles() : ofHouseholds();
        long first = Long.parseLong(arguments[1]);
        if (arguments.length == 2) {
            Outcome outcome = campaign.simulation.apply(first);
            System.out.println(outcome.report());
            System.exit(outcome.broken().isPresent() ? 1 : 0);
        }

        // Ctrl-C too gives the figures so far.
        Runtime.getRuntime().addShutdownHook(new Thread(campaign::print));
        campaign.run(
                first,
                Long.parseLong(arguments[2]),
                outcome -> System.out.printf(
                        "Seed %d: %s%n", outcome.seed(), outcome.broken().orElseThrow()));
        System.exit(campaign.failedSeeds().isEmpty() ? 0 : 1);
    }
}

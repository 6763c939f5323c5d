package angel.node.simulation;

import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.ToLongFunction;
import java.util.stream.Collectors;

/** Times erasures in a {@link Crowd}, first under crashes alone and then across a partition too. It is what {@code bench/simulate-erasure} starts. */
public final class ErasureStudy {
    private static final int MAX_ROUNDS = 720;

    /**
     * How large a study is.
     *
     * @param erasures in each of its two parts, each by another owner
     * @param spread the rounds over which they begin, which is also how long the partition lasts
     * @param versions how many the files have in the first part, in turn; in the second they have one
     */
    record Size(int nodes, int erasures, int spread, List<Integer> versions) {}

    /** {@code broken} is the promise that failed. */
    record Result(List<Trial> underCrashes, List<Trial> acrossPartition, String crowd, Optional<String> broken) {}

    private final Size size;
    private final Crowd crowd;
    private final List<Trial> underCrashes = new ArrayList<>();
    private final List<Trial> acrossPartition = new ArrayList<>();

    private ErasureStudy(Size size, long seed) {
        this.size = size;
        this.crowd = new Crowd(size.nodes, seed);
    }

    static Result run(Size size, long seed) {
        ErasureStudy study = new ErasureStudy(size, seed);
        Optional<String> broken = study.crowd.world.journal.watch(study::play);
        return new Result(study.underCrashes, study.acrossPartition, study.crowd.toString(), broken);
    }

    private void play() {
        store(underCrashes, size.versions);
        erase(underCrashes);
        store(acrossPartition, List.of(1));
        crowd.world.network.partition(crowd.shuffled().subList(0, size.nodes / 2));
        erase(acrossPartition);
    }

    private void store(List<Trial> trials, List<Integer> versions) {
        crowd.world.members.stream().flatMap(Member::machines).forEach(Machine::start);
        byte[] buffer = Trial.newBuffer();
        for (Member owner : crowd.shuffled().subList(0, size.erasures)) {
            trials.add(new Trial(crowd, owner, versions.get(trials.size() % versions.size()), buffer));
        }
        crowd.calm();
    }

    private void erase(List<Trial> trials) {
        crowd.beginChurn();
        List<Trial> due = new ArrayList<>();
        for (int round = 0; !trials.stream().allMatch(Trial::isFinal); round++) {
            if (round < size.spread) {
                due.addAll(
                        trials.subList(trials.size() * round / size.spread, trials.size() * (round + 1) / size.spread));
            } else if (round == size.spread) {
                crowd.world.network.partition(List.of());
            } else if (round == MAX_ROUNDS) {
                throw crowd.world.journal.fail("(c) not all erasures are final after %d rounds".formatted(round));
            }
            for (Trial trial : List.copyOf(due)) {
                if (trial.begin()) {
                    due.remove(trial);
                }
            }
            crowd.playRound();
            trials.forEach(Trial::observe);
        }
    }

    private static void print(String title, List<Trial> trials) {
        System.out.printf(
                "%n%s%n%8s %8s %8s %6s | %-26s | %-26s | %s%n",
                title,
                "versions",
                "erasures",
                "complete",
                "final",
                "to complete: med. mean max",
                "to final: median mean max",
                "unhindered: how many, rounds, requests");
        trials.stream()
                .collect(Collectors.groupingBy(trial -> trial.versions, TreeMap::new, Collectors.toList()))
                .forEach((versions, some) -> {
                    List<Trial> unhindered =
                            some.stream().filter(trial -> trial.wasUnhindered).toList();
                    System.out.printf(
                            "%8d %8d %8d %6d | %s | %s | %8d %8.2f %8.1f%n",
                            versions,
                            some.size(),
                            some.stream().filter(Trial::isComplete).count(),
                            some.stream().filter(Trial::isFinal).count(),
                            summary(some, trial -> trial.roundsToComplete),
                            summary(some, trial -> trial.roundsToFinal),
                            unhindered.size(),
                            mean(unhindered, trial -> trial.roundsToComplete),
                            mean(unhindered, trial -> trial.requests));
                });
    }

    private static String summary(List<Trial> trials, ToLongFunction<Trial> figure) {
        long[] sorted = trials.stream().mapToLong(figure).sorted().toArray();
        return "%8d %8.1f %8d".formatted(sorted[sorted.length / 2], mean(trials, figure), sorted[sorted.length - 1]);
    }

    static double mean(List<Trial> trials, ToLongFunction<Trial> figure) {
        return trials.stream().mapToLong(figure).average().orElse(Double.NaN);
    }

    /** Takes the number of nodes, half of which erase in each part, and a seed. */
    public static void main(String[] arguments) {
        int nodes = Integer.parseInt(arguments[0]);
        Result result = run(new Size(nodes, nodes / 2, 12, List.of(1, 2, 5, 10)), Long.parseLong(arguments[1]));
        System.out.println(result.crowd);
        print("Rounds under crashes", result.underCrashes);
        print("Rounds under crashes, across a partition", result.acrossPartition);
        result.broken.ifPresent(promise -> System.out.println("FAILED: " + promise));
        System.exit(result.broken.isPresent() ? 1 : 0);
    }
}

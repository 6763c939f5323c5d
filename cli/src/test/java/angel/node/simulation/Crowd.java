package angel.node.simulation;

import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Many real nodes, each with four friends drawn at random, so that every object has five copies. They crash and come back
 * with their disks, as in the simulation of Celeste's deletion protocol: up 99% of the time, in sessions of an hour on average.
 */
final class Crowd {
    static final int COPIES = 5;

    /** In each round every running node has one turn, in which it makes the visits that are due. */
    static final Duration ROUND = Duration.ofSeconds(5);

    private static final Duration MEAN_SESSION = Duration.ofHours(1);
    private static final double UPTIME = 0.99;

    final World world;
    private int round;
    private long turns;
    private long crashes;

    Crowd(int size, long seed) {
        world = new World(seed);
        for (int number = 0; number < size; number++) {
            world.addMember(false);
        }
        for (int rings = 0; rings < (COPIES - 1) / 2; rings++) {
            List<Member> ring = newRing();
            for (int at = 0; at < size; at++) {
                world.network.renewBudget();
                world.befriend(ring.get(at), ring.get((at + 1) % size));
            }
        }
    }

    /** All members in an order in which no neighbours are friends yet. */
    private List<Member> newRing() {
        int size = world.members.size();
        while (true) {
            List<Member> ring = shuffled();
            if (IntStream.range(0, size).noneMatch(at -> ring.get(at).friends.contains(ring.get((at + 1) % size)))) {
                return ring;
            }
        }
    }

    List<Member> shuffled() {
        List<Member> members = new ArrayList<>(world.members);
        Collections.shuffle(members, new Random(world.random.nextLong()));
        return members;
    }

    /** Starts those that are down, and lets all visit each other until nothing is new. */
    void calm() {
        machines().forEach(Machine::start);
        for (int turn = 0; turn < 3; turn++) {
            world.tick(ROUND);
        }
    }

    /** Has as many down as there are in the long run. */
    void beginChurn() {
        machines().filter(machine -> world.random.nextDouble() >= UPTIME).forEach(this::crash);
    }

    /** Exponential times have no memory, so each round is a draw of its own. */
    void playRound() {
        double crash = (double) ROUND.toMillis() / MEAN_SESSION.toMillis();
        double comeBack = crash * UPTIME / (1 - UPTIME);
        machines().forEach(machine -> {
            if (machine.isOn() && world.random.nextDouble() < crash) {
                crash(machine);
            } else if (!machine.isOn() && world.random.nextDouble() < comeBack) {
                machine.start();
            }
        });
        round++;
        turns += world.running().size();
        world.tick(ROUND);
    }

    private void crash(Machine machine) {
        crashes++;
        machine.kill();
    }

    private Stream<Machine> machines() {
        return world.members.stream().flatMap(Member::machines);
    }

    int round() {
        return round;
    }

    @Override
    public String toString() {
        return "%d nodes, %d rounds, %d crashes, up %.1f%% of the time"
                .formatted(world.members.size(), round, crashes, 100.0 * turns / round / world.members.size());
    }
}

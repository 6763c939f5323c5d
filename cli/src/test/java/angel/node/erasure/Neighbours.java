package angel.node.erasure;

import angel.base.TestClock;
import angel.node.DirectDialer;
import angel.node.Surroundings;
import angel.peer.Address;
import java.nio.file.Path;
import java.time.Duration;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;

/** Nodes in this process, with homes in a real folder. They share a clock, and call each other directly. */
public final class Neighbours implements AutoCloseable {
    public final TestClock clock = new TestClock();

    private final Path folder;
    private final SplittableRandom random = new SplittableRandom(1);
    private final Map<Address, Resident> residents = new LinkedHashMap<>();

    public Neighbours(Path folder) {
        this.folder = folder;
    }

    /** One that is neither set up nor running. */
    public Resident add(String name) {
        Address address = new Address("127.0.0.1", residents.size() + 1);
        WatchedDisk disk = new WatchedDisk();
        Surroundings around = new Surroundings(
                disk,
                clock,
                random.split(),
                (device, throttles) -> new DirectDialer(
                        device.generation(), called -> residents.get(called).node()),
                Runnable::run);
        Resident resident = new Resident(folder.resolve(name), address, disk, around);
        residents.put(address, resident);
        return resident;
    }

    /** Lets time pass, with a turn for every running node after each step. */
    public void run(int steps, Duration each) {
        for (int step = 0; step < steps; step++) {
            clock.advance(each);
            all().stream()
                    .filter(Resident::isRunning)
                    .forEach(resident -> resident.node().tick());
        }
    }

    List<Resident> all() {
        return List.copyOf(residents.values());
    }

    @Override
    public void close() {
        residents.values().forEach(Resident::stop);
    }
}

package angel.cli;

import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.io.TempDir;

/** The base of end-to-end tests: machines in a temporary folder, whose processes end with the test. */
abstract class Machines {
    @TempDir
    Path folder;

    private final List<Machine> machines = new ArrayList<>();

    Machine machine(String name) {
        Machine machine = new Machine(folder.resolve(name));
        machines.add(machine);
        return machine;
    }

    Machine serving(String name) {
        Machine machine = machine(name);
        machine.init(name);
        machine.serve();
        return machine;
    }

    @AfterEach
    void stopMachines() {
        machines.forEach(Machine::close);
    }
}

package angel.node;

import angel.base.TestClock;
import java.nio.file.Path;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.io.TempDir;

/** For tests that each need one new, running node. */
abstract class WithServedNode {
    @TempDir
    Path folder;

    ServedNode node;

    @BeforeEach
    void start() {
        node = new ServedNode(folder.resolve("home"), "laptop", new TestClock());
    }

    @AfterEach
    void stop() {
        node.close();
    }
}

package angel.cli;

import angel.formats.Fixture;
import angel.node.fixture.LaterRelease;
import java.io.IOException;
import java.nio.file.Files;
import org.junit.jupiter.api.Test;

/** Going back to an older Angel costs nothing that a newer one has stored. */
class NewerFormatIT extends Machines {
    @Test
    void commandsRefuseTheHomeAndLeaveEveryByte() throws IOException {
        Machine machine = machine("older");
        Fixture.unpack(folder.resolve("fixture"));
        Files.move(folder.resolve("fixture").resolve(Fixture.OWNER), machine.home);
        LaterRelease later = LaterRelease.rewrite(machine.home);

        machine.run("status").failedSaying("newer Angel", "update Angel");
        machine.run("serve", "--drive-port", "0", "--ui-port", "0", "--peer-listen", "127.0.0.1:0")
                .failedSaying("newer Angel", "update Angel");

        later.assertUntouched();
    }
}

package angel.cli;

import static org.assertj.core.api.Assertions.assertThat;

import angel.base.Folders;
import angel.base.LocalDisk;
import com.fasterxml.jackson.databind.JsonNode;
import java.nio.file.Path;
import java.util.Map;
import org.junit.jupiter.api.Test;

/** Rehearsing a recovery, and rescuing erased files from a disk, through the commands. */
class RecoverIT extends Machines {
    @Test
    void aTrialChangesNothingAndOnlyTheDiskUndoesAnErasure() {
        Machine old = machine("old");
        String phrase = old.init("laptop");
        old.serve();
        Machine attic = machine("attic");
        attic.init("attic");
        attic.serve("--host-only");
        old.befriend(attic);
        old.json("target", "add", "usb", folder.resolve("usb").toString());
        old.put("thesis", "three years");
        old.sync();
        Path drawer = folder.resolve("drawer");
        String disk = drawer.toString();
        new LocalDisk().rename(folder.resolve("usb"), drawer);
        Map<Path, String> before = Folders.digests(drawer);

        Machine fresh = machine("fresh");
        for (Machine rehearsing : new Machine[] {fresh, old}) {
            JsonNode trial = rehearsing
                    .runWithInput(phrase, "--json", "recover", "--dry-run", "--from", disk, "--from", attic.peers())
                    .succeeded()
                    .json();
            assertThat(trial.get("files").asLong()).isOne();
            assertThat(trial.get("revision").asLong()).isPositive();
        }
        assertThat(fresh.home).doesNotExist();
        assertThat(fresh.folder.resolve("tmp")).isEmptyDirectory();

        old.json("erase", "/", "--yes");
        assertThat(old.run("--json", "sync").json().get("readOnly").asBoolean()).isFalse();
        fresh.runWithInput(phrase, "recover", "--from", disk, "--yes").failedSaying("--only", "--accept-erasures");
        assertThat(fresh.runWithInput(phrase, "recover", "--from", disk, "--dry-run")
                        .exit())
                .isOne();

        // Through a node that runs, as a service's does.
        fresh.serve();
        fresh.runWithInput(phrase, "recover", "--from", disk).failedSaying("--only", "--accept-erasures");
        assertThat(fresh.runWithInput(phrase, "recover", "--from", disk, "--only")
                        .succeeded()
                        .err())
                .contains("Found laptop as it was", "locks the machine 'laptop' out");
        fresh.sync();
        assertThat(fresh.get("thesis")).isEqualTo("three years");
        assertThat(Folders.digests(drawer)).isEqualTo(before);
    }

    @Test
    void aTerminalIsAskedBeforeTheOldMachineIsLockedOut() {
        Machine old = machine("old");
        String phrase = old.init("laptop");
        old.serve();
        Machine attic = serving("attic");
        old.befriend(attic);
        old.put("thesis", "three years");
        old.sync();
        Machine fresh = machine("fresh");

        Machine.Run refused = fresh.runOnTerminal(phrase, "no", "recover", "--from", attic.peers());
        assertThat(refused.exit()).isOne();
        assertThat(refused.out()).contains("locks the machine 'laptop' out", "Go on?", "Nothing was changed.");
        assertThat(old.sync().get("readOnly").asBoolean()).isFalse();

        fresh.runOnTerminal(phrase, "yes", "recover", "--from", attic.peers()).succeeded();
        assertThat(old.run("--json", "sync").json().get("readOnly").asBoolean()).isTrue();
    }
}

package angel.graph.backup;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

@EnabledOnOs(OS.LINUX)
class RenameTest extends BackupFixture {
    private static final int SIZE = 200_000;

    @ParameterizedTest
    @ValueSource(
            strings = {
                "mv a z",
                "mv z0 0; mv d/e/c .",
                "mv d renamed",
                "mv d renamed; mv a renamed/e/; mv renamed/b .",
                "mkdir -p new/er; mv d/e/c new/er; rm -r d",
                "mv a t; mv z0 a; mv t z0",
                "mv z0 z1; mv a z0; : > a",
                "mv a z0",
                "mv d t; mkdir d; mv t d/d",
                "mv d/e t; rm -r d; mv t d",
                "mv a t; mkdir a; mv t a/a",
                "mv a t; mv d a; mv t d"
            })
    void whatIsRenamedIsNotStoredAgain(String script) {
        List.of("a", "z0", "d/b", "d/e/c").forEach(name -> noise(name, SIZE));
        runCleanly();
        sh(script);

        Report report = runCleanly();

        assertThat(report.bytes()).isZero();
        assertThat(report.moved()).isPositive();
        assertRestoresExactly();
    }

    @Test
    void aFileThatWasRenamedAndAddedToKeepsItsBlocks() {
        noise("log", 24 << 20);
        runCleanly();
        sh("echo more >> log; mv log log.1");

        assertThat(bytesStoredBy(this::runCleanly)).isLessThan(8 << 20);
        assertRestoresExactly();
    }

    @Test
    void aRenamedFileWhoseContentChangedUnseenIsStored() {
        sh("echo a > a; touch -d @1000 a");
        runCleanly();
        sh("c=$(stat -c %z a); while [ \"$(stat -c %z a)\" = \"$c\" ]; do echo b > a; touch -d @1000 a; done; mv a b");

        runCleanly();
        assertThat(drive.text("/b/b")).isEqualTo("b\n");
    }

    @ParameterizedTest
    @ValueSource(longs = {1, 2, 3})
    void anyShuffleEndsInAnExactCopy(long seed) {
        Random random = new Random(seed);
        sh("echo stays > stays");
        for (int round = 0; round < 10; round++) {
            StringBuilder script = new StringBuilder("set +e; exec 2>/dev/null\n");
            for (int step = 0; step < 30; step++) {
                String command = List.of(
                                "mkdir -p @",
                                "echo $$ >> @",
                                "echo $$ >> @",
                                "mv -T @ @",
                                "mv -T @ @",
                                "mv -T @ @",
                                "ln @ @",
                                "rm -r @")
                        .get(random.nextInt(8));
                while (command.contains("@")) {
                    StringBuilder path = new StringBuilder(".");
                    random.ints(1 + random.nextInt(3), 0, 3)
                            .forEach(name -> path.append('/').append(name));
                    command = command.replaceFirst("@", path.toString());
                }
                script.append('(').append(command).append(")\n");
            }
            sh(script + ":");

            runCleanly();
            assertRestoresExactly();
        }
    }

    @Test
    void aFolderThatWasMadeOnTheDriveKeepsItsNameWhenALocalOneIsRenamedToThat() {
        sh("mkdir d; echo a > d/a");
        runCleanly();
        drive.mkdir("/b/x");
        drive.put("/b/x/mine", "mine");

        sh("mv d x");
        run();

        assertThat(drive.everything()).containsOnlyKeys("/b", "/b/x", "/b/x/a", "/b/x/mine");
    }
}

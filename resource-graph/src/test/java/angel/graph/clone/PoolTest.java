package angel.graph.clone;

import static org.assertj.core.api.Assertions.assertThat;

import angel.base.LocalDisk;
import angel.keys.TokenHash;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class PoolTest {
    private final LocalDisk disk = new LocalDisk();

    @TempDir
    Path home;

    private static GraphObject block(int number, int length) {
        return new GraphObject(
                ObjectKind.DATA.begin().i64(number).raw(new byte[length]).toBytes(), new TokenHash(new byte[32]));
    }

    private static void sweepAllBut(Pool pool, GraphObject staying) {
        pool.sweep(verdicts -> {
            verdicts.keep(staying.id());
            return true;
        });
    }

    @Test
    void anIndexThatHasFallenBackToBeforeASweepDoesNotTakeZerosForAnObject() {
        // So large that the pack is not worth compacting, which would give the old index away.
        GraphObject staying = block(1, 100_000);
        GraphObject going = block(2, 100);
        Path index = home.resolve("store/index/shared.mv.db");
        try (Pool pool = new Pool(disk, home)) {
            List.of(staying, going).forEach(pool::add);
        }
        byte[] earlier = disk.readAll(index);
        try (Pool pool = new Pool(disk, home)) {
            sweepAllBut(pool, staying);
        }
        disk.replace(index, earlier);

        try (Pool pool = new Pool(disk, home)) {
            assertThat(pool.contains(going.id())).isFalse();
            assertThat(pool.read(staying.id())).isPresent();
        }
    }

    @Test
    void afterACleanStopTheIndexIsAtItsLastCommit() {
        GraphObject staying = block(0, 100_000);
        for (int life = 1; life < 20; life++) {
            try (Pool pool = new Pool(disk, home)) {
                pool.add(staying);
                // A rebuild deletes it.
                assertThat(disk.exists(home.resolve("store/index/shared.mv.db.floor")))
                        .as("life %d", life)
                        .isEqualTo(life > 1);
                for (int round = 0; round <= life % 4; round++) {
                    pool.add(block(life * 10 + round, 100));
                    pool.sync();
                    sweepAllBut(pool, staying);
                }
            }
        }
    }
}

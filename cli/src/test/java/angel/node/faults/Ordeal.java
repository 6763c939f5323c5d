package angel.node.faults;

import static org.assertj.core.api.Assertions.assertThat;

import angel.admin.ErasureStatus;
import angel.admin.Route;
import angel.base.Failure;
import angel.node.Upkeep;
import angel.node.faults.FragileDisk.Cut;
import angel.node.faults.Pair.Role;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.function.Consumer;
import java.util.function.Predicate;

/** Has one kind of work meet a fault at each of its steps on the disk, and checks what is left. */
final class Ordeal {
    private static final int SECRET_BYTES = 90_000;

    /** What a step meets instead of a loss of power. The power goes afterwards. */
    enum Fault {
        /** That step alone fails. */
        IO_ERROR,
        /** From there on nothing can grow, until the work is over. */
        FULL_DISK
    }

    private final Work work;
    private final long seed;
    private final Pair base;
    private final byte[] secretCiphertext;
    private final List<String> steps = new ArrayList<>();

    Ordeal(Work work, long seed) {
        this.work = work;
        this.seed = seed;
        base = new Pair(seed);
        FragileDisk disk = base.disks.get(Role.OWNER);
        base.write("/secret", SECRET_BYTES);
        byte[] pack = disk.readAll(disk.files().stream()
                .filter(file -> file.toString().endsWith(".pack"))
                .max(Comparator.comparingInt(file -> disk.readAll(file).length))
                .orElseThrow());
        secretCiphertext =
                Arrays.copyOfRange(pack, pack.length - SECRET_BYTES / 2, pack.length - SECRET_BYTES / 2 + 32);
        base.write("/small", 1000);
        base.write("/small", 1001);
        base.write("/large", 70_001);
        assertThat(base.sync()).isTrue();
        assertThat(base.disks.get(Role.HOST).has(secretCiphertext)).isTrue();
    }

    private Pair prepared() {
        Pair pair = new Pair(base, work.victim, Cut.ALL_KEPT, seed);
        pair.start(Role.HOST);
        pair.start(Role.OWNER);
        work.prepare(pair);
        return pair;
    }

    /** The steps that the work took when it last ran to its end. */
    List<String> steps() {
        return steps;
    }

    /** Returns the number of crashes. The syncs of {@code unsynced} files are left out. */
    int cutThePower(List<Cut> cuts, Predicate<Path> unsynced) {
        Pair pair = prepared();
        Map<Pair, String> crashes = new LinkedHashMap<>();
        SplittableRandom seeds = new SplittableRandom(seed);
        Consumer<String> crash = when ->
                cuts.forEach(cut -> crashes.put(new Pair(pair, work.victim, cut, seeds.nextLong()), cut + " " + when));
        pair.disks.get(work.victim).ignoreSyncsOf(unsynced);
        steps.clear();
        pair.disks.get(work.victim).watch((step, takesSpace) -> {
            steps.add(step);
            crash.accept("before step %d, %s".formatted(steps.size(), step));
        });
        work.steps(pair).forEach(Runnable::run);
        crash.accept("at the end");
        crashes.forEach((after, how) -> explaining(how, () -> assertRecovers(after)));
        return crashes.size();
    }

    /** Returns the number of steps that met it. */
    int meet(Fault fault) {
        int met = 0;
        for (int failing = 1; ; failing++) {
            Pair pair = prepared();
            FragileDisk disk = pair.disks.get(work.victim);
            List<String> taken = new ArrayList<>();
            int last = failing;
            disk.watch((step, takesSpace) -> {
                if ((fault == Fault.IO_ERROR || takesSpace) && taken.add(step) && taken.size() == last) {
                    disk.setFull(fault == Fault.FULL_DISK);
                    if (fault == Fault.IO_ERROR) {
                        throw new Failure("Cannot %s (Input/output error): check the disk.".formatted(step));
                    }
                }
            });
            Runnable trial = () -> {
                work.steps(pair).forEach(Ordeal::tolerate);
                disk.watch((step, takesSpace) -> {});
                disk.setFull(false);
                // A node that goes on must keep what it acknowledges from then on, too.
                tolerate(() -> pair.write("/afterwards", 70_004));
                tolerate(pair::sync);
                assertRecovers(new Pair(pair, work.victim, Cut.AT_RANDOM, seed + last));
            };
            try {
                trial.run();
            } catch (RuntimeException | AssertionError e) {
                throw explained(
                        "%s at step %d, %s".formatted(fault, last, taken.size() < last ? "none" : taken.get(last - 1)),
                        e);
            }
            if (taken.size() < failing) {
                return met;
            }
            met++;
        }
    }

    private static void tolerate(Runnable step) {
        try {
            step.run();
        } catch (Failure e) {
            // The user is told, and nothing is promised.
        }
    }

    private void explaining(String how, Runnable check) {
        try {
            check.run();
        } catch (RuntimeException | AssertionError e) {
            throw explained(how, e);
        }
    }

    private AssertionError explained(String how, Throwable cause) {
        return new AssertionError("%s with seed %d, %s: %s".formatted(work, seed, how, cause), cause);
    }

    /** First with the other node off, so that it cannot make up for anything. */
    private void assertRecovers(Pair pair) {
        if (work.victim == Role.HOST) {
            Pair ownerLost = new Pair(pair, Role.HOST, Cut.ALL_KEPT, seed);
            ownerLost.start(Role.HOST);
            assertErasedIfPromised(ownerLost, Role.HOST);
            ownerLost.loseTheOwner();
            ownerLost.recover();
            ownerLost.promises.assertKeptBy(ownerLost.tree());
        } else if (work == Work.RECOVERY) {
            pair.start(Role.HOST);
            pair.recover();
        }
        pair.start(Role.OWNER);
        pair.promises.assertKeptBy(pair.tree());
        assertErasedIfPromised(pair, Role.OWNER);

        pair.start(Role.HOST);
        pair.write("/later", 5);
        assertThat(pair.sync())
                .as(() -> pair.api(Role.OWNER).call(Route.STATUS).warnings().toString())
                .isTrue();
        assertThat(pair.api(Role.OWNER)
                        .call(Upkeep.CHECK, new Upkeep.Check(true, false))
                        .lost())
                .isEmpty();
        assertThat(pair.api(Role.OWNER).call(Route.STATUS).erasures()).allMatch(ErasureStatus::isFinal);
        pair.promises.assertKeptBy(pair.tree());
        assertErasedIfPromised(pair, Role.HOST);
    }

    private void assertErasedIfPromised(Pair pair, Role where) {
        assertThat(pair.promises.isErased(where) && pair.disks.get(where).has(secretCiphertext))
                .as("the erased file's ciphertext is at the %s", where)
                .isFalse();
    }
}

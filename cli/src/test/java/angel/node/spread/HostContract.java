package angel.node.spread;

import static org.assertj.core.api.Assertions.assertThat;

import angel.admin.Route;
import angel.admin.Status;
import angel.base.Folders;
import angel.node.Origin;
import angel.node.RecoveryTrial;
import angel.node.erasure.Ciphertext;
import angel.node.erasure.Resident;
import java.nio.file.Path;
import java.util.Collections;
import java.util.Comparator;
import java.util.Map;
import java.util.function.UnaryOperator;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** What holds for every kind of host. */
abstract class HostContract extends Circles {
    /** Gives the owner one host. */
    abstract void add();

    /** Where its files are on this machine. */
    abstract Path home();

    abstract void leave();

    abstract void comeBack();

    abstract Origin source();

    @BeforeEach
    void fill() {
        add();
        owner.createFolder("/d");
        write("/d/large", 2_500_000);
        write("/small", 30);
        owner.sync();
    }

    @Test
    void itIsEnoughForARecoveryWhichLocksTheOldMachineOut() {
        assertThat(owner.status().state()).isEqualTo(Status.State.SAFE);
        assertThat(check().damaged()).isZero();
        assertThat(owner.status().friends().get(0).lastDrill()).isNotNull();
        Resident old = owner;
        assertThat(recover(source()).lost()).isEmpty();
        write("/new", 40);
        owner.sync();
        assertThat(owner.status().state()).isEqualTo(Status.State.SAFE);

        old.start();
        assertThat(old.api().call(Route.SYNC).status().readOnly()).isTrue();
        leave();
        assertAllRead();
    }

    @Test
    void aTrialReadsEveryFileFromItAndChangesNothing() {
        Map<Path, String> before = Folders.digests(home());

        RecoveryTrial.Result trial = RecoveryTrial.run(phrase, source(), owner.surroundings());

        assertThat(trial.works()).isTrue();
        assertThat(trial.sampled()).isEqualTo(2);
        assertThat(trial.preview().revision()).isEqualTo(owner.status().revision());
        assertThat(Folders.digests(home())).isEqualTo(before);
        write("/new", 40);
        owner.sync();
        assertThat(owner.status().readOnly()).isFalse();
    }

    @Test
    void aTrialFindsDamageThere() {
        Folders.damage(largestPack(home()), bytes -> {
            bytes[bytes.length / 2] ^= 1;
            return bytes;
        });

        assertThat(RecoveryTrial.run(phrase, source(), owner.surroundings()))
                .matches(trial -> !trial.works() && trial.unreadable() == 1);
    }

    @Test
    void itAloneIsEnoughForARecoveryThatLeavesItUnchanged() {
        Map<Path, String> before = Folders.digests(packs(home()));

        assertThat(recover(new Origin.Only(source())).lost()).isEmpty();
        write("/new", 40);
        trySync();
        pass(3);

        assertAllRead();
        assertThat(Folders.digests(packs(home()))).isEqualTo(before);
    }

    @Test
    void whileItIsAwayItIsNotEmpty() {
        long stored = storedAtHosts();
        leave();
        assertThat(trySync()).isFalse();
        assertThat(owner.status().friends().get(0))
                .matches(host -> !host.reachable() && host.complete() && host.storedThere() == stored);
        write("/later", 1000);
        assertThat(trySync()).isFalse();
        assertThat(owner.status().state()).isEqualTo(Status.State.AT_RISK);

        long sent = owner.status().friends().get(0).transferred();
        comeBack();
        pass(3);
        assertThat(owner.status().state()).isEqualTo(Status.State.SAFE);
        assertThat(owner.status().friends().get(0).transferred() - sent).isLessThan(20_000);
    }

    @Test
    void itMendsTheOwnerAndIsMended() {
        UnaryOperator<byte[]> rot = bytes -> {
            bytes[bytes.length / 2] ^= 1;
            return bytes;
        };
        Folders.damage(largestPack(home()), rot);
        assertThat(check().repaired()).isEqualTo(1);
        Folders.damage(largestPack(owner.home), rot);
        assertAllRead();
        Folders.delete(largestPack(home()));
        assertThat(check()).matches(checked -> checked.lost().isEmpty() && checked.damaged() == checked.repaired());
        assertThat(recover(source()).lost()).isEmpty();
        assertAllRead();
    }

    Path largestPack(Path home) {
        return Collections.max(
                Folders.files(packs(home)),
                Comparator.comparingLong(pack -> pack.toFile().length()));
    }

    @Test
    void anErasureWaitsForItAndLeavesNothingThere() {
        Ciphertext erased = new Ciphertext().addFilesOver(300_000, owner.home);
        assertThat(erased.holders(home())).isNotEmpty();
        leave();
        owner.erase("/d/large");
        assertThat(trySync()).isFalse();
        assertThat(owner.erasures().get(0).waitingFor()).hasSize(1);

        comeBack();
        owner.sync();
        assertThat(owner.erasures().get(0).isFinal()).isTrue();
        assertThat(erased.holders(home())).isEmpty();
        assertThat(erased.holders(owner.home)).isEmpty();
        assertThat(recover(source()).files()).isEqualTo(1);
    }

    @Test
    void itKeepsFragmentsLikeAnyOther() {
        addTarget("second", disk("second"));
        addTarget("third", disk("third"));
        policy("/", "2/3");
        owner.sync();
        pass(2);
        owner.sync();
        assertThat(storedAtHosts()).isLessThan(2_500_000 * 16 / 10);
        Folders.delete(folder.resolve("second"));
        assertThat(recover(source()).lost()).isEmpty();
        assertAllRead();
    }
}

package angel.node.spread;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import angel.admin.FriendRoutes;
import angel.admin.Status;
import angel.base.LocalDisk;
import angel.node.erasure.Resident;
import java.nio.file.Path;
import java.time.Duration;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** The owner's only host ends the friendship. */
class FriendRemovalTest extends Circles {
    private Resident host;

    @BeforeEach
    void fillAHost() {
        addHosts(1);
        host = hosts.get(0);
        write("/f", 300_000);
        owner.sync();
        assertThat(owner.status().state()).isEqualTo(Status.State.SAFE);
    }

    private void remove(boolean now) {
        host.api().call(FriendRoutes.REMOVE, new FriendRoutes.Named("owner", now));
    }

    private void passDays(int days) {
        neighbours.run(days, Duration.ofDays(1));
    }

    @Test
    void theOwnerStopsCountingTheCopyAtOnceAndHearsHowLongItStays() {
        remove(false);

        assertThat(owner.status().state()).isEqualTo(Status.State.AT_RISK);
        owner.stop();
        owner.start();
        assertThat(owner.status().state()).isEqualTo(Status.State.AT_RISK);
        assertThat(owner.status().warnings().toString()).contains("keeps your copy until");
        assertThat(trySync()).isFalse();
    }

    @Test
    void anOwnerWhoWasOffIsToldLaterEvenAfterARestart() {
        owner.stop();
        remove(false);
        assertThat(host.api().call(FriendRoutes.FORMER)).singleElement().matches(former -> !former.told());
        host.stop();
        host.start();
        owner.start();

        host.node().tick();

        assertThat(owner.status().state()).isNotEqualTo(Status.State.SAFE);
        assertThat(host.api().call(FriendRoutes.FORMER)).singleElement().matches(FriendRoutes.Former::told);
    }

    @Test
    void aRecoveryOnTheLastDayBringsAllContentBeforeTheCopyGoes() {
        remove(false);
        owner.stop();
        host.stop();
        host.start();
        passDays(13);

        assertThat(recover(host.source()).lost()).isEmpty();
        passDays(2);

        assertThat(packs(host.home)).doesNotExist();
        assertThat(host.api().call(FriendRoutes.FORMER)).isEmpty();
        assertThat(owner.status().state()).isNotEqualTo(Status.State.SAFE);
        assertAllRead();
    }

    @Test
    void theKeptCopyGivesItsShareAndLeadsToTheOtherHosts() {
        addHosts(1);
        owner.set("escrow.threshold", "2");
        owner.sync();
        remove(false);
        assertThat(owner.status().state()).isNotEqualTo(Status.State.SAFE);

        recover(host.source());

        assertAllRead();
    }

    @Test
    void aRecoveryFromAnotherHostFindsTheKeptCopy() {
        addHosts(1);
        owner.set("escrow.threshold", "2");
        owner.sync();
        remove(false);
        trySync();

        recover(hosts.get(1).source());

        assertAllRead();
    }

    @Test
    void nowDeletesTheCopyAlsoAfterAnEarlierRemoval() {
        remove(false);
        assertThat(packs(host.home)).isNotEmptyDirectory();

        remove(true);

        assertThat(packs(host.home)).doesNotExist();
        assertThatThrownBy(() -> recover(host.source())).hasMessageContaining("keeps nothing for this phrase");
    }

    @Test
    void neitherAClockThatLeapsAheadNorALostListDeletesTheCopy() {
        remove(false);
        owner.stop();
        neighbours.run(1, Duration.ofDays(3650));
        pass(1);
        host.stop();
        Path list = host.home.resolve("former-friends.json");
        assertThat(list).exists();
        new LocalDisk().replace(list, new byte[] {'{'});
        host.start();
        pass(1);

        recover(host.source());
        assertAllRead();
        passDays(15);
        assertThat(packs(host.home)).doesNotExist();
    }

    @Test
    void anErasureIsNotFinalWhileTheKeptCopyHasTheFile() {
        remove(false);

        owner.erase("/f");
        trySync();

        assertThat(owner.erasures().get(0).waitingFor()).containsExactly("host0");
    }

    @Test
    void friendsAgainKeepTheCopyPastTheFourteenDays() {
        remove(false);
        owner.befriend(host);
        owner.sync();
        owner.stop();

        passDays(16);

        recover(host.source());
        assertAllRead();
    }
}

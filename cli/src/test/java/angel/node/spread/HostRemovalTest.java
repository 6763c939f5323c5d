package angel.node.spread;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import angel.admin.FriendRoutes;
import angel.node.HostRemovalRoutes;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** What depends on a host that is to be removed, and moving it first. */
class HostRemovalTest extends Circles {
    private HostRemovalRoutes.Loss preview(String name) {
        return owner.api().call(HostRemovalRoutes.PREVIEW, new HostRemovalRoutes.Host(name));
    }

    private void move(String name) {
        owner.api().call(HostRemovalRoutes.MOVE, new HostRemovalRoutes.Host(name));
    }

    private void removeForGood(int host) {
        owner.api().call(FriendRoutes.REMOVE, new FriendRoutes.Named("host" + host));
        hosts.get(host).stop();
    }

    private void spreadPhotos(String rule) {
        addHosts(3);
        owner.createFolder("/Photos");
        IntStream.range(0, 8).forEach(number -> write("/Photos/" + number, 200_000 + number));
        write("/letter", 5000);
        policy("/Photos", rule);
        owner.sync();
        pass(2);
    }

    @Test
    void theSecondOfThreeHostsOfACodeIsMissedUnlessTheDataMovesFirst() {
        spreadPhotos("2/3");
        assertThat(preview("host0").warnings()).isEmpty();
        removeForGood(0);
        owner.sync();

        assertThat(preview("host1").folders()).containsExactly("/Photos");
        assertThat(preview("host1").move()).contains("a full copy at every host");
        move("host1");
        removeForGood(1);

        assertThat(recover(hosts.get(2).source()).lost()).isEmpty();
        assertAllRead();
    }

    @Test
    void singleCopiesMoveToTheOtherHostsUnderTheSamePolicy() {
        spreadPhotos("1");
        assertThat(preview("host0").folders()).containsExactly("/Photos");

        move("host0");
        pass(1);
        removeForGood(0);

        assertThat(recover(hosts.get(2).source()).lost()).isEmpty();
        assertAllRead();
    }

    @Test
    void aMoveFailsWhileAHostThatMustTakeDataIsAway() {
        spreadPhotos("1");
        hosts.get(1).stop();

        assertThatThrownBy(() -> move("host0")).hasMessageContaining("host0 was not removed");
    }

    @Test
    void aHostThatIsBehindDoesNotStandInForOneThatIsCurrent() {
        addHosts(2);
        owner.sync();
        hosts.get(1).stop();
        pass(1);
        write("/new", 1000);
        trySync();
        assertThat(preview("host1").folders()).isEmpty();
        assertThat(preview("host0").folders()).containsExactly("/");
        assertThatThrownBy(() -> move("host0")).hasMessageContaining("first connect host1");

        hosts.get(1).start();
        move("host0");

        assertThat(preview("host0").folders()).isEmpty();
    }

    @Test
    void noMoveIsOfferedForAShareThatIsNeededOrForTheOnlyHost() {
        addHosts(1);
        write("/f", 1000);
        owner.sync();
        assertThat(preview("host0").warnings().toString()).contains("your only host");
        assertThat(preview("host0").move()).isNull();

        addHosts(1);
        owner.set("escrow.threshold", "2");
        owner.sync();
        assertThat(preview("host0").folders()).containsExactly("/");
        assertThatThrownBy(() -> move("host0")).hasMessageContaining("lower escrow.threshold");
    }
}

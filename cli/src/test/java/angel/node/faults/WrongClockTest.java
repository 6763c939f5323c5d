package angel.node.faults;

import static org.assertj.core.api.Assertions.assertThat;

import angel.admin.FriendRoutes;
import angel.admin.HistoryRoutes;
import angel.admin.Route;
import angel.node.Erasures;
import angel.node.faults.Pair.Role;
import java.time.Duration;
import java.util.function.BooleanSupplier;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** A clock may be years out, at the owner and at its host. */
class WrongClockTest {
    private static void live(Pair pair, int hours) {
        for (int hour = 0; hour < hours; hour += 6) {
            pair.pass(1, Duration.ofHours(6));
            pair.node(Role.OWNER).tickOnly("expiry");
        }
    }

    @ParameterizedTest
    @ValueSource(ints = {-10, 10})
    void noHistoryIsDroppedWhileItIsOrOnceItIsRightAgain(int years) {
        Pair pair = new Pair(1);
        live(pair, 6);
        pair.write("/f", 1000);
        pair.write("/f", 1001);
        pair.write("/secret", 500);
        pair.erase("/secret");
        pair.sync();

        pair.clock.advance(Duration.ofDays(365L * years));
        live(pair, 48);
        assertThat(pair.api(Role.OWNER).call(Route.STATUS).warnings())
                .anyMatch(warning -> warning.contains("clock is wrong"));
        pair.write("/f", 1002);
        pair.write("/f", 1003);
        pair.stop(Role.OWNER);
        pair.start(Role.OWNER);
        assertThat(pair.sync()).isTrue();
        pair.clock.advance(Duration.ofDays(-365L * years));
        live(pair, 48);
        pair.write("/f", 1004);
        assertThat(pair.sync()).isTrue();

        pair.promises.assertKeptBy(pair.tree());
        pair.loseTheOwner();
        pair.recover();
        pair.promises.assertKeptBy(pair.tree());
    }

    @Test
    void norWhenAMachineWhoseClockIsAheadRecoversAndWritesAtOnce() {
        Pair pair = new Pair(1);
        pair.write("/f", 1000);
        live(pair, 6);
        pair.write("/f", 1001);
        pair.sync();
        pair.loseTheOwner();

        pair.clock.advance(Duration.ofDays(3650));
        pair.recover();
        pair.write("/g", 10);
        live(pair, 72);

        pair.promises.assertKeptBy(pair.tree());
    }

    @Test
    void historyExpiresAfterAWriteWithTheClockAheadAlsoOnARecoveredMachine() {
        Pair pair = new Pair(1);
        pair.write("/f", 1000);
        live(pair, 6);
        pair.clock.advance(Duration.ofDays(3650));
        pair.write("/f", 1001);
        live(pair, 6);
        pair.clock.advance(Duration.ofDays(-3650));
        pair.write("/f", 1002);
        assertThat(pair.sync()).isTrue();
        pair.loseTheOwner();
        pair.recover();
        pair.write("/f", 1003);
        pair.write("/f", 1004);

        assertThat(pair.api(Role.OWNER).call(Route.STATUS).warnings()).noneMatch(text -> text.contains("clock"));
        live(pair, 10 * 24);
        assertThat(pair.api(Role.OWNER).call(HistoryRoutes.HISTORY, new HistoryRoutes.Query("/f")))
                .extracting(HistoryRoutes.Line::size)
                .containsExactly(1004L);
    }

    @Test
    void aGoodSyncWithTheClockBehindLeavesNoAlertAndAnAbsentHostStillRaisesOne() {
        Pair pair = new Pair(1);
        pair.write("/f", 1000);
        pair.sync();
        pair.clock.advance(Duration.ofDays(-3650));
        pair.write("/f", 1001);
        assertThat(pair.sync()).isTrue();
        assertThat(pair.api(Role.OWNER).call(Route.STATUS).alerts()).isEmpty();

        pair.stop(Role.HOST);
        live(pair, 9 * 24);
        assertThat(pair.api(Role.OWNER).call(Route.STATUS).alerts())
                .anyMatch(alert -> alert.message().contains("since this machine's clock went back"));
    }

    @ParameterizedTest
    @ValueSource(ints = {-3650, 10, 100})
    void aHostWhoseClockLeapsKeepsWhatItHoldsForTheLengthOfTheHold(int days) {
        Pair pair = new Pair(1);
        pair.api(Role.OWNER)
                .call(
                        FriendRoutes.SET,
                        new FriendRoutes.Change(
                                "HOST",
                                null,
                                null,
                                null,
                                null,
                                null,
                                Duration.ofDays(7).toSeconds()));
        pair.write("/secret", 500);
        pair.sync();
        pair.erase("/secret");
        pair.sync();
        BooleanSupplier isFinal =
                () -> pair.sync() && pair.api(Role.OWNER).call(Erasures.LIST)[0].isFinal();

        pair.clock.advance(Duration.ofDays(days));
        live(pair, 5 * 24);
        assertThat(isFinal.getAsBoolean()).isFalse();

        live(pair, 3 * 24);
        assertThat(isFinal.getAsBoolean()).isTrue();
    }
}

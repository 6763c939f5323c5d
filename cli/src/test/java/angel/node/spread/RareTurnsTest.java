package angel.node.spread;

import static org.assertj.core.api.Assertions.assertThat;

import angel.admin.FriendRoutes;
import angel.base.DiskFile;
import angel.node.Origin;
import angel.node.Upkeep;
import angel.node.erasure.Resident;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import org.junit.jupiter.api.Test;

/** Things that seldom happen to a circle, and must neither lose a file nor be reported as well. */
class RareTurnsTest extends Circles {
    private static final Duration TEN_YEARS = Duration.ofDays(3650);

    @Test
    void aFriendWhoHasLoweredTheQuotaToNothingIsStillAskedForWhatItHas() {
        addHosts(1);
        write("/f", 100_000);
        owner.sync();
        hosts.get(0).api().call(FriendRoutes.SET, new FriendRoutes.Change("owner", null, 0L, null, null, null, null));
        trySync();
        Path pack = owner.disk.list(packs(owner.home)).get(0);
        try (DiskFile file = owner.disk.open(pack)) {
            file.write(file.size() / 2, new byte[100]);
        }

        assertAllRead();
    }

    @Test
    void aRecoveryGoesOnIfOneOfItsAddressesDoesNotAnswer() {
        addHosts(2);
        write("/f", 1000);
        owner.sync();
        hosts.get(0).stop();

        recover(new Origin.Node(
                hosts.stream()
                        .flatMap(host -> ((Origin.Node) host.source()).addresses().stream())
                        .toList(),
                null));

        assertAllRead();
    }

    @Test
    void aCodedFileIsUnsentUntilEnoughHostsHaveTheirParts() {
        addHosts(3);
        policy("/", "2/3");
        owner.sync();
        hosts.subList(1, 3).forEach(Resident::stop);
        write("/f", 100_000);
        trySync();
        assertThat(owner.api().call(Upkeep.UNSENT).files()).isOne();

        hosts.get(1).start();
        trySync();
        assertThat(owner.api().call(Upkeep.UNSENT).files()).isZero();
    }

    @Test
    void aHostThatIsRemovedAfterTheClockWasAheadStillCountsForAnErasure() {
        addHosts(1);
        neighbours.clock.advance(TEN_YEARS);
        write("/f", 1000);
        owner.sync();
        neighbours.clock.advance(TEN_YEARS.negated());
        owner.api().call(FriendRoutes.REMOVE, new FriendRoutes.Named("host0"));

        owner.erase("/f");

        assertThat(owner.erasures().get(0).waitingFor()).containsExactly("host0");
    }

    @Test
    void erasuresAndRecoveriesShowTrueDatesAfterTheClockWasAhead() {
        addHosts(1);
        neighbours.clock.advance(TEN_YEARS);
        write("/ahead", 100);
        neighbours.clock.advance(TEN_YEARS.negated().plusHours(1));
        owner.erase("/ahead");
        owner.sync();
        Instant now = neighbours.clock.instant();

        assertThat(Instant.parse(owner.erasures().get(0).time())).isBetween(now, now.plusSeconds(1));
        assertThat(Instant.parse(recover(hosts.get(0).source()).time())).isBetween(now, now.plusSeconds(1));
    }

    @Test
    void aSplitKeyFromWhenTheClockWasAheadIsNotReplacedOverAndOver() {
        addHosts(2);
        neighbours.clock.advance(TEN_YEARS);
        owner.set("escrow.threshold", "2");
        owner.sync();
        neighbours.clock.advance(TEN_YEARS.negated());
        pass(1);
        long revision = owner.status().revision();

        pass(2);

        assertThat(owner.status().revision()).isEqualTo(revision);
    }

    @Test
    void butItIsStillReplacedEveryWeek() {
        addHosts(2);
        neighbours.clock.advance(TEN_YEARS);
        owner.set("escrow.threshold", "2");
        owner.sync();
        neighbours.clock.advance(TEN_YEARS.negated());
        pass(1);

        for (int week = 0; week < 2; week++) {
            long era = owner.tree().eras().current().number();
            neighbours.run(6, Duration.ofDays(1));
            assertThat(owner.tree().eras().current().number()).isEqualTo(era);
            neighbours.run(1, Duration.ofDays(1));
            pass(1);
            assertThat(owner.tree().eras().current().number()).isGreaterThan(era);
        }
    }
}

package angel.node.spread;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import angel.admin.ErasureStatus;
import angel.admin.FriendRoutes;
import angel.base.Folders;
import angel.base.LocalDisk;
import angel.node.PolicyRoutes;
import angel.node.Upkeep;
import angel.node.erasure.Ciphertext;
import angel.node.erasure.Resident;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.function.LongSupplier;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class SpreadTest extends Circles {
    private void coded(int hostCount) {
        addHosts(hostCount);
        policy("/", "3/5");
        owner.createFolder("/d");
        write("/large", 3_000_000);
        write("/d/medium", 50_000);
        write("/d/tiny", 20);
        owner.sync();
    }

    @Test
    void withTooFewHostsARecoveryListsWhatIsLostAndAReturningOneBringsItBack() {
        coded(5);
        write("/whole", 70_000);
        owner.createFolder("/kept");
        owner.move("/whole", "/kept/whole");
        files.put("/kept/whole", files.remove("/whole"));
        policy("/kept", "all");
        owner.sync();
        hosts.subList(0, 3).forEach(Resident::stop);
        assertThat(recover(hosts.get(4).source()).lost())
                .contains("/large", "/d/medium")
                .doesNotContain("/kept/whole");
        assertThat(owner.status().hostsCanLose()).isNull();
        assertThatThrownBy(() -> owner.api().call(Upkeep.CHECK, new Upkeep.Check(false, true)))
                .hasMessageContaining("cannot be reached");

        hosts.get(1).start();
        assertThat(check().lost()).isEmpty();
        hosts.forEach(Resident::stop);
        assertAllRead();
    }

    @Test
    void damageAtHomeAndAtHostsIsFoundAndMended() {
        coded(5);
        for (Resident node : List.of(owner, hosts.get(0), hosts.get(3))) {
            Folders.damage(Folders.files(packs(node.home)).get(0), bytes -> {
                bytes[bytes.length / 2] ^= 1;
                return bytes;
            });
        }
        assertAllRead();
        Upkeep.Checked checked = check();
        assertThat(checked.repaired()).isEqualTo(checked.damaged()).isGreaterThanOrEqualTo(2);
        assertThat(owner.status().hostsCanLose()).isEqualTo(2);

        hosts.subList(1, 3).forEach(Resident::stop);
        assertThat(recover(hosts.get(0).source()).lost()).isEmpty();
        assertAllRead();
    }

    @Test
    void aHostThatStaysAwayIsReplacedAndLetsGoOfNothingTooSoon() {
        coded(6);
        owner.set("policy.grace", "2d");
        hosts.get(0).stop();
        pass(2);
        write("/later", 900_000);
        neighbours.run(24, Duration.ofHours(1));
        assertThat(owner.status().hostsCanLose()).isEqualTo(1);
        neighbours.run(30, Duration.ofHours(1));
        assertThat(owner.status().hostsCanLose()).isEqualTo(2);

        hosts.subList(1, 3).forEach(Resident::stop);
        assertThat(recover(hosts.get(5).source()).lost()).isEmpty();
        assertAllRead();
    }

    @Test
    void withNoneToReplaceItTheStatusSaysSo() {
        coded(5);
        hosts.get(0).stop();
        neighbours.run(16, Duration.ofDays(1));
        assertThat(owner.status().hostsCanLose()).isEqualTo(1);
        assertThat(owner.status().warnings().toString()).contains("takes 5 hosts, and only 4 are left");
    }

    @Test
    void aPolicyThatCannotBeMetIsRefusedWithTheReason() {
        addHosts(3);
        write("/f", 2_000_000);
        hosts.get(2).stop();
        assertThatThrownBy(() -> policy("/", "2/3"))
                .hasMessageContaining("takes 3 hosts")
                .hasMessageContaining("without host2");
        assertThatThrownBy(() -> policy("/f", "2")).hasMessageContaining("is a file");
        assertThatThrownBy(() -> policy("/", "3/3")).hasMessageContaining("K is less than N");
        hosts.get(0)
                .api()
                .call(FriendRoutes.SET, new FriendRoutes.Change("owner", null, 500_000L, null, null, null, null));
        assertThatThrownBy(() -> policy("/", "2")).hasMessageContaining("quotas leave room for");
        assertThat(owner.api().call(PolicyRoutes.LIST))
                .extracting(PolicyRoutes.Policy::copies)
                .containsExactly("all");
    }

    @Test
    void aRuleFollowsItsFolderAndFreesSpaceOnlyOnceAllHostsHaveTheirParts() {
        addHosts(4);
        owner.createFolder("/a");
        IntStream.range(0, 20).forEach(number -> write("/a/" + number, 100_000 + number));
        owner.sync();
        policy("/a", "2");
        hosts.get(0).stop();
        owner.move("/a", "/b");
        pass(3);
        assertThat(storedAtHosts()).isGreaterThan(4 * 2_000_000);

        hosts.get(0).start();
        pass(5);
        assertThat(storedAtHosts()).isBetween(2 * 2_000_000L, 2 * 2_200_000L);
        assertThat(owner.api().call(PolicyRoutes.LIST))
                .extracting(PolicyRoutes.Policy::path)
                .containsExactly("/", "/b");
        assertThat(owner.status().hostsCanLose()).isEqualTo(1);
    }

    @Test
    void anErasureTakesTheFragmentsOfAFileOrOfOneVersion() {
        addHosts(3);
        policy("/", "2/3");
        write("/file", 400_000);
        owner.sync();
        Ciphertext file = new Ciphertext().addFilesOver(400_000, owner.home);
        write("/versions", 300_000);
        Instant first = owner.tree().lastChange();
        pass(1);
        write("/versions", 5_000);
        owner.sync();
        assertThat(file.holders(hosts.get(0).home)).isNotEmpty();

        owner.erase("/file");
        owner.eraseVersion("/versions", first.plusMillis(1));
        owner.sync();
        assertThat(owner.erasures()).hasSize(2).allMatch(ErasureStatus::isFinal);
        assertThat(file.holders(folder)).isEmpty();
        for (Resident host : hosts) {
            byte[] pack =
                    new LocalDisk().readAll(Folders.files(packs(host.home)).get(0));
            assertThat(IntStream.range(0, pack.length)
                            .filter(at -> pack[at] != 0)
                            .count())
                    .isLessThan(30_000);
        }
        assertThat(recover(hosts.get(2).source()).lost()).isEmpty();
        assertThat(owner.read("/versions")).isEqualTo(files.get("/versions"));
    }

    @Test
    void aRevisionThatHasReachedTooFewHostsGivesWayToTheOneBefore() {
        coded(5);
        owner.set("history.all", "1s");
        hosts.subList(0, 3).forEach(Resident::stop);
        owner.write("/large", Ciphertext.noise(500_000));
        trySync();
        neighbours.run(3, Duration.ofHours(1));
        owner.stop();
        hosts.subList(0, 2).forEach(Resident::start);
        assertThat(recover(hosts.get(4).source()).lost()).isEmpty();
        assertAllRead();
    }

    @ParameterizedTest
    @ValueSource(strings = {"2", "2/3"})
    void aReplacedHostThatReturnsFreesItsPartOnceTheOthersHaveShownTheirsWithTheOwnerAway(String rule) {
        addHosts(4);
        write("/f", 9_000_000);
        policy("/", rule);
        owner.set("policy.grace", "2h");
        owner.sync();
        pass(1);
        Resident returning = hosts.get(0);
        returning.stop();
        neighbours.run(5, Duration.ofHours(1));
        pass(1);
        owner.stop();
        LongSupplier held = () -> returning.status().friends().get(0).storedHere();

        hosts.get(1).stop();
        returning.start();
        pass(3);
        assertThat(held.getAsLong()).as("while one keeper is away").isGreaterThan(1_000_000);

        hosts.get(1).start();
        pass(3);
        assertThat(held.getAsLong()).isLessThan(100_000);
        returning.stop();
        hosts.get(2).stop();
        assertThat(recover(hosts.get(3).source()).lost()).isEmpty();
        assertAllRead();
    }
}

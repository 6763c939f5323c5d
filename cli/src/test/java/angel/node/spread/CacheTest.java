package angel.node.spread;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import angel.admin.FriendRoutes;
import angel.admin.Status;
import angel.base.Folders;
import angel.graph.tree.Batch;
import angel.graph.tree.Metadata;
import angel.graph.tree.TreePath;
import angel.node.TargetRoutes;
import angel.node.erasure.Ciphertext;
import angel.node.erasure.Resident;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.time.Duration;
import java.util.Arrays;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class CacheTest extends Circles {
    private static final long LIMIT = 2 << 20;

    private void fill() {
        owner.set("cache-limit", "2M");
        IntStream.range(0, 4).forEach(number -> write("/" + number, 2_000_000 + number));
        owner.sync();
    }

    private void remove(String name) {
        owner.api().call(FriendRoutes.REMOVE, new FriendRoutes.Named(name));
    }

    @Test
    void nothingIsDroppedUntilTwoHostsHaveShownIt() {
        addHosts(1);
        fill();
        assertThat(owner.status().stored()).isGreaterThan(8_000_000);
        assertThat(owner.status().warnings().toString()).contains("over its cache-limit");

        addHosts(1);
        owner.sync();
        assertAllRead();
        assertThat(owner.status())
                .matches(status -> status.stored() <= LIMIT
                        && status.partlyAtHosts()
                        && status.state() == Status.State.SAFE
                        && status.warnings().isEmpty());
        assertThat(owner.status().lifetime().copies()).isEqualTo(2);
    }

    @Test
    void aBlockThatHasRottedAtOneHostStays() {
        addHosts(2);
        write("/0", 300_000);
        write("/1", 3_000_000);
        owner.sync();
        Folders.damage(Folders.files(packs(hosts.get(0).home)).get(0), bytes -> {
            bytes[100_000] ^= 1;
            return bytes;
        });
        owner.set("cache-limit", "1M");
        owner.node().tickOnly("space");
        hosts.forEach(Resident::stop);
        assertThat(owner.status().partlyAtHosts()).isTrue();
        assertThat(owner.read("/0")).isEqualTo(files.get("/0"));
    }

    @Test
    void hostsAreAuditedAndMendedAndFilledThoughTheOwnerHasNoCopy() {
        addHosts(2);
        fill();
        Folders.damage(Folders.files(packs(hosts.get(0).home)).get(0), bytes -> {
            bytes[1_000_000] ^= 1;
            return bytes;
        });
        assertThat(check()).matches(checked -> checked.damaged() == 1 && checked.repaired() == 1);
        addHosts(1);
        policy("/", "2/3");
        owner.sync();
        pass(2);
        assertThat(storedAtHosts()).isLessThan(13_000_000);
        assertThat(owner.status().stored()).isLessThanOrEqualTo(LIMIT);
        hosts.get(1).stop();
        assertAllRead();
    }

    @Test
    void aSmallChangeToADroppedFileSendsLittle() {
        addHosts(2);
        owner.set("cache-limit", "1M");
        write("/f", 12_000_000);
        owner.sync();
        pass(1);
        long before = storedAtHosts();
        files.get("/f")[0]++;
        owner.write("/f", files.get("/f"));
        owner.sync();
        assertThat(storedAtHosts() - before).isLessThan(2 * 2_200_000);
        assertAllRead();
    }

    @Test
    void whatWouldBeLeftWithOneHostComesHomeAndTheLastHostCannotBeRemovedBefore() {
        addHosts(2);
        fill();
        remove("host0");
        owner.node().tickOnly("space");
        assertThatThrownBy(() -> remove("host1")).hasMessageContaining("on no other host");
        owner.sync();
        remove("host1");
        assertAllRead();
    }

    @Test
    void withoutALimitEverythingComesBackEvenIfTheIndexWasLost() {
        addHosts(2);
        fill();
        owner.stop();
        Folders.delete(owner.home.resolve("store/index"));
        owner.start();
        assertThat(owner.status().partlyAtHosts()).isTrue();
        owner.set("cache-limit", "off");
        owner.sync();
        hosts.forEach(Resident::stop);
        assertAllRead();
    }

    @Test
    void whatAllHostsHaveLostIsReported() {
        addHosts(2);
        fill();
        hosts.forEach(host -> Folders.damage(Folders.files(packs(host.home)).get(0), bytes -> {
            Arrays.fill(bytes, 100_000, 7_000_000, (byte) 0);
            return bytes;
        }));
        assertThat(check().lost()).contains("/0", "/1");
        assertThat(owner.status().state()).isEqualTo(Status.State.AT_RISK);
    }

    @Test
    void aRecoveryKeepsToTheLimit() {
        addHosts(2);
        fill();
        assertThat(recover(hosts.get(0).source()).lost()).isEmpty();
        owner.sync();
        assertThat(owner.status().friends()).allMatch(host -> host.verified() && host.transferred() < 100_000);
        assertAllRead();
        assertThat(Folders.bytes(packs(owner.home))).isLessThan(LIMIT + 100_000);
    }

    @Test
    void aWriterWaitsForHostsRatherThanGoFarOverTheLimit() throws IOException {
        addHosts(2);
        owner.set("cache-limit", "2M");
        long most = 0;
        for (int number = 0; number < 12; number++) {
            try (Batch batch = owner.tree().batch()) {
                batch.write(
                        TreePath.parse("/" + number),
                        new ByteArrayInputStream(Ciphertext.noise(6_000_000 + number)),
                        Metadata.NONE);
                batch.commit();
            }
            most = Math.max(most, Folders.bytes(packs(owner.home)));
        }
        assertThat(most).isLessThan(45_000_000);
    }

    @Test
    void whenOneOfTwoHostsStaysAwayThatIsARiskAndTheFilesComeHome() {
        addHosts(2);
        fill();
        hosts.get(0).stop();
        neighbours.run(8, Duration.ofDays(1));
        assertThat(owner.status().state()).isEqualTo(Status.State.AT_RISK);
        neighbours.run(9, Duration.ofDays(1));
        pass(2);
        assertThat(owner.status()).matches(status -> status.state() == Status.State.SAFE && !status.partlyAtHosts());
    }

    @Test
    void aTargetIsNotWipedWhileTheOtherCopyIsOutOfReach() {
        addHosts(1);
        addTarget("usb", disk("usb"));
        fill();
        hosts.get(0).stop();
        assertThatThrownBy(() -> owner.api().call(TargetRoutes.REMOVE, new TargetRoutes.Remove("usb", true)))
                .hasMessageContaining("on no other host");
        assertAllRead();
    }
}

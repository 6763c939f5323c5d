package angel.node.spread;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import angel.admin.ScratchStatus;
import angel.base.Decoder;
import angel.base.Encoder;
import angel.base.Folders;
import angel.keys.secret.RingKey;
import angel.node.PolicyRoutes;
import angel.node.erasure.Resident;
import angel.peer.Cell;
import angel.peer.RingRequest;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.net.InetAddress;
import java.time.Duration;
import java.time.Instant;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import java.util.stream.StreamSupport;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** Real nodes on virtual time. Another friend of the hosts' writes to their rings at random moments. */
class ScratchTest extends Circles {
    private static final long RING_BYTES = 32 << 20;
    private static final Duration STEP = Duration.ofMinutes(5);

    private final Random random = new Random(1);
    private Resident other;

    @BeforeEach
    void offerRings() {
        addHosts(3);
        other = neighbours.add("other");
        other.init();
        for (Resident host : hosts) {
            host.set("ring.size", "32M");
            host.set("ring.allowance", "10G");
            other.befriend(host);
        }
        write("/contracted", 200_000);
    }

    private void scratch(String path, Duration length) {
        owner.createFolder(path);
        owner.api().call(PolicyRoutes.POLICY, new PolicyRoutes.Request(path, null, null, length.toSeconds(), false));
    }

    private ScratchStatus status(String path) {
        return owner.status().scratch().stream()
                .filter(each -> each.path().equals(path))
                .findFirst()
                .orElseThrow();
    }

    private RingRequest.Reply ask(Resident host, RingRequest request) {
        return host.node()
                .host()
                .facing(other.node().keys().generation(), InetAddress.getLoopbackAddress())
                .ring(request);
    }

    /** The load is in cells a step, on average. */
    private void step(int load) {
        for (Resident host : hosts) {
            long count = random.doubles(10L * load).filter(draw -> draw < 0.1).count();
            ask(
                    host,
                    new RingRequest(
                            Stream.generate(() -> new Cell(new Cell.Id(random.nextLong(), 0), new byte[Cell.BYTES]))
                                    .limit(count)
                                    .toList(),
                            List.of()));
            assertThat(Folders.bytes(host.home.resolve("store/ring"))).isLessThanOrEqualTo(RING_BYTES);
        }
        neighbours.run(1, STEP);
    }

    /** How many hosts have the cells of a folder that were written first, and so go first. */
    private long holders(String path) {
        JsonNode shelf = shelves.get(path);
        RingKey key = owner.node().keys().ringKey();
        return hosts.stream()
                .filter(host -> {
                    List<Cell.Id> ids = StreamSupport.stream(
                                    shelf.get("bundles").spliterator(), false)
                            .map(bundle -> new Encoder()
                                    .text("bundle")
                                    .i64(bundle.get("version").asLong())
                                    .toBytes())
                            .map(name -> Cell.Id.read(new Decoder(
                                    key.id(name, 0, host.node().keys().owner()))))
                            .toList();
                    return ask(host, new RingRequest(List.of(), ids)).found().size() == ids.size();
                })
                .count();
    }

    private final Map<String, JsonNode> shelves = new HashMap<>();

    private void noteShelves(String... paths) throws IOException {
        JsonNode saved = new ObjectMapper()
                .readTree(owner.home.resolve("store/scratch.json").toFile());
        IntStream.range(0, paths.length)
                .forEach(at -> shelves.put(paths[at], saved.get("shelves").get(at)));
    }

    @Test
    void underAFourfoldRiseInLoadWhatIsRefreshedSurvivesAndTheRestGoesWhenPredicted() throws IOException {
        scratch("/long", Duration.ofDays(30));
        scratch("/short", STEP.multipliedBy(300));
        write("/long/a", 1_500_000);
        write("/long/b", 50);
        write("/short/c", 500_000);
        owner.sync();
        noteShelves("/long", "/short");
        assertThat(storedAtHosts()).isLessThan(3 * 250_000);

        long predicted = 0;
        Instant lastRefreshed = neighbours.clock.instant();
        int steps = 0;
        for (; holders("/short") >= 2; steps++) {
            if (status("/short").refreshed()) {
                predicted = status("/short").expectedSeconds();
                lastRefreshed = neighbours.clock.instant();
            }
            step(steps < 200 ? 2 : 8);
            assertThat(holders("/long")).as("step %d", steps).isEqualTo(3);
            assertThat(steps).isLessThan(400);
        }
        long observed =
                Duration.between(lastRefreshed, neighbours.clock.instant()).toSeconds();
        System.out.printf("Scratch lifetime: predicted %d s, observed %d s.%n", predicted, observed);
        assertThat(steps).isGreaterThan(300);
        assertThat((double) predicted / observed).isBetween(0.8, 1.2);
        IntStream.range(0, 20).forEach(more -> step(8));
        assertThat(holders("/short")).isZero();
        assertThat(check().damaged()).isZero();

        hosts.get(0).stop();
        recover(hosts.get(1).source());
        files.remove("/short/c");
        assertAllRead();
        assertThat(check().lost()).containsExactly("/short/c");
        assertThat(owner.status().warnings().toString()).contains("/short is not whole");
    }

    @Test
    void theHeadIsReadByVotingWhenAHostHasMissedItsLastVersion() {
        scratch("/s", Duration.ofDays(1));
        write("/s/first", 100_000);
        owner.sync();
        hosts.get(0).stop();
        write("/s/second", 200_001);
        trySync();
        owner.stop();
        hosts.get(0).start();
        recover(hosts.get(1).source());
        owner.sync();
        hosts.forEach(Resident::stop);
        assertAllRead();
    }

    @Test
    void aRingThatWasEmptiedIsFilledAgainAndOneThatIsTooSmallIsReported() {
        scratch("/s", Duration.ofDays(1));
        write("/s/f", 5_000_000);
        owner.sync();
        assertThat(status("/s").rings()).isEqualTo(3);
        hosts.get(0).set("ring.size", "off");
        hosts.get(0).set("ring.size", "32M");
        hosts.get(1).set("ring.size", "off");
        hosts.get(1).set("ring.size", "4M");
        pass(16);
        assertThat(status("/s").rings()).isEqualTo(2);
        assertThat(owner.status().warnings().toString())
                .contains("host1 does not have your scratch folders", "ring.size");
        recover(hosts.get(1).source());
        assertAllRead();
    }

    @Test
    void withoutARingItIsRefused() {
        hosts.forEach(host -> host.set("ring.size", "off"));
        assertThatThrownBy(() -> scratch("/s", Duration.ofDays(1))).hasMessageContaining("offers spare space");
    }

    @Test
    void whatIsMovedInLeavesItsHistoryUnderContract() {
        scratch("/s", Duration.ofMinutes(5));
        owner.move("/contracted", "/s/moved");
        owner.sync();
        neighbours.run(3, Duration.ofHours(1));
        hosts.forEach(host -> host.set("ring.size", "off"));
        recover(hosts.get(0).source());
        assertThat(owner.versions("/contracted")).containsExactly(files.get("/contracted"));
    }

    @Test
    void aWriteThatRunsOutOfCreditsGoesOnWhereItStopped() {
        scratch("/s", Duration.ofDays(9));
        hosts.forEach(host -> host.set("ring.allowance", "3M"));
        write("/s/f", 11_000_000);
        owner.sync();
        assertThat(status("/s").rings()).isZero();
        assertThat(owner.status().warnings().toString()).contains("ring.allowance");
        neighbours.run(12, Duration.ofHours(6));
        assertThat(status("/s").rings()).isEqualTo(3);
    }
}

package angel.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import angel.admin.ErasureStatus;
import angel.admin.FriendRoutes;
import angel.admin.FriendStatus;
import angel.admin.Route;
import angel.admin.Status;
import angel.node.Erasures;
import angel.node.Upkeep;
import angel.node.erasure.Ciphertext;
import angel.node.erasure.Image;
import java.io.IOException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.time.Duration;
import java.time.Instant;
import java.util.Base64;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

/** Erasure among real nodes. What is not the subject goes through the API, which saves starting a process. */
class ErasureIT extends Machines {
    private static final int BYTES = 20_000;
    private static final byte[] SECRET = Ciphertext.noise(BYTES);
    private static final byte[] NONE = {};

    private Machine owner;
    private Machine attic;
    private Machine desk;
    private String phrase;
    private Ciphertext ciphertext;

    @BeforeEach
    void pair() {
        owner = machine("owner");
        attic = machine("attic");
        desk = machine("desk");
        phrase = owner.init("owner");
        attic.init("attic");
        desk.init("desk");
        Stream.of(owner, attic, desk).parallel().forEach(Machine::serve);
        owner.befriend(attic);
        owner.befriend(desk);
        assertThat(owner.dav("PUT", "secret", SECRET).statusCode()).isEqualTo(201);
        owner.put("kept", "first");
        owner.put("kept", "second");
        sync(owner);
        ciphertext = new Ciphertext().addFilesOver(BYTES, owner.home);
    }

    @Test
    void aHostPutBackFromAnImageErasesAgainAtFirstContact() throws IOException, InterruptedException {
        Image atticBefore = Image.of(attic.home);
        Image deskBefore = Image.of(desk.home);
        assertThatTheDrivesPasswordCannotErase();

        owner.runWithInput("yes\n", "erase", "/secret").succeeded();
        sync(owner);
        assertThat(owner.admin().call(Erasures.LIST)).singleElement().matches(ErasureStatus::isFinal);
        assertThat(List.of(owner, attic, desk))
                .allSatisfy(each -> assertThat(ciphertext.holders(each.home)).isEmpty());
        assertThatReceiptsVerifyUnlessAltered();

        desk.kill();
        putBackAndAwaitErasure(attic, atticBefore);
        sync(attic);
        assertThat(owner.dav("GET", "secret", NONE).statusCode()).isEqualTo(404);
        assertThat(owner.get("kept")).isEqualTo("second");
        assertThat(ciphertext.holders(owner.home)).isEmpty();

        owner.kill();
        putBackAndAwaitErasure(desk, deskBefore);
        assertThat(ciphertext.holders(attic.home)).isEmpty();
    }

    private void putBackAndAwaitErasure(Machine host, Image image) {
        host.kill();
        image.restore(host.home);
        assertThat(ciphertext.holders(host.home)).isNotEmpty();
        host.serve();
        Machine.await(
                "it has erased the file",
                () -> ciphertext.holders(host.home.resolve("store/packs")).isEmpty());
    }

    private void assertThatTheDrivesPasswordCannotErase() throws IOException, InterruptedException {
        String request = "{\"path\": \"/secret\"}";
        HttpClient http = HttpClient.newHttpClient();
        for (String authorization : List.of(
                owner.authorization(), "Bearer " + owner.drive().get("password").asText())) {
            for (String route : List.of("erase", "erase/preview")) {
                HttpRequest post = HttpRequest.newBuilder(
                                URI.create(owner.ready().get("ui").asText() + "api/" + route))
                        .header("Authorization", authorization)
                        .POST(HttpRequest.BodyPublishers.ofString(request))
                        .build();
                assertThat(http.send(post, HttpResponse.BodyHandlers.discarding())
                                .statusCode())
                        .isEqualTo(401);
            }
            assertThat(owner.api("erasures/receipts", authorization).statusCode())
                    .isEqualTo(401);
        }
        assertThat(owner.dav("POST", "api/erase", request.getBytes(UTF_8)).statusCode())
                .isGreaterThanOrEqualTo(400);
        assertThat(owner.dav("GET", "secret", NONE).body()).isEqualTo(SECRET);
        assertThat(owner.admin().call(Erasures.LIST)).isEmpty();
    }

    private void assertThatReceiptsVerifyUnlessAltered() {
        Machine.Run export = owner.run("erasure", "export").succeeded();
        assertThat(export.out()).doesNotContain("secret");
        Machine stranger = machine("stranger");
        assertThat(stranger.runWithInput(export.out(), "erasure", "verify", "-")
                        .succeeded()
                        .out())
                .contains(
                        attic.admin().call(Route.STATUS).owner(),
                        desk.admin().call(Route.STATUS).owner());

        String receipt = export.json().findValue("receipt").asText();
        byte[] altered = Base64.getDecoder().decode(receipt);
        altered[altered.length - 65] ^= 1;
        stranger.runWithInput(
                        export.out().replace(receipt, Base64.getEncoder().encodeToString(altered)),
                        "erasure",
                        "verify",
                        "-")
                .failedSaying("has been altered");
    }

    @Test
    void underAHoldANodeThatErasesEverythingDestroysNothing() {
        long hold = Duration.ofDays(7).toSeconds();
        owner.admin().call(FriendRoutes.SET, new FriendRoutes.Change("attic", null, null, null, null, null, hold));
        sync(owner);
        Instant before = Instant.now();

        owner.admin().call(Erasures.ERASE, new Erasures.Request("/", null, null));
        assertThat(sync(owner).files()).isZero();
        ErasureStatus erasure = owner.admin().call(Erasures.LIST)[0];
        assertThat(erasure.waitingFor()).containsExactly("attic");
        assertThat(Instant.parse(erasure.finalAt())).isAfter(before.plusSeconds(hold));
        assertThat(ciphertext.holders(desk.home.resolve("store/packs"))).isEmpty();

        Machine fresh = machine("fresh");
        fresh.runWithInput(phrase, "recover", "--from", attic.peers(), "--before", before.toString())
                .succeeded();
        fresh.serve();
        assertThat(fresh.dav("GET", "secret", NONE).body()).isEqualTo(SECRET);
        assertThat(fresh.get("kept")).isEqualTo("second");
        assertThat(sync(fresh).friends()).hasSize(2).allMatch(FriendStatus::complete);
        assertThat(ciphertext.holders(desk.home.resolve("store/packs"))).isNotEmpty();
        Upkeep.Checked checked = fresh.admin().call(Upkeep.CHECK, new Upkeep.Check(true, false));
        assertThat(checked.damaged()).isZero();
        assertThat(List.of(checked.lost(), checked.lostHistory(), checked.unchecked()))
                .allMatch(List::isEmpty);

        assertThat(owner.admin().call(Route.SYNC).status().readOnly()).isTrue();
        assertThat(owner.dav("PUT", "more", new byte[1]).statusCode()).isEqualTo(403);
        assertThat(sync(fresh).files()).isEqualTo(2);

        assertThatARemovedFriendStaysOnRecord(fresh);
    }

    private void assertThatARemovedFriendStaysOnRecord(Machine node) {
        desk.kill();
        String id = node.admin()
                .call(Erasures.ERASE, new Erasures.Request("/secret", null, null))
                .id();
        node.admin().call(FriendRoutes.REMOVE, new FriendRoutes.Named("desk"));

        assertThat(sync(node).erasures()).singleElement().satisfies(erasure -> {
            assertThat(erasure.id()).isEqualTo(id);
            assertThat(erasure.removed()).containsExactly("desk");
            assertThat(erasure.finalAt()).isNull();
            assertThat(StatusText.of(erasure)).contains("desk (removed, never answered)");
        });
    }

    private static Status sync(Machine machine) {
        Route.Synced synced = machine.admin().call(Route.SYNC);
        assertThat(synced.done()).as("%s", synced).isTrue();
        return synced.status();
    }
}

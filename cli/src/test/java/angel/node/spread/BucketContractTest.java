package angel.node.spread;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import angel.admin.Json;
import angel.base.Folders;
import angel.base.LocalDisk;
import angel.node.Origin;
import angel.node.TargetRoutes;
import angel.targets.Site;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class BucketContractTest extends HostContract {
    private static final AtomicInteger BUCKETS = new AtomicInteger();
    private static S3Server server;

    private final String bucket = "bucket" + BUCKETS.incrementAndGet();
    private S3Front front;

    @BeforeAll
    static void startServer(@TempDir Path shared) throws IOException {
        server = new S3Server(shared);
    }

    @AfterAll
    static void stopServer() {
        Optional.ofNullable(server).ifPresent(S3Server::close);
    }

    @AfterEach
    void stopFront() {
        front.close();
    }

    private Site site(String place, String secret) {
        return new Site(place, new Site.Login(front.endpoint(), null, S3Server.ACCESS_KEY, secret));
    }

    private Site site() {
        return site("s3://" + bucket + "/my/angel", S3Server.SECRET_KEY);
    }

    @Override
    void add() {
        try {
            front = new S3Front(server.port);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        new LocalDisk().createFolders(server.buckets.resolve(bucket));
        addTarget("cloud", site());
    }

    @Override
    Path home() {
        return server.buckets.resolve(bucket + "/my/angel");
    }

    @Override
    void leave() {
        front.away = true;
    }

    @Override
    void comeBack() {
        front.away = false;
    }

    @Override
    Origin source() {
        return new Origin.Target(site());
    }

    @Test
    void anErasureIsNotFinalWhileTheBucketKeepsOldVersions() {
        front.oldVersion = "my/angel/store/packs/x/00000002.pack";
        owner.erase("/d/large");
        owner.sync();
        assertThat(owner.erasures().get(0).waitingFor()).containsExactly("cloud");
        assertThat(owner.status().warnings().toString()).contains("not final at cloud", "keeps old versions");

        front.oldVersion = "";
        owner.sync();
        assertThat(owner.erasures().get(0).isFinal()).isTrue();
        assertThat(owner.status().warnings()).isEmpty();
    }

    @Test
    void failedRequestsAreRepeatedAndSmallPacksAreMerged() {
        for (int revision = 0; revision < 9; revision++) {
            write("/" + revision, 100 + revision);
            owner.sync();
        }
        assertThat(front.requests.stream()
                        .filter(request -> request.matches("PUT .*pack"))
                        .toList())
                .hasSizeGreaterThan(20)
                .hasSizeLessThan(45);
        assertThat(Folders.files(packs(home()))).hasSizeLessThan(17);
        assertThat(front.requests).anyMatch(request -> request.contains("continuation-token"));

        front.failEvery = 7;
        write("/last", 200);
        owner.sync();
        front.failEvery = 0;
        assertThat(recover(source()).lost()).isEmpty();
        assertAllRead();
    }

    @Test
    void theKeysAreInNoFileAndNoMessage() {
        assertThatThrownBy(() -> addTarget("x", site("s3://" + bucket + "/other", "wrong-secret")))
                .hasMessageContaining("check the keys")
                .hasMessageNotContaining("wrong-secret");
        assertThatThrownBy(() -> addTarget("x", site("s3://missing/x", S3Server.SECRET_KEY)))
                .hasMessageContaining("that the bucket exists");
        assertThatThrownBy(() -> addTarget("x", site("s3://key:secret@bucket/x", S3Server.SECRET_KEY)))
                .hasMessageNotContaining("secret@");
        assertThat(Json.format(owner.api().call(TargetRoutes.LIST)))
                .contains(bucket)
                .doesNotContain("for-tests");
        assertThat(Folders.holding(folder, "for-tests".getBytes(UTF_8))).isEmpty();
        assertThat(Folders.holding(home(), "for-tests".getBytes(UTF_8))).isEmpty();
    }

    @Test
    void keysThatOnlyReadAreEnoughToRecoverAndNothingPassesForStored() {
        front.readOnly = true;
        assertThat(recover(source()).lost()).isEmpty();
        write("/new", 50);
        assertThat(trySync()).isFalse();
        leave();
        assertAllRead();
    }

    @Test
    void oneThatWasWipedButKeepsOldVersionsStaysOnRecord() {
        front.oldVersion = "my/angel/keys/escrow/x";
        assertThat(owner.api()
                        .call(TargetRoutes.REMOVE, new TargetRoutes.Remove("cloud", true))
                        .trouble())
                .contains("old versions");
        owner.erase("/small");
        assertThat(owner.erasures().get(0).removed()).containsExactly("cloud");
    }
}

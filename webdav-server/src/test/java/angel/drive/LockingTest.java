package angel.drive;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.time.Duration;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class LockingTest extends DriveTest {
    private static final String FILE = "/folder/file";

    @BeforeEach
    void writeFiles() throws IOException {
        givenFolder("/folder");
        givenFile(FILE, "old");
        givenFile("/other", "other");
    }

    @Test
    void lockKeepsOutEveryChangeThatLacksItsToken() throws IOException {
        String token = tokenOf(lock(FILE, "exclusive"));

        assertThat(List.of(
                        put(FILE, "new"),
                        proppatch(FILE, set("<t:a/>")),
                        lock(FILE, "shared"),
                        lock("/folder", "exclusive"),
                        send("DELETE", FILE),
                        send("DELETE", "/folder"),
                        send("MOVE", FILE, "Destination: /moved"),
                        send("MOVE", "/folder", "Destination: /moved"),
                        send("MOVE", "/other", "Destination: " + FILE),
                        send("COPY", "/other", "Destination: /folder")))
                .extracting(Answer::status)
                .containsOnly(423);
        assertThat(contentOf(FILE)).isEqualTo("old");
        assertThat(put(FILE, "new", presenting(token)).status()).isEqualTo(204);
    }

    @Test
    void lockOnAnUnusedPathCreatesAnEmptyFileThatOutlivesIt() throws IOException {
        Answer locked = lock("/new", "exclusive", "If-None-Match: *");

        assertThat(locked.status()).isEqualTo(201);
        assertThat("<" + locked.davTexts("locktoken").get(0) + ">").isEqualTo(tokenOf(locked));
        assertThat(send("UNLOCK", "/new", "Lock-Token: " + tokenOf(locked)).status())
                .isEqualTo(204);
        assertThat(contentOf("/new")).isEmpty();
    }

    @Test
    void refusedLockLeavesNoLockBehind() throws IOException {
        assertThat(lock("/missing/file", "exclusive").status()).isEqualTo(409);
        assertThat(lock(FILE, "exclusive", "If-None-Match: *").status()).isEqualTo(412);

        givenFolder("/missing");
        assertThat(put("/missing/file", "new").status()).isEqualTo(201);
        assertThat(put(FILE, "new").status()).isEqualTo(204);
    }

    @Test
    void anyHolderOfASharedLockMayWrite() throws IOException {
        String first = tokenOf(lock(FILE, "shared"));
        String second = tokenOf(lock("/folder", "shared"));

        assertThat(lock(FILE, "exclusive").status()).isEqualTo(423);
        assertThat(put(FILE, "nobody").status()).isEqualTo(423);
        assertThat(put(FILE, "first", presenting(first)).status()).isEqualTo(204);
        assertThat(put(FILE, "second", presenting(second)).status()).isEqualTo(204);
        assertThat(send("PROPFIND", FILE).davTexts("lockroot")).containsExactly(FILE, "/folder");
    }

    @Test
    void deepLockCoversPresentAndFutureMembers() throws IOException {
        String token = tokenOf(lock("/folder", "exclusive", "Depth: infinity"));

        assertThat(put(FILE, "new").status()).isEqualTo(423);
        assertThat(send("MKCOL", "/folder/new").status()).isEqualTo(423);
        assertThat(send("MKCOL", "/folder").status()).isEqualTo(405);
        assertThat(send("MKCOL", "/folder/new", presenting(token)).status()).isEqualTo(201);
        assertThat(put("/folder/new/file", "new").status()).isEqualTo(423);
        assertThat(put("/folder2", "beside").status()).isEqualTo(201);
    }

    @Test
    void shallowLockProtectsOnlyTheListOfMembers() throws IOException {
        String token = tokenOf(lock("/folder", "exclusive", "Depth: 0"));

        assertThat(put(FILE, "new").status()).isEqualTo(204);
        assertThat(put("/folder/new", "new").status()).isEqualTo(423);
        assertThat(lock("/folder/new", "exclusive").status()).isEqualTo(423);
        assertThat(send("DELETE", FILE).status()).isEqualTo(423);
        assertThat(put("/folder/new", "new", "If: </folder/> (" + token + ")").status())
                .isEqualTo(201);
    }

    @ParameterizedTest
    @ValueSource(strings = {"DELETE", "MOVE"})
    void lockEndsWhenItsFileLeaves(String method) throws IOException {
        String token = tokenOf(lock(FILE, "exclusive"));

        assertThat(send(method, FILE, presenting(token), "Destination: /moved").status())
                .isIn(201, 204);

        assertThat(put(FILE, "new").status()).isEqualTo(201);
        assertThat(put("/moved", "new").status()).isIn(201, 204);
    }

    @Test
    void editorKeepsItsLockWhenItMovesANewFileOverTheLockedOne() throws IOException {
        String token = tokenOf(lock(FILE, "exclusive"));

        assertThat(send("MOVE", "/other", "Destination: " + FILE, "If: <" + FILE + "> (" + token + ")")
                        .status())
                .isEqualTo(204);

        assertThat(put(FILE, "intruder").status()).isEqualTo(423);
        assertThat(send("UNLOCK", FILE, "Lock-Token: " + token).status()).isEqualTo(204);
    }

    @Test
    void tokenWorksOnlyWhereItsLockIs() throws IOException {
        String token = tokenOf(lock("/other", "exclusive"));
        lock(FILE, "exclusive");

        assertThat(put(FILE, "new", presenting(token)).status()).isEqualTo(412);
        assertThat(put(FILE, "new", "If: </other> (" + token + ")").status()).isEqualTo(423);
        assertThat(send("UNLOCK", FILE, "Lock-Token: " + token).status()).isEqualTo(409);
        assertThat(send("LOCK", FILE, presenting(token)).status()).isEqualTo(412);
    }

    @Test
    void lockExpiresUnlessRefreshed() throws IOException {
        String token = tokenOf(lock(FILE, "exclusive", "Timeout: Second-600"));

        store.clock().advance(Duration.ofSeconds(599));
        assertThat(send("LOCK", FILE, presenting(token), "Timeout: Second-600").status())
                .isEqualTo(200);
        store.clock().advance(Duration.ofSeconds(599));
        assertThat(put(FILE, "new").status()).isEqualTo(423);
        store.clock().advance(Duration.ofSeconds(1));

        assertThat(put(FILE, "new", presenting(token)).status()).isEqualTo(412);
        assertThat(put(FILE, "new").status()).isEqualTo(204);
    }

    @ParameterizedTest
    @CsvSource({
        "Second-600, 600",
        "Second-1, 180",
        "Second-4100000000, 3600",
        "'Infinite, Second-600', 3600",
        "junk, 3600"
    })
    void timeoutIsBroughtWithinTheLimits(String asked, int granted) throws IOException {
        assertThat(lock(FILE, "exclusive", "Timeout: " + asked).davTexts("timeout"))
                .containsExactly("Second-" + granted);
    }

    @Test
    void uploadMayOutlastTheLockThatItBeganWith() throws IOException {
        String token = tokenOf(lock(FILE, "exclusive"));

        try (Connection upload = beginUpload(FILE, 3, presenting(token))) {
            store.clock().advance(Limits.LONGEST_LOCK.multipliedBy(2));
            upload.send("new");

            assertThat(upload.answer().status()).isEqualTo(204);
        }
    }

    @Test
    void noLockIsGrantedOverAnUploadUnderWay() throws IOException {
        try (Connection upload = beginUpload(FILE, 3)) {
            assertThat(lock(FILE, "exclusive").status()).isEqualTo(423);
            assertThat(lock("/other", "exclusive").status()).isEqualTo(200);
            upload.send("new");
            assertThat(upload.answer().status()).isEqualTo(204);
        }

        assertThat(lock(FILE, "exclusive").status()).isEqualTo(200);
    }

    @Test
    void ownerComesBackAsItWasSentUpToALimit() throws IOException {
        String tooLong = lockInfo("exclusive", "x".repeat(Limits.LOCK_OWNER_CHARS));

        assertThat(sendBody("LOCK", FILE, tooLong).status()).isEqualTo(413);
        sendBody("LOCK", FILE, lockInfo("exclusive", "<href>A &amp; &lt;B&gt;</href>"));
        assertThat(send("PROPFIND", FILE).davTexts("owner")).containsExactly("A & <B>");
    }

    @Test
    void locksBeyondTheLimitAreRefusedUntilSomeExpire() throws IOException {
        String body = lockInfo("shared", "many");
        try (Connection connection = connect()) {
            for (int i = 0; i < Limits.LOCKS; i++) {
                connection.begin("LOCK", FILE, "Content-Length: " + body.length());
                connection.send(body);
                assertThat(connection.answer().status()).isEqualTo(200);
            }
        }

        assertThat(lock("/other", "exclusive").status()).isEqualTo(503);
        store.clock().advance(Limits.LONGEST_LOCK);
        assertThat(lock("/other", "exclusive").status()).isEqualTo(200);
    }

    private static String tokenOf(Answer locked) {
        assertThat(locked.status()).isIn(200, 201);
        return locked.header("Lock-Token");
    }

    private static String presenting(String token) {
        return "If: (" + token + ")";
    }
}

package angel.drive;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.util.List;
import java.util.SplittableRandom;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

class DigestTest extends DriveTest {
    private DigestCredentials credentials;

    @BeforeEach
    void takeChallenge() throws IOException {
        givenFile("/file", "content");
        credentials = DigestCredentials.answering(anonymously("GET", "/"), USER, PASSWORD);
    }

    @Test
    void curlSignsIn() throws Exception {
        givenFile("/a%20b,c", "odd");

        assertThat(run("curl", "-fsS", "--digest", "-u", "LAPTOP\\" + USER + ":" + PASSWORD, url() + "a%20b,c?q"))
                .isEqualTo("odd");
    }

    @Test
    void requestsMayOvertakeOneAnotherButNoneCanBeReplayed() throws IOException {
        assertThat(List.of(get(3), get(1), get(2))).extracting(Answer::status).containsOnly(200);
        for (int count = 0; count <= 3; count++) {
            assertStale(get(count));
        }
    }

    @Test
    void countTooOldToBeRememberedCannotBeReplayedEither() throws IOException {
        for (int count = 1; count <= Limits.NONCE_COUNTS + 2; count++) {
            assertThat(get(count).status()).isEqualTo(200);
        }
        assertStale(get(1));
    }

    @Test
    void nonceThatTheDriveNeverIssuedIsRefused() throws IOException {
        credentials = new DigestCredentials(USER, PASSWORD, "made-up");

        assertStale(get(1));
    }

    @Test
    void expiredNonceIsReplacedByOneThatWorks() throws IOException {
        store.clock().advance(Limits.NONCE_LIFE);

        Answer expired = get(1);
        credentials = DigestCredentials.answering(expired, USER, PASSWORD);

        assertStale(expired);
        assertThat(get(1).status()).isEqualTo(200);
    }

    @Test
    void failedSignInsDoNotPushOutANonceInUse() {
        var nonces = new Nonces(store.clock(), new RandomIds(new SplittableRandom(1)));
        String inUse = nonces.issue();
        assertThat(nonces.spend(inUse, 1)).isTrue();

        for (int failure = 0; failure <= Limits.NONCES; failure++) {
            nonces.issue();
        }

        assertThat(nonces.spend(inUse, 2)).isTrue();
    }

    @Test
    void idleNoncesAreForgottenBeforeOneInUse() {
        var nonces = new Nonces(store.clock(), new RandomIds(new SplittableRandom(1)));
        String busy = nonces.issue();
        String idle = nonces.issue();

        for (int count = 1; count <= Limits.NONCES; count++) {
            nonces.issue();
            assertThat(nonces.spend(busy, count)).isTrue();
        }
        assertThat(nonces.spend(idle, 1)).isFalse();
    }

    @Test
    void credentialsServeOneMethodAndOnePath() throws IOException {
        assertThat(List.of(
                        anonymously("DELETE", "/file", credentials.header("GET", "/file", 1)),
                        anonymously("DELETE", "/file", credentials.header("DELETE", "/other", 2)),
                        anonymously("DELETE", "/file", credentials.header("DELETE", "/%", 3))))
                .extracting(Answer::status)
                .containsOnly(401);
        assertThat(anonymously("GET", "/file", credentials.header("GET", url() + "%66ile", 4))
                        .text())
                .isEqualTo("content");
    }

    @Test
    void wrongNameOrPasswordIsNotMerelyStale() throws IOException {
        for (DigestCredentials wrong : List.of(
                new DigestCredentials(USER, "wrong", credentials.nonce()),
                new DigestCredentials("other", PASSWORD, credentials.nonce()))) {
            Answer answer = anonymously("GET", "/file", wrong.header("GET", "/file", 1));

            assertThat(answer.status()).isEqualTo(401);
            assertThat(answer.header("WWW-Authenticate")).doesNotContain("stale");
        }
        assertThat(get(1).status()).isEqualTo(200);
    }

    @Test
    void domainIsHashedWithTheNameWhetherOrNotItsBackslashIsEscaped() throws IOException {
        var domain = new DigestCredentials("LAPTOP\\" + USER, PASSWORD, credentials.nonce());

        assertThat(List.of(
                        anonymously("GET", "/file", domain.header("GET", "/file", 1)),
                        anonymously(
                                "GET", "/file", domain.header("GET", "/file", 2).replace("\\", "\\\\"))))
                .extracting(Answer::status)
                .containsOnly(200);
    }

    @Test
    void malformedCredentialsAreChallenged() throws IOException {
        for (String text : List.of("", "=", "username=\"", "a=\"" + "\\x".repeat(30_000), " ,".repeat(30_000))) {
            assertThat(anonymously("GET", "/file", "Authorization: Digest " + text)
                            .status())
                    .isEqualTo(401);
        }
    }

    private Answer get(int count) throws IOException {
        return anonymously("GET", "/file", credentials.header("GET", "/file", count));
    }

    private static void assertStale(Answer answer) {
        assertThat(answer.status()).isEqualTo(401);
        assertThat(answer.header("WWW-Authenticate")).contains("stale=true");
    }
}

package angel.drive;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.util.List;
import java.util.Locale;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class SignInTest extends DriveTest {
    @ParameterizedTest
    @ValueSource(
            strings = {
                "OPTIONS",
                "GET",
                "PUT",
                "DELETE",
                "MKCOL",
                "COPY",
                "MOVE",
                "PROPFIND",
                "PROPPATCH",
                "LOCK",
                "UNLOCK",
                "POST",
                "BREW"
            })
    void strangerGetsTheSameChallengeWhetherOrNotTheFileExists(String method) throws IOException {
        givenFile("/there", "content");

        Answer there = anonymously(method, "/there");
        Answer missing = anonymously(method, "/missing");

        assertThat(List.of(there.status(), missing.status())).containsOnly(401);
        assertThat(there.header("WWW-Authenticate")
                        .lines()
                        .map(challenge -> challenge.split(",", 2)[0]))
                .containsExactly("Digest realm=\"Angel\"", "Basic realm=\"Angel\"");
        assertThat(there.text()).isEqualTo(missing.text());
        assertThat(membersOf("/")).containsExactly("/there");
        assertThat(contentOf("/there")).isEqualTo("content");
    }

    @Test
    void wrongOrUnreadableCredentialsAreChallenged() throws IOException {
        for (String header : List.of(
                basic(USER, ""),
                basic(USER, PASSWORD + "x"),
                basic(USER, PASSWORD.substring(1)),
                basic("other", PASSWORD),
                "Authorization: Basic !!!",
                "Authorization: Basic YW5nZWw=",
                "Authorization: Bearer",
                "Authorization: Digest username=\"angel\", realm=\"Angel\", nonce=\"n\", uri=\"/\", response=\"0\"")) {
            assertThat(anonymously("GET", "/", header).status()).as(header).isEqualTo(401);
        }
    }

    @Test
    void windowsMayPutADomainBeforeTheName() throws IOException {
        assertThat(anonymously("GET", "/", basic("LAPTOP\\" + USER, PASSWORD)).status())
                .isEqualTo(200);
    }

    @Test
    void eachRequestOnAConnectionIsJudgedByItsOwnCredentials() throws IOException {
        try (Connection connection = connect()) {
            for (int i = 0; i < 3; i++) {
                connection.begin("OPTIONS", "/");
                assertThat(connection.answer().status()).isEqualTo(200);
            }
            connection.beginAnonymously("OPTIONS", "/", basic(USER, PASSWORD).toLowerCase(Locale.ROOT));
            assertThat(connection.answer().status()).isEqualTo(401);
            connection.beginAnonymously("OPTIONS", "/");
            assertThat(connection.answer().status()).isEqualTo(401);
        }
    }
}

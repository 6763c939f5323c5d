package angel.drive;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class RearrangingTest extends DriveTest {
    @BeforeEach
    void writeFiles() throws IOException {
        givenFolder("/a");
        givenFolder("/a/b/");
        givenFile("/a/b/file", "deep");
        givenFile("/other", "other");
    }

    @ParameterizedTest
    @CsvSource({"/a/b, /a/b/", "/a/b, /a", "/a/b/file, /a/b", "/a, /a/b/c", "/a, /a/b", "/a, /", "/, /c"})
    void transferOntoItselfAnAncestorOrADescendantHarmsNothing(String from, String to) throws IOException {
        for (String method : List.of("MOVE", "COPY")) {
            assertThat(send(method, from, "Destination: " + to, "Overwrite: T").status())
                    .as(method)
                    .isEqualTo(403);
        }
        assertThat(contentOf("/a/b/file")).isEqualTo("deep");
    }

    @ParameterizedTest
    @ValueSource(strings = {"MOVE", "COPY"})
    void overwritingIsTheDefault(String method) throws IOException {
        assertThat(send(method, "/other", "Destination: /a/b/file", "Overwrite: F")
                        .status())
                .isEqualTo(412);
        assertThat(send(method, "/other", "Destination: /a/b/file", "Overwrite: no")
                        .status())
                .isEqualTo(400);
        assertThat(contentOf("/a/b/file")).isEqualTo("deep");

        assertThat(send(method, "/other", "Destination: /a/b/file", "Depth: infinity")
                        .status())
                .isEqualTo(204);
        assertThat(contentOf("/a/b/file")).isEqualTo("other");
    }

    @ParameterizedTest
    @ValueSource(strings = {"MOVE", "COPY"})
    void failedOverwriteKeepsTheTarget(String method) throws IOException {
        assertThat(send(method, "/missing", "Destination: /other").status()).isEqualTo(404);
        store.disk().setFull(true);
        assertThat(send(method, "/a/b/file", "Destination: /other").status()).isEqualTo(507);
        store.disk().setFull(false);

        assertThat(contentOf("/other")).isEqualTo("other");
        assertThat(contentOf("/a/b/file")).isEqualTo("deep");
    }

    @ParameterizedTest
    @ValueSource(
            strings = {"/new%20n%C3%A4me", "http://localhost/new%20n%C3%A4me", "HTTPS://Proxy.Example:8443/new näme"})
    void destinationMayBeAPathOrAUrlOfAnyHost(String destination) throws IOException {
        assertThat(send("MOVE", "/other", "Destination: " + destination).status())
                .isEqualTo(201);
        assertThat(membersOf("/")).containsExactlyInAnyOrder("/a/", "/new%20n%C3%A4me");
    }

    @ParameterizedTest
    @ValueSource(strings = {"", "relative", "/a/../up", "/a#b", "/a?b", "/100%", "/a%2Fb", "/%FF"})
    void unclearDestinationIsRefused(String destination) throws IOException {
        assertThat(send("MOVE", "/other", "Destination: " + destination).status())
                .isEqualTo(400);
        assertThat(membersOf("/")).containsExactlyInAnyOrder("/a/", "/other");
    }

    @Test
    void renameMayChangeOnlyTheCase() throws IOException {
        assertThat(send("MOVE", "/other", "Destination: /Other", "Overwrite: F").status())
                .isEqualTo(201);
        assertThat(membersOf("/")).containsExactlyInAnyOrder("/a/", "/Other");
    }

    @Test
    void copyOfDepthZeroLeavesTheMembersOut() throws IOException {
        assertThat(send("COPY", "/a", "Destination: /shallow", "Depth: 0").status())
                .isEqualTo(201);
        assertThat(send("COPY", "/a", "Destination: /full").status()).isEqualTo(201);

        assertThat(membersOf("/shallow")).isEmpty();
        assertThat(contentOf("/full/b/file")).isEqualTo("deep");
    }

    @Test
    void deleteTakesAFolderWithAllThatItHolds() throws IOException {
        assertThat(send("DELETE", "/a/").status()).isEqualTo(204);

        assertThat(membersOf("/")).containsExactly("/other");
        assertThat(send("DELETE", "/a/").status()).isEqualTo(404);
    }

    @Test
    void deleteNeverTakesMoreThanWasMeant() throws IOException {
        assertThat(send("DELETE", "/a/DavWWWRoot").status()).isEqualTo(404);
        assertThat(send("DELETE", "/a;b").status()).isEqualTo(404);
        assertThat(send("DELETE", "/a/#b").status()).isEqualTo(400);
        assertThat(send("DELETE", "/a/?b").status()).isEqualTo(400);
        assertThat(send("DELETE", "/a/?").status()).isEqualTo(400);
        assertThat(send("DELETE", "/a/b/..").status()).isEqualTo(400);
        assertThat(send("DELETE", "/a/b/%2E%2E").status()).isEqualTo(400);
        assertThat(send("DELETE", "/a", "Depth: 0").status()).isEqualTo(400);
        assertThat(send("DELETE", "/").status()).isEqualTo(403);

        assertThat(contentOf("/a/b/file")).isEqualTo("deep");
    }

    @Test
    void folderIsCreatedOnceUnderAParentAndWithoutABody() throws IOException {
        assertThat(send("MKCOL", "/a").status()).isEqualTo(405);
        assertThat(send("MKCOL", "/").status()).isEqualTo(405);
        assertThat(send("MKCOL", "/other").status()).isEqualTo(405);
        assertThat(send("MKCOL", "/missing/new").status()).isEqualTo(409);
        assertThat(sendBody("MKCOL", "/new", "<x/>").status()).isEqualTo(415);

        assertThat(membersOf("/")).containsExactlyInAnyOrder("/a/", "/other");
    }
}

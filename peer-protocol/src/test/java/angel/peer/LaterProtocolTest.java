package angel.peer;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import angel.base.Failure;
import com.sun.net.httpserver.HttpsConfigurator;
import com.sun.net.httpserver.HttpsServer;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.file.Path;
import java.util.Map;
import org.junit.jupiter.api.Test;

/** Between this node and one that speaks only a later version, each user is told to update. */
class LaterProtocolTest extends PairedHost {
    @Test
    void aNodeWithoutThisVersionsPathsIsNamedAsSuch() throws IOException {
        // It does not even say why.
        HttpsServer later = HttpsServer.create(new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), 0);
        later.setHttpsConfigurator(
                new HttpsConfigurator(Tls.context(hosting.keys().deviceKey(), caller -> true)));
        later.createContext("/", exchange -> {
            try (exchange) {
                exchange.getRequestBody().readAllBytes();
                exchange.sendResponseHeaders(404, -1);
            }
        });
        later.start();
        closing(() -> later.stop(0));
        address = new Address("127.0.0.1", later.getAddress().getPort());

        assertThatThrownBy(() -> dialAs(owner.keys()).greet(CARD))
                .isExactlyInstanceOf(Failure.class)
                .hasMessageContainingAll(address.toString(), "version 1 of the protocol", "update Angel");
    }

    @Test
    void aFriendsLaterRequestChangesNothing() {
        Link link = ((RemotePeer) dialAs(owner.keys())).link();
        Map<Path, String> before = hostsFiles();

        assertThatThrownBy(() -> link.proppatch("/v2/friendship", new Props())).hasMessageContaining("update Angel");
        assertThat(hostsFiles()).isEqualTo(before);
    }

    @Test
    void laterInvitationsAndLinksAreNotCalledMistyped() {
        byte[] body = {2, 7, 7};

        assertThatThrownBy(() -> Invitation.parse(Codes.format(Invitation.PREFIX, body)))
                .hasMessageContainingAll("The invitation has format version 2", "update Angel");
        assertThatThrownBy(() -> ShareLink.parse(Codes.format(ShareLink.PREFIX, body)))
                .hasMessageContainingAll("The link has format version 2", "update Angel");
    }
}

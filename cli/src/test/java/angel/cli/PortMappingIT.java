package angel.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import angel.base.LocalDisk;
import angel.base.Programs;
import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.file.Path;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

/** A node behind a router that runs miniupnpd, and a friend outside who takes no calls. */
class PortMappingIT extends Networks {
    /** miniupnpd forwards nothing from a range kept for private use or for examples. No packet leaves the test. */
    private static final String OUTSIDE = "11.0.0.1";

    private Namespace router;
    private Process daemon;

    @Test
    void aFriendOutsideCanCallOnlyWhileTheSettingIsOn() throws IOException {
        Programs.require("miniupnpd");
        router = namespace();
        Namespace inside = namespace();
        Namespace outside = namespace();
        router.wire("lan", "192.168.7.1", inside, "192.168.7.2");
        router.wire("wan", OUTSIDE, outside, "11.0.0.2");
        inside.ip("route add default via 192.168.7.1");
        router.forwardPackets();
        inside.nft("""
                table ip watch {
                    counter sent {}
                    chain outward {
                        type filter hook output priority 0
                        oif != lo counter name sent
                    }
                }""");
        startRouter("allow 1024-65535 192.168.7.0/24 1024-65535");
        Machine home = machine("home", inside);
        Machine friend = machine("friend", outside);
        home.init("home");
        friend.init("friend");
        home.serve();
        friend.serve("--host-only");

        String early =
                home.json("friend", "invite", "--address", OUTSIDE).get("code").asText();
        friend.run("friend", "add", early).failedSaying(OUTSIDE);
        assertThat(inside.nft("list counter ip watch sent")).contains("packets 0 ");

        home.json("config", "peers.upnp", "on");
        Machine.await("the port is forwarded", this::isForwarding);
        JsonNode invitation = home.json("friend", "invite");
        assertThat(invitation.at("/addresses/0").asText()).isEqualTo(OUTSIDE + ":6221");
        friend.json("friend", "add", invitation.get("code").asText());
        // Until a call has told it that home cannot call back, the friend calls only once a minute.
        Machine.await("the friend has fetched the files", () -> {
            friend.run("sync");
            return home.api("status").get("state").asText().equals("safe");
        });
        assertThat(home.json("sync").get("warnings")).isEmpty();

        // The router forgets everything, and no longer gives out the port.
        startRouter("allow 20000-29999 192.168.7.0/24 1024-65535");
        Machine.await("another port is forwarded", this::isForwarding);
        String moved = home.json("friend", "invite").at("/addresses/0").asText();
        assertThat(moved).matches(OUTSIDE + ":2[0-9]{4}");
        // The friend's address is stale, so this one call has to go outward.
        router.nft("flush chain inet filter calls");
        home.json("sync");
        assertThat(friend(friend, "home").get("addresses"))
                .map(JsonNode::asText)
                .contains(moved);

        home.json("config", "peers.upnp", "off");
        Machine.await("the port is closed", () -> !isForwarding());
        home.json("config", "peers.upnp", "on");
        Machine.await("the port is forwarded again", this::isForwarding);
        home.stop();
        assertThat(isForwarding()).isFalse();

        startRouter("");
        home.serve();
        awaitWarning(home, "The router at 192.168.7.1 refuses to forward a port (UPnP error 606)");
        home.kill();
        router.ip("address flush dev wan", "address add 100.64.0.1/24 dev wan");
        startRouter("");
        home.serve();
        awaitWarning(home, "The router at 192.168.7.1 has no public address");
        home.kill();
        stopRouter();
        home.serve();
        awaitWarning(home, "No router answers to UPnP");
    }

    private static void awaitWarning(Machine machine, String words) {
        Machine.await(
                words, () -> machine.api("status").get("warnings").toString().contains(words));
    }

    private boolean isForwarding() {
        return router.nft("list chain inet filter prerouting_miniupnpd").contains("192.168.7.2:6221");
    }

    private void startRouter(String permission) throws IOException {
        stopRouter();
        router.nft("""
                flush ruleset
                table inet filter {
                    chain miniupnpd {}
                    chain prerouting_miniupnpd {}
                    chain postrouting_miniupnpd {}
                    chain calls {
                        iifname lan tcp flags syn / syn,ack reject with tcp reset
                    }
                    chain forward {
                        type filter hook forward priority 0
                        jump calls
                    }
                    chain prerouting {
                        type nat hook prerouting priority -100
                        jump prerouting_miniupnpd
                    }
                    chain postrouting {
                        type nat hook postrouting priority 100
                        oifname wan masquerade
                    }
                }""");
        Path settings = folder.resolve("miniupnpd.conf");
        Path log = folder.resolve("miniupnpd.log");
        new LocalDisk().replace(settings, """
                ext_ifname=wan
                listening_ip=lan
                enable_natpmp=no
                secure_mode=yes
                uuid=3d3cec3a-8cf0-11e0-98ee-001a6bd2d07b
                %s
                deny 0-65535 0.0.0.0/0 0-65535
                """.formatted(permission).getBytes(UTF_8));
        daemon = router.enter(new ProcessBuilder(
                        Programs.require("miniupnpd").toString(),
                        "-d",
                        "-f",
                        settings.toString(),
                        "-P",
                        folder.resolve("miniupnpd.pid").toString()))
                .redirectErrorStream(true)
                .redirectOutput(log.toFile())
                .start();
        Machine.await("the router is up", () -> Machine.read(log).contains("HTTP listening") || !daemon.isAlive());
        assertThat(daemon.isAlive()).as(Machine.read(log)).isTrue();
    }

    @AfterEach
    void stopRouter() {
        if (daemon != null) {
            daemon.destroyForcibly().onExit().join();
        }
    }
}

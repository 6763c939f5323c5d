package angel.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import angel.base.Programs;
import com.sun.security.auth.module.UnixSystem;
import java.io.IOException;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.net.URI;
import java.util.List;
import java.util.UUID;
import org.junit.jupiter.api.Assumptions;

/** A host's network of its own. It can be wired to others of its kind, and never to the machine's. */
final class Namespace implements AutoCloseable {
    private final String name = "angel-" + UUID.randomUUID();
    private final String ip;
    private final String nft;
    private final String curl;
    /** For a run that is stopped half-way. */
    private final Thread atExit = new Thread(this::remove);

    Namespace() {
        boolean root = System.getProperty("os.name").equals("Linux") && new UnixSystem().getUid() == 0;
        String reason = "Network namespaces need root on Linux.";
        assertThat(root || !"true".equals(System.getenv("CI"))).as(reason).isTrue();
        Assumptions.assumeTrue(root, reason);
        ip = Programs.require("ip").toString();
        nft = Programs.require("nft").toString();
        curl = Programs.require("curl").toString();
        finish(new ProcessBuilder(ip, "netns", "add", name), "");
        Runtime.getRuntime().addShutdownHook(atExit);
        ip("link set lo up");
    }

    /** Makes the program run in here. It keeps its process, so signals reach it. */
    ProcessBuilder enter(ProcessBuilder program) {
        program.command().addAll(0, List.of(ip, "netns", "exec", name));
        return program;
    }

    /** Runs commands of {@code ip}. */
    void ip(String... commands) {
        finish(new ProcessBuilder(ip, "-n", name, "-batch", "-"), String.join("\n", commands) + "\n");
    }

    /** Runs a script of {@code nft}. */
    String nft(String script) {
        return finish(enter(new ProcessBuilder(nft, "-f", "-")), script + "\n");
    }

    /** Lays a cable from a new interface here to one called {@code eth0} there. Both addresses are in one /24. */
    void wire(String link, String address, Namespace other, String otherAddress) {
        ip(
                "link add name %s type veth peer name eth0 netns %s".formatted(link, other.name),
                "address add %s/24 dev %s".formatted(address, link),
                "link set dev %s up".formatted(link));
        other.ip("address add %s/24 dev eth0".formatted(otherAddress), "link set eth0 up");
    }

    void forwardPackets() {
        finish(enter(new ProcessBuilder("sh", "-c", "echo 1 >/proc/sys/net/ipv4/ip_forward")), "");
    }

    /** Gets a page from this host's own loopback. */
    String fetch(URI url, String authorization) {
        assertThat(url).hasHost("127.0.0.1");
        return finish(
                enter(new ProcessBuilder(
                        curl, "-q", "-fsS", "--noproxy", "*", "--max-time", "240", "-H", "@-", url.toString())),
                "Authorization: " + authorization);
    }

    private static String finish(ProcessBuilder program, String input) {
        try {
            Process process = program.redirectErrorStream(true).start();
            try (OutputStream in = process.getOutputStream()) {
                in.write(input.getBytes(UTF_8));
            }
            String output = new String(process.getInputStream().readAllBytes(), UTF_8);
            assertThat(process.onExit().join().exitValue())
                    .as("%s said: %s", program.command(), output)
                    .isZero();
            return output;
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    private void remove() {
        finish(new ProcessBuilder(ip, "netns", "delete", name), "");
    }

    @Override
    public void close() {
        remove();
        Runtime.getRuntime().removeShutdownHook(atExit);
    }
}

package angel.cli;

import static org.assertj.core.api.Assertions.assertThat;

import angel.base.Programs;
import com.fasterxml.jackson.databind.JsonNode;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class DriveAccessIT extends Machines {
    @Test
    void generatedCertificateIsShownWorksAndOutlastsARestart() throws IOException {
        Machine laptop = machine("laptop");
        laptop.serve("--drive-https");
        JsonNode drive = laptop.json("drive");
        Path certificate = Path.of(drive.get("certificate").asText());
        Path trusted = Files.copy(certificate, folder.resolve("trusted.pem"));

        assertThat(drive.get("url").asText()).startsWith("https://127.0.0.1:");
        assertThat(certificate).hasParent(laptop.home.resolve("keys"));
        assertThat(Files.getPosixFilePermissions(certificate.resolveSibling("drive-key.pem")))
                .isEqualTo(PosixFilePermissions.fromString("rw-------"));
        laptop.rclone("content", List.of("rcat", "--ca-cert", trusted.toString(), "angel:file"));

        laptop.stop();
        assertThat(laptop.run("drive").succeeded().out()).contains("https://127.0.0.1:", certificate.toString());
        laptop.serve("--drive-https");
        assertThat(laptop.rclone("", List.of("cat", "--ca-cert", trusted.toString(), "angel:file"))
                        .out())
                .isEqualTo("content");

        laptop.stop();
        laptop.serve();
        assertThat(laptop.drive().get("certificate").isNull()).isTrue();
        assertThat(laptop.get("file")).isEqualTo("content");
    }

    @Test
    void ownCertificateAndHostNameAreServed() {
        Machine laptop = machine("laptop");
        String certificate = folder.resolve("certificate.pem").toString();
        String key = folder.resolve("key.pem").toString();
        program(
                laptop,
                "openssl",
                "req",
                "-x509",
                "-newkey",
                "rsa:2048",
                "-nodes",
                "-subj",
                "/CN=drive.test",
                "-addext",
                "subjectAltName=DNS:drive.test",
                "-keyout",
                key,
                "-out",
                certificate);

        laptop.serve("--drive-cert", certificate, "--drive-key", key, "--drive-host", "drive.test");

        String url = laptop.drive().get("url").asText();
        assertThat(url).startsWith("https://drive.test:");
        assertThat(program(
                        laptop,
                        "curl",
                        "-fsS",
                        "--noproxy",
                        "*",
                        "--cacert",
                        certificate,
                        "--connect-to",
                        "::127.0.0.1:",
                        "-H",
                        "Authorization: " + laptop.authorization(),
                        url))
                .contains("<title>/</title>");
    }

    @Test
    void mistakesAreExplained() {
        Machine laptop = machine("laptop");
        laptop.init("laptop");
        String missing = folder.resolve("missing.pem").toString();

        serve(laptop, "--drive-cert", missing, "--drive-key", missing).failedSaying("Cannot read", missing);
        assertThat(serve(laptop, "--drive-cert", missing).exit()).isEqualTo(2);
        assertThat(serve(laptop, "--drive-host", "https://drive.test").exit()).isEqualTo(2);
    }

    private static Machine.Run serve(Machine machine, String... options) {
        return machine.run(Stream.concat(
                        Stream.of("serve", "--drive-port", "0", "--ui-port", "0", "--peer-listen", "127.0.0.1:0"),
                        Stream.of(options))
                .toArray(String[]::new));
    }

    private static String program(Machine machine, String name, String... arguments) {
        var builder = new ProcessBuilder(Programs.require(name).toString());
        builder.command().addAll(List.of(arguments));
        return machine.finish(builder, "").succeeded().out();
    }
}

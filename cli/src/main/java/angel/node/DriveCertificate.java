package angel.node;

import static java.nio.charset.StandardCharsets.US_ASCII;

import angel.base.Failure;
import angel.base.Malformed;
import angel.keys.ServerCertificate;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import javax.net.ssl.SSLContext;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Finds the certificate for the drive's HTTPS: the user's own, or one that is made and kept in the home. */
final class DriveCertificate {
    private static final Logger LOG = LoggerFactory.getLogger(DriveCertificate.class);

    /** A certificate is replaced only at a start, so it must last a long run. */
    private static final Duration RENEWAL_MARGIN = Duration.ofDays(90);

    private static final int MAX_PEM_BYTES = 1 << 20;

    private DriveCertificate() {}

    /** The file that clients are told to trust. */
    static Path generatedFile(Home home) {
        return home.path().resolve("keys/drive-certificate.pem");
    }

    static SSLContext context(Home home, DriveOptions.@Nullable PemFiles own, Instant now) {
        if (own == null) {
            return generated(home, now).serverContext();
        }
        try {
            return ServerCertificate.parse(read(Path.of(own.certificate())), read(Path.of(own.key())))
                    .serverContext();
        } catch (Malformed e) {
            throw new Failure(
                    "Cannot serve HTTPS with %s and %s. %s Correct --drive-cert and --drive-key."
                            .formatted(own.certificate(), own.key(), e.getMessage()),
                    e);
        }
    }

    static ServerCertificate generated(Home home, Instant now) {
        Path certificateFile = generatedFile(home);
        Path keyFile = certificateFile.resolveSibling("drive-key.pem");
        if (home.disk().exists(certificateFile) && home.disk().exists(keyFile)) {
            try {
                ServerCertificate kept = ServerCertificate.parse(read(certificateFile), read(keyFile));
                if (kept.expires().isAfter(now.plus(RENEWAL_MARGIN))) {
                    return kept;
                }
                LOG.warn("The drive's certificate is running out, and is replaced: have clients trust the new one.");
            } catch (Malformed e) {
                LOG.warn("The drive's certificate is damaged, and is replaced: have clients trust the new one.");
            }
        }
        ServerCertificate made = ServerCertificate.forLoopback(now);
        home.disk().replace(keyFile, made.keyPem().getBytes(US_ASCII));
        home.disk().replace(certificateFile, made.certificatePem().getBytes(US_ASCII));
        return made;
    }

    /** Not through {@code Disk}, which opens for writing: the user's files may be read-only. */
    private static String read(Path file) {
        try (InputStream in = Files.newInputStream(file)) {
            return new String(in.readNBytes(MAX_PEM_BYTES), US_ASCII);
        } catch (IOException e) {
            throw new Failure(
                    "Cannot read %s, which HTTPS needs: check that it exists and that this user may read it."
                            .formatted(file),
                    e);
        }
    }
}

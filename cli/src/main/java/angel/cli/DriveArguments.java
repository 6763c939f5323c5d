package angel.cli;

import angel.node.DriveOptions;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.ArgGroup;
import picocli.CommandLine.ITypeConverter;
import picocli.CommandLine.Option;
import picocli.CommandLine.TypeConversionException;

/** The options of {@code serve} that say how clients reach the drive. */
final class DriveArguments {
    static final class OwnCertificate {
        @Option(
                names = "--drive-cert",
                paramLabel = "FILE",
                required = true,
                description = "Serve the drive over HTTPS with this certificate or chain, in PEM.")
        private Path certificate = Path.of("");

        @Option(
                names = "--drive-key",
                paramLabel = "FILE",
                required = true,
                description = "That certificate's private key, in PEM and without a passphrase.")
        private Path key = Path.of("");
    }

    static final class HostName implements ITypeConverter<String> {
        @Override
        public String convert(String text) {
            if (!text.matches("[A-Za-z0-9][A-Za-z0-9._-]*|\\[[0-9A-Fa-f:.]+]")) {
                throw new TypeConversionException(
                        "Give a host name alone, such as drive.example.org, with no scheme or port.");
            }
            return text;
        }
    }

    @Option(
            names = "--drive-https",
            description =
                    "Serve the drive over HTTPS, with a self-signed certificate that 'angel drive' shows how to trust.")
    private boolean https;

    @ArgGroup(exclusive = false)
    private @Nullable OwnCertificate own;

    @Option(
            names = "--drive-host",
            paramLabel = "NAME",
            converter = HostName.class,
            description = "Let clients call the drive by this name too, as behind a proxy. May be repeated.")
    private List<String> hosts = new ArrayList<>();

    DriveOptions options() {
        DriveOptions.PemFiles files = own == null
                ? null
                : new DriveOptions.PemFiles(
                        own.certificate.toAbsolutePath().toString(),
                        own.key.toAbsolutePath().toString());
        return new DriveOptions(https || files != null, files, List.copyOf(hosts));
    }
}

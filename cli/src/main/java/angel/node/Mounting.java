package angel.node;

import angel.admin.Route;
import java.net.URI;
import org.jspecify.annotations.Nullable;

/** How to mount the drive on this system. */
public final class Mounting {
    private Mounting() {}

    record Drive(String url, String user, @Nullable String certificate) {}

    public static String instructions(Route.DriveAccess drive, boolean showPassword) {
        String certificate = drive.certificate();
        return """
                To mount the drive:

                  Address     %s
                  User        %s
                  Password    %s
                %s
                %s""".formatted(
                        drive.url(),
                        drive.user(),
                        showPassword ? drive.password() : "run 'angel drive' to see it",
                        certificate == null ? "" : "  Certificate " + certificate + "\n",
                        drive.steps().indent(2));
    }

    static String steps(Drive drive, Platform platform) {
        return switch (platform) {
            case MAC -> mac(drive);
            case WINDOWS -> windows(drive);
            case UNIX -> unix(drive);
        };
    }

    static @Nullable String link(Drive drive, Platform platform) {
        return platform == Platform.UNIX ? forGnome(drive.url()) : null;
    }

    private static String forGnome(String url) {
        return url.replaceFirst("^http", "dav");
    }

    private static String mac(Drive drive) {
        String certificate = drive.certificate();
        String trust = certificate == null ? "" : """
                Trust the certificate, once:
                  security add-trusted-cert -p ssl -k ~/Library/Keychains/login.keychain-db %s
                """.formatted(quoted(certificate));
        return trust + "In Finder choose Go, Connect to Server, and enter the address.\n";
    }

    private static String windows(Drive drive) {
        URI url = URI.create(drive.url());
        String certificate = drive.certificate();
        String trust = certificate == null ? "" : "  certutil -addstore Root \"" + certificate + "\"\n";
        String authority = url.getRawAuthority()
                .replaceFirst(":(?=[0-9]+$)", url.getScheme().equals("https") ? "@SSL@" : "@");
        // A drive letter that an administrator's prompt maps does not show in Explorer.
        return """
                As administrator:
                %s  net start WebClient
                Then as yourself:
                  net use Z: \\\\%s\\DavWWWRoot /user:%s *
                """.formatted(trust, authority, drive.user());
    }

    private static String unix(Drive drive) {
        String url = drive.url();
        String certificate = drive.certificate();
        String trust = certificate == null ? "" : """

                GNOME and KDE ask whether to trust the certificate. Tell the others:
                davfs2      sudo install -m 644 %s /etc/davfs2/certs/angel.pem
                            and put "trust_server_cert angel.pem" in /etc/davfs2/davfs2.conf
                rclone      --ca-cert %s
                """.formatted(quoted(certificate), quoted(certificate));
        return """
                GNOME       gio mount %s
                KDE         open %s in Dolphin
                davfs2      sudo mount -t davfs -o uid=$USER %s /mnt
                rclone      rclone config create angel webdav url=%s vendor=owncloud user=%s pass=PASSWORD
                %s""".formatted(forGnome(url), url.replaceFirst("^http", "webdav"), url, url, drive.user(), trust);
    }

    private static String quoted(String path) {
        return "'" + path.replace("'", "'\\''") + "'";
    }
}

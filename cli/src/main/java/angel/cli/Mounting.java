package angel.cli;

import angel.admin.Route;
import angel.node.Platform;
import java.net.URI;

/** How to mount the drive on this system. */
final class Mounting {
    private Mounting() {}

    static String instructions(Route.DriveAccess drive, boolean showPassword) {
        return """
                To mount the drive:

                  Address     %s
                  User        %s
                  Password    %s

                %s""".formatted(
                        drive.url(),
                        drive.user(),
                        showPassword ? drive.password() : "run 'angel drive' to see it",
                        steps(drive));
    }

    private static String steps(Route.DriveAccess drive) {
        String url = drive.url();
        return switch (Platform.current()) {
            case MAC -> "  In Finder choose Go, Connect to Server, and enter the address.\n";
            case WINDOWS -> """
                      net start WebClient
                      net use Z: \\\\127.0.0.1@%s\\DavWWWRoot /user:%s
                    """.formatted(URI.create(url).getPort(), drive.user());
            case UNIX -> """
                      GNOME       gio mount %s
                      KDE         open %s in Dolphin
                      davfs2      sudo mount -t davfs %s /mnt
                      rclone      rclone config, with type webdav
                    """.formatted(url.replaceFirst("^http", "dav"), url.replaceFirst("^http", "webdav"), url);
        };
    }
}

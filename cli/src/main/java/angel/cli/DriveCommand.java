package angel.cli;

import angel.admin.Route;
import angel.node.Mounting;
import picocli.CommandLine.Command;

@Command(name = "drive", description = "Show the drive's address and password, and how to mount it on this system.")
final class DriveCommand extends Subcommand {
    @Override
    int run(Main angel) {
        Route.DriveAccess drive = angel.withNode(node -> node.call(Route.DRIVE));
        String down = drive.serving() ? "" : "\nAngel is not running: start it with 'angel serve' first.";
        angel.output().result(drive, Mounting.instructions(drive, true) + down);
        return Main.DONE;
    }
}

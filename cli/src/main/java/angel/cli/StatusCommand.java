package angel.cli;

import angel.admin.Route;
import angel.admin.Status;
import picocli.CommandLine.Command;

@Command(name = "status", description = "Am I safe? Exits with 1 when at risk, or when there is an alert.")
final class StatusCommand extends Subcommand {
    @Override
    int run(Main angel) {
        Status status = angel.withNode(node -> node.call(Route.STATUS));
        angel.output().result(status, StatusText.of(status));
        return status.healthy() ? Main.DONE : Main.FAILED;
    }
}

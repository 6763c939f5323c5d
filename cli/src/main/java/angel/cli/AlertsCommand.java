package angel.cli;

import angel.node.Notifier;
import picocli.CommandLine.Command;

@Command(
        name = "alerts",
        description = "Where alerts go: see alerts.command and alerts.webhook in 'angel config'.",
        subcommands = AlertsCommand.Test.class)
final class AlertsCommand {
    @Command(name = "test", description = "Send a test alert to the command and the webhook that are set.")
    static final class Test extends Subcommand {
        @Override
        int run(Main angel) {
            Notifier.Tested tested = angel.withNode(node -> node.call(Notifier.TEST));
            angel.output().result(tested, "A test alert went to %s.".formatted(String.join(" and ", tested.sentTo())));
            return Main.DONE;
        }
    }
}

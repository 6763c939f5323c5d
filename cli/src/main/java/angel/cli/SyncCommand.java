package angel.cli;

import angel.admin.Api;
import angel.admin.FriendStatus;
import angel.admin.Route;
import angel.base.Sizes;
import java.util.Arrays;
import picocli.CommandLine.Command;

@Command(name = "sync", description = "Send everything to friends now. Exits with 0 only if every host has it all.")
final class SyncCommand extends Subcommand {
    @Override
    int run(Main angel) {
        Route.Synced synced = angel.withNode(node -> {
            long before = transferred(node);
            return Progress.during(
                    () -> node.call(Route.SYNC), () -> "Syncing: " + Sizes.format(transferred(node) - before));
        });
        angel.output().result(synced, StatusText.of(synced.status()));
        return synced.done() ? Main.DONE : Main.FAILED;
    }

    private static long transferred(Api node) {
        return Arrays.stream(node.call(Route.FRIENDS))
                .mapToLong(FriendStatus::transferred)
                .sum();
    }
}

package angel.cli;

import angel.admin.Api;
import angel.admin.FriendRoutes;
import angel.admin.FriendStatus;
import angel.admin.Route;
import angel.base.Sizes;
import java.util.Arrays;
import java.util.function.LongSupplier;
import java.util.function.Supplier;
import picocli.CommandLine.Command;

@Command(name = "sync", description = "Send everything to friends now. Exits with 0 only if every host has it all.")
final class SyncCommand extends Subcommand {
    @Override
    int run(Main angel) {
        return report(angel, angel.withNode(node -> showingTransfers("Syncing", node, () -> node.call(Route.SYNC))));
    }

    static int report(Main angel, Route.Synced synced) {
        angel.output().result(synced, StatusText.of(synced.status()));
        return synced.done() ? Main.DONE : Main.FAILED;
    }

    static <T> T showingTransfers(String doing, Api node, Supplier<T> work) {
        LongSupplier transferred = () -> Arrays.stream(node.call(FriendRoutes.LIST))
                .mapToLong(FriendStatus::transferred)
                .sum();
        long before = Progress.isShown() ? transferred.getAsLong() : 0;
        return Progress.during(work, () -> doing + ": " + Sizes.format(transferred.getAsLong() - before));
    }
}

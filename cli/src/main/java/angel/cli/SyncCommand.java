package angel.cli;

import angel.admin.Api;
import angel.admin.FriendRoutes;
import angel.admin.FriendStatus;
import angel.admin.Route;
import angel.base.Sizes;
import java.util.Arrays;
import java.util.function.Supplier;
import java.util.stream.Collectors;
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
        long before = transferred(node.call(FriendRoutes.LIST));
        return Progress.waitingForOthers(work, () -> {
            FriendStatus[] friends = node.call(FriendRoutes.LIST);
            return doing + ": " + Sizes.format(transferred(friends) - before) + awaited(friends);
        });
    }

    private static long transferred(FriendStatus[] friends) {
        return Arrays.stream(friends).mapToLong(FriendStatus::transferred).sum();
    }

    private static String awaited(FriendStatus[] friends) {
        String behind = Arrays.stream(friends)
                .filter(friend -> friend.quotaThere() > 0 && friend.reachable() && !friend.complete())
                .map(host -> "%s (%s to send)".formatted(host.name(), Sizes.format(host.toSend())))
                .collect(Collectors.joining(", "));
        return behind.isEmpty() ? "" : "; waiting for " + behind;
    }
}

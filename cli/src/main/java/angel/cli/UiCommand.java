package angel.cli;

import angel.admin.Access;
import angel.admin.Api;
import angel.base.Failure;
import angel.node.Platform;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.locks.LockSupport;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

@Command(
        name = "ui",
        description =
                "Open Angel's page in the browser, and print the link. It signs one browser in, within 10 minutes.")
final class UiCommand extends Subcommand {
    private static final Duration PATIENCE = Duration.ofSeconds(5);
    private static final Duration POLL = Duration.ofMillis(250);

    @Option(names = "--print", description = "Only print the link.")
    private boolean print;

    @Override
    int run(Main angel) {
        Access.Link link = awaitNode(angel)
                .orElseThrow(
                        () -> new Failure(
                                "Angel is not running: start it with 'angel serve', or have it start at login with 'angel service install'."))
                .call(Access.LINK);
        angel.output().result(link, link.url());
        if (!print && !angel.output().json()) {
            open(link.url());
        }
        return Main.DONE;
    }

    /** One that 'service install' has just started takes a moment. */
    private static Optional<Api> awaitNode(Main angel) {
        long deadline = System.nanoTime() + PATIENCE.toNanos();
        Optional<Api> node = angel.runningNode();
        while (node.isEmpty() && System.nanoTime() < deadline) {
            LockSupport.parkNanos(POLL.toNanos());
            node = angel.runningNode();
        }
        return node;
    }

    private static void open(String url) {
        // Without a desktop, xdg-open would start a text browser that cannot show the page, and use the link up.
        boolean hasDesktop = System.getenv("DISPLAY") != null || System.getenv("WAYLAND_DISPLAY") != null;
        List<String> command = switch (Platform.current()) {
            case MAC -> List.of("open", url);
            case WINDOWS -> List.of("rundll32", "url.dll,FileProtocolHandler", url);
            case UNIX -> hasDesktop ? List.of("xdg-open", url) : List.of();
        };
        try {
            if (!command.isEmpty()) {
                new ProcessBuilder(command)
                        .redirectErrorStream(true)
                        .redirectOutput(ProcessBuilder.Redirect.DISCARD)
                        .start();
            }
        } catch (IOException e) {
            // The link is printed.
        }
    }
}

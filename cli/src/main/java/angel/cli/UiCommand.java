package angel.cli;

import angel.admin.Access;
import angel.base.Failure;
import angel.node.Platform;
import java.io.IOException;
import java.util.List;
import picocli.CommandLine.Command;
import picocli.CommandLine.Option;

@Command(
        name = "ui",
        description =
                "Open Angel's page in the browser, and print the link. It signs one browser in, within 10 minutes.")
final class UiCommand extends Subcommand {
    @Option(names = "--print", description = "Only print the link.")
    private boolean print;

    @Override
    int run(Main angel) {
        Access.Link link = angel.runningNode()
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

package angel.cli;

import angel.admin.Route;
import angel.base.Failure;
import angel.graph.tree.CompressionLibrary;
import angel.node.FirstRun;
import angel.node.Home;
import angel.node.HomeLock;
import angel.node.Listening;
import angel.node.Mounting;
import angel.node.Service;
import angel.node.Setup;
import angel.node.UnseenPhrase;
import angel.peer.Address;
import java.util.Objects;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(name = "serve", description = "Run the node, setting it up first if its home is new.")
final class ServeCommand extends Subcommand {
    record Ready(String message, @Nullable String drive, String ui, String peers) {}

    @Option(
            names = "--drive-port",
            paramLabel = "N",
            converter = Arguments.Port.class,
            description = "The drive's port, on loopback. Default: 6222.")
    private int drivePort = Listening.DRIVE_PORT;

    @Mixin
    private DriveArguments driveArguments = new DriveArguments();

    @Option(
            names = "--ui-port",
            paramLabel = "N",
            converter = Arguments.Port.class,
            description = "The port of the page and the admin API, on loopback. Default: 6223.")
    private int uiPort = Listening.UI_PORT;

    @Option(
            names = "--peer-listen",
            paramLabel = "HOST:PORT",
            converter = Arguments.HostAndPort.class,
            description = "Where friends connect. Default: port 6221 on all interfaces.")
    private Address peers = Address.parse(Listening.PEERS);

    @Option(names = "--host-only", description = "Keep friends' files, and offer no drive.")
    private boolean hostOnly;

    @Override
    int run(Main angel) {
        // Held until the process ends.
        HomeLock lock = angel.lockHome();
        // Output that is not a terminal is likely a service's log, where no secret belongs.
        boolean isWatched = Output.isTerminal() && !angel.output().json();
        if (angel.home().stage() != Home.Stage.READY) {
            setUp(angel, isWatched);
        }
        if (!hostOnly) {
            warnIfNoCompression(angel);
        }
        Service service = new Service(
                angel.home(),
                lock,
                new Listening(hostOnly ? null : drivePort, uiPort, peers.toString()),
                driveArguments.options(),
                angel.around());
        Runtime.getRuntime().addShutdownHook(new Thread(service::close, "shutdown"));
        Listening where = service.listening();
        Route.DriveAccess drive = hostOnly ? null : service.api().call(Route.DRIVE);
        Ready ready = new Ready(
                "Angel is ready",
                drive == null ? null : drive.url(),
                "http://127.0.0.1:" + where.uiPort() + "/",
                where.peers());
        angel.output().result(ready, """
                %s.

                  Drive       %s
                  Friends     %s
                  Page        %s
                  Home        %s

                %s
                """.formatted(
                        ready.message,
                        Objects.requireNonNullElse(ready.drive, "none: this node only keeps friends' files"),
                        ready.peers,
                        isWatched ? service.signInLink().url() : ready.ui + " (sign in with 'angel ui')",
                        angel.home().path(),
                        drive == null ? "" : Mounting.instructions(drive, isWatched)));
        if (service.api().call(FirstRun.STATE).phraseUnseen()) {
            angel.output()
                    .aside(
                            "Your recovery phrase is waiting to be written down: run 'angel ui' or 'angel init' to see it.");
        }
        throw service.awaitBreakdown();
    }

    /** The node starts all the same: it can host friends, and free the full disk that may be the cause. */
    private static void warnIfNoCompression(Main angel) {
        try {
            CompressionLibrary.load();
        } catch (Failure e) {
            angel.output().aside(String.valueOf(e.getMessage()));
        }
    }

    /** Shows the phrase at once, so that a port that turns out busy cannot lose it. */
    private static void setUp(Main angel, boolean isWatched) {
        Setup.run(angel.home(), null, angel.around(), phrase -> {
            if (isWatched) {
                Output.OUT.println(InitCommand.sheet(phrase.words()));
                InitCommand.requireShown();
            } else {
                new UnseenPhrase(angel.home()).keep(phrase);
            }
        });
    }
}

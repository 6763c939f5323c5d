package angel.cli;

import angel.admin.Route;
import angel.keys.secret.Phrase;
import angel.node.Home;
import angel.node.HomeLock;
import angel.node.Listening;
import angel.node.Service;
import angel.node.Setup;
import angel.peer.Address;
import java.util.Objects;
import java.util.concurrent.locks.LockSupport;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

@Command(name = "serve", description = "Run the node, setting it up first if its home is new.")
final class ServeCommand extends Subcommand {
    record Ready(
            String message,
            @Nullable String drive,
            String ui,
            String peers,
            @Nullable String phrase) {}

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
            description = "The admin API's port, on loopback. Default: 6223.")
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
        Phrase phrase = angel.home().stage() == Home.Stage.READY ? null : setUp(angel);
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
                where.peers(),
                phrase == null ? null : String.join(" ", phrase.words()));
        angel.output().result(ready, """
                %s.

                  Drive       %s
                  Friends     %s
                  Admin API   %sapi/
                  Home        %s

                %s
                """.formatted(
                        ready.message,
                        Objects.requireNonNullElse(ready.drive, "none: this node only keeps friends' files"),
                        ready.peers,
                        ready.ui,
                        angel.home().path(),
                        // Output that is not a terminal is likely a service's log.
                        drive == null ? "" : Mounting.instructions(drive, Output.isTerminal())));
        while (true) {
            LockSupport.park();
        }
    }

    /** Shows the phrase at once, so that a port that turns out busy cannot lose it. */
    private static Phrase setUp(Main angel) {
        boolean json = angel.output().json();
        return Setup.run(angel.home(), null, angel.around(), phrase -> {
            (json ? Output.ERR : Output.OUT).println(InitCommand.sheet(phrase));
            InitCommand.requireShown(json ? System.err : System.out);
        });
    }
}

package angel.cli;

import angel.admin.Api;
import angel.admin.BackupRoutes;
import angel.admin.RemoteApi;
import angel.admin.Route;
import angel.node.DriveOptions;
import angel.node.Home;
import angel.node.HomeLock;
import angel.node.Listening;
import angel.node.Service;
import angel.node.Surroundings;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;

/** Runs everyday commands on a throwaway home, so that the launcher can have Java archive the classes that they load. */
final class Rehearsal {
    private Rehearsal() {}

    /** Takes an empty folder, which the launcher removes afterwards. */
    public static void main(String[] arguments) throws IOException {
        Path scratch = Path.of(arguments[0]);
        Path home = scratch.resolve("home");
        Path source = Files.createDirectory(scratch.resolve("source"));
        Files.writeString(source.resolve("file"), "text ".repeat(1000));
        List<List<String>> commands = List.of(
                List.of("init", "--name", "rehearsal"),
                List.of("backup", "add", source.toString(), "--to", "/source"),
                List.of("backup", "run"),
                List.of("status"),
                List.of("status", "--json"));
        for (List<String> command : commands) {
            Main.execute(Stream.concat(Stream.of("--home", home.toString()), command.stream())
                    .toArray(String[]::new));
        }
        askARunningNode(home);
        System.exit(Main.DONE);
    }

    private static void askARunningNode(Path path) {
        Surroundings around = Surroundings.real();
        Home home = new Home(path, around.disk());
        try (HomeLock lock = new HomeLock(home);
                Service service = new Service(
                        home,
                        lock,
                        new Listening(0, 0, "127.0.0.1:0"),
                        new DriveOptions(false, null, List.of()),
                        around)) {
            Api node = new RemoteApi(service.listening().uiPort(), home.adminToken());
            node.call(BackupRoutes.RUN, new BackupRoutes.Run(null, false));
            node.call(Route.SYNC);
        }
    }
}

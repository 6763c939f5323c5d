package angel.cli;

import static java.util.Objects.requireNonNull;

import angel.admin.Api;
import angel.admin.RemoteApi;
import angel.base.Daemons;
import angel.base.Failure;
import angel.graph.backup.LocalNames;
import angel.graph.tree.CompressionLibrary;
import angel.node.Home;
import angel.node.HomeLock;
import angel.node.Logs;
import angel.node.Node;
import angel.node.Surroundings;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine;
import picocli.CommandLine.Command;
import picocli.CommandLine.Help.Ansi;
import picocli.CommandLine.Option;
import picocli.CommandLine.ParameterException;
import picocli.CommandLine.ScopeType;

/** {@code angel}: the options that all commands share, and how each reaches the node. */
@Command(
        name = "angel",
        description = "A drive that friends keep safe for each other.",
        versionProvider = Main.Version.class,
        scope = ScopeType.INHERIT,
        synopsisSubcommandLabel = "COMMAND")
public final class Main {
    static final int DONE = 0;
    static final int FAILED = 1;
    static final int WRONG_USAGE = 2;

    static final List<Class<?>> COMMANDS = List.of(
            ServeCommand.class,
            InitCommand.class,
            DriveCommand.class,
            UiCommand.class,
            FriendCommand.class,
            TargetCommand.class,
            PolicyCommand.class,
            SharingCommands.Share.class,
            SharingCommands.Unshare.class,
            SharingCommands.Mount.class,
            SharingCommands.Unmount.class,
            SharingCommands.Mirror.class,
            StatusCommand.class,
            SyncCommand.class,
            CheckCommand.class,
            BackupCommand.class,
            RestoreCommand.class,
            HistoryCommand.class,
            RedateCommand.class,
            EraseCommand.class,
            ErasureCommand.class,
            RecoverCommand.class,
            MergeCommand.class,
            UnsentCommand.class,
            AlertsCommand.class,
            ConfigCommand.class,
            ServiceCommand.class,
            CompletionCommand.class);

    @Option(
            names = "--home",
            paramLabel = "DIR",
            scope = ScopeType.INHERIT,
            description = "The node's folder. Default: ANGEL_HOME, else this system's data folder.")
    private @Nullable String homePath;

    @Option(names = "--json", scope = ScopeType.INHERIT, description = "Print one JSON value and nothing else.")
    private boolean json;

    @SuppressWarnings("UnusedVariable") // Picocli acts on it.
    @Option(
            names = {"-h", "--help"},
            usageHelp = true,
            scope = ScopeType.INHERIT,
            description = "Show this help.")
    private boolean help;

    @SuppressWarnings("UnusedVariable") // As above. It is not inherited, since 'erase' has an option of that name.
    @Option(
            names = {"-V", "--version"},
            versionHelp = true,
            description = "Show Angel's version.")
    private boolean version;

    private final Surroundings around = Surroundings.real();

    public static void main(String[] arguments) {
        Shell.mendWorkingFolder();
        System.exit(execute(Shell.arguments(arguments)));
    }

    static int execute(String[] arguments) {
        // Setting Jackson up takes as long as reading the arguments, and a second core can do it meanwhile.
        Daemons.named("json").newThread(RemoteApi::prepare).start();
        Logs.silence();
        return commandLine(neededFor(arguments)).execute(arguments);
    }

    /** Looking into a command's class takes a while, so the others are left out once it is plain which is meant. */
    private static List<Class<?>> neededFor(String[] arguments) {
        int at = 0;
        while (at < arguments.length && (arguments[at].equals("--json") || arguments[at].equals("--home"))) {
            at += arguments[at].equals("--home") ? 2 : 1;
        }
        for (Class<?> command : COMMANDS) {
            if (at < arguments.length
                    && command != CompletionCommand.class
                    && requireNonNull(command.getAnnotation(Command.class))
                            .name()
                            .equals(arguments[at])) {
                return List.of(command);
            }
        }
        return COMMANDS;
    }

    static CommandLine commandLine(List<Class<?>> commands) {
        Main main = new Main();
        CommandLine angel = new CommandLine(main);
        commands.forEach(angel::addSubcommand);
        angel.setColorScheme(CommandLine.Help.defaultColorScheme(Colour.isShown() ? Ansi.ON : Ansi.OFF))
                // An argument that begins with @ may be a name.
                .setExpandAtFiles(false)
                .setOut(Output.OUT)
                .setErr(Output.ERR)
                .setParameterExceptionHandler(Main::wrongUsage)
                .setExecutionExceptionHandler((e, command, parsed) -> main.failed(e));
        Examples.addTo(angel);
        return angel;
    }

    private static int wrongUsage(ParameterException e, String[] arguments) {
        new Output(List.of(arguments).contains("--json")).problem(String.valueOf(e.getMessage()));
        if (!CommandLine.UnmatchedArgumentException.printSuggestions(e, Output.ERR)) {
            e.getCommandLine().usage(Output.ERR, Ansi.OFF);
        }
        return WRONG_USAGE;
    }

    private int failed(Exception e) {
        if (e instanceof Failure) {
            output().problem(String.valueOf(e.getMessage()));
        } else {
            output().problem("The command failed through a fault in Angel. Please report this:");
            e.printStackTrace(Output.ERR);
            Output.ERR.flush();
        }
        return FAILED;
    }

    Output output() {
        return new Output(json);
    }

    Surroundings around() {
        return around;
    }

    Home home() {
        try {
            Path path = LocalNames.path(
                    Shell.absolute(homePath != null ? homePath : LocalNames.text(Home.defaultPath(System.getenv()))));
            // The index and the log open their files by name, so the locale must be able to spell it.
            if (!Path.of(path.toString()).equals(path)) {
                throw new InvalidPathException(path.toString(), "Not in this locale's character set");
            }
            return new Home(path, around.disk());
        } catch (InvalidPathException e) {
            throw new Failure(
                    "The home's path cannot be spelt in this locale: set LC_ALL=C.UTF-8, or choose another with --home.",
                    e);
        }
    }

    /** Takes the home for this process alone. */
    HomeLock lockHome() {
        Home home = home();
        // Refuses a stranger's folder before a lock file is put into it.
        home.stage();
        HomeLock lock = new HomeLock(home);
        Optional<HomeLock.Holder> other = lock.otherNode();
        if (other.isPresent()) {
            lock.close();
            throw new Failure(
                    "Angel is running in %s already, as process %s: stop it first, or choose another home with --home."
                            .formatted(home.path(), other.get().pid()));
        }
        useForThisProcess(home);
        return lock;
    }

    private static void useForThisProcess(Home home) {
        Logs.writeTo(home);
        CompressionLibrary.setFallbackFolder(home.path());
    }

    /** The node that serves from the home, if one does. */
    Optional<Api> runningNode() {
        Home home = home();
        return HomeLock.servingNode(home).map(running -> new RemoteApi(running.adminPort(), home.adminToken()));
    }

    /** Runs {@code work} against the running node, or else opens the home for it. */
    <T> T withNode(Function<Api, T> work) {
        Home home = home();
        home.requireReady();
        try (HomeLock lock = new HomeLock(home)) {
            Optional<HomeLock.Holder> running = lock.otherNode();
            if (running.isPresent()) {
                return work.apply(new RemoteApi(running.get().adminPort(), home.adminToken()));
            }
            useForThisProcess(home);
            try (Node node = new Node(home, around)) {
                return work.apply(node.api());
            }
        }
    }

    static final class Version implements CommandLine.IVersionProvider {
        @Override
        public String[] getVersion() {
            return new String[] {"Angel " + Main.class.getPackage().getImplementationVersion()};
        }
    }
}

package angel.cli;

import static java.util.Objects.requireNonNull;

import angel.autostart.Autostart;
import angel.autostart.Launch;
import angel.base.Failure;
import angel.node.Home;
import angel.node.HomeLock;
import angel.node.Platform;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.Collectors;
import picocli.CommandLine.Command;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Model.OptionSpec;
import picocli.CommandLine.Option;

@Command(
        name = "service",
        description = "Have the node start at login, and again if it fails.",
        subcommands = {ServiceCommand.Install.class, ServiceCommand.Remove.class})
final class ServiceCommand {
    private static Autostart autostart(Home home) {
        return new Autostart(
                Platform.current(),
                System.getenv(),
                home.path(),
                () -> HomeLock.servingNode(home).map(HomeLock.Holder::pid).flatMap(ProcessHandle::of));
    }

    private static String listed(String heading, List<String> lines) {
        return lines.stream().map(line -> "  " + line + "\n").collect(Collectors.joining("", heading + "\n", ""));
    }

    private static List<String> paths(Autostart.Outcome outcome) {
        return outcome.files().stream().map(Autostart.File::path).toList();
    }

    @Command(
            name = "install",
            description =
                    "Start the node now and at every login, with this home and these options of 'serve'. Run it again to change them. Exits with 1 if it could not be started.")
    static final class Install extends Subcommand {
        @SuppressWarnings("UnusedVariable") // It has picocli check the options, which are then passed on as typed.
        @Mixin(name = "serve")
        private ServeCommand serve = new ServeCommand();

        @Option(names = "--dry-run", description = "Only print what would be written and run.")
        private boolean dryRun;

        @Override
        int run(Main angel) {
            Home home = angel.home();
            boolean isNew = home.stage() != Home.Stage.READY;
            Launch launch = Launch.of(launcher(), arguments(home), System.getenv());
            Autostart autostart = autostart(home);
            if (dryRun) {
                Autostart.Outcome plan = autostart.plan(launch);
                String files = plan.files().stream()
                        .map(file -> "Would write %s:\n\n%s\n".formatted(file.path(), file.text()))
                        .collect(Collectors.joining());
                angel.output().result(plan, files + listed("Would run:", plan.toRun()));
                return Main.DONE;
            }
            Optional<Long> byHand = autostart.isInstalled()
                    ? Optional.empty()
                    : HomeLock.servingNode(home).map(HomeLock.Holder::pid);
            Autostart.Outcome outcome = autostart.install(launch);
            StringBuilder text = new StringBuilder(listed("Wrote:", paths(outcome)));
            if (outcome.error() == null) {
                text.append("Angel is starting, and will start at every login.\n");
                byHand.ifPresent(pid ->
                        text.append("It is running already as process %s: stop that, and the service takes over.\n"
                                .formatted(pid)));
                text.append(isNew ? "This home is new: run 'angel ui' to set it up.\n" : "");
                text.append(autostart.advice());
            } else {
                angel.output().aside(Colour.RED.onError("The service is not started. " + outcome.error()));
                text.append(listed(
                                "To finish, run this in a session of your own, not under su or sudo:", outcome.toRun()))
                        .append("Without a service manager, have your system run 'angel serve' at login.");
            }
            angel.output().result(outcome, text.toString());
            return outcome.error() == null ? Main.DONE : Main.FAILED;
        }

        private static String launcher() {
            String launcher = System.getProperty("angel.launcher");
            if (launcher == null) {
                throw new Failure(
                        "A service needs a launcher to start, and the jar was run without one: use the 'angel' of a checkout, the archive or the package.");
            }
            return Shell.absolute(launcher);
        }

        private List<String> arguments(Home home) {
            List<String> arguments =
                    new ArrayList<>(List.of("--home", home.path().toString(), "serve"));
            for (OptionSpec option :
                    requireNonNull(spec().mixins().get("serve")).options()) {
                for (String value : option.originalStringValues()) {
                    if (option.arity().max() == 0) {
                        arguments.addAll(value.equalsIgnoreCase("false") ? List.of() : List.of(option.longestName()));
                    } else {
                        // The service has another working folder.
                        arguments.add(option.longestName());
                        arguments.add(option.type() == Path.class ? Shell.absolute(value) : value);
                    }
                }
            }
            return arguments;
        }
    }

    @Command(name = "remove", description = "Stop this home's service, and no longer start it. The home stays.")
    static final class Remove extends Subcommand {
        @Override
        int run(Main angel) {
            Home home = angel.home();
            Autostart.Outcome outcome = autostart(home).remove();
            if (outcome.files().isEmpty()) {
                angel.output()
                        .result(
                                outcome,
                                "No service is installed for %s. For another home's, add --home."
                                        .formatted(home.path()));
                return Main.DONE;
            }
            if (outcome.error() != null) {
                angel.output().aside(outcome.error() + " If the node is still running, stop it yourself.");
            }
            angel.output()
                    .result(
                            outcome,
                            listed("Removed:", paths(outcome))
                                    + "Angel no longer starts at login. Its home stays: %s".formatted(home.path()));
            return Main.DONE;
        }
    }
}

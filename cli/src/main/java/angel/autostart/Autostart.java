package angel.autostart;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.nio.file.LinkOption.NOFOLLOW_LINKS;

import angel.base.Disk;
import angel.base.LocalDisk;
import angel.node.Platform;
import com.sun.security.auth.module.UnixSystem;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.UUID;
import java.util.function.Function;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** The service of one home. The first is called {@code angel}; those of further homes get a suffix. */
public final class Autostart {
    private static final String NAME = "angel";

    /** A file that defines the service. One that was removed has no text. */
    public record File(String path, @Nullable String text) {}

    /**
     * What was done, or would be.
     *
     * @param toRun the commands that have not been run, or not with success
     * @param error what the service manager refused
     */
    public record Outcome(
            String name,
            List<File> files,
            List<String> toRun,
            @Nullable String error) {}

    private final Disk disk = new LocalDisk();
    private final Manager manager;
    private final Supplier<Optional<ProcessHandle>> node;
    private final String mark;
    private final String name;

    /** {@code node} finds the process that serves the home, and waits for one that is shutting down. */
    public Autostart(
            Platform platform, Map<String, String> environment, Path home, Supplier<Optional<ProcessHandle>> node) {
        this.manager = manager(platform, environment);
        this.node = node;
        String id = UUID.nameUUIDFromBytes(home.toString().getBytes(UTF_8))
                .toString()
                .substring(0, 8);
        mark = "Written by 'angel service install', which replaces any change. Home id: %s.".formatted(id);
        String suffixed = NAME + "-" + id;
        // Another home's service, or one that the user wrote, is never replaced.
        boolean isTaken = disk.exists(manager.mainFile(NAME)) && !isOurs(NAME);
        name = isTaken || isOurs(suffixed) ? suffixed : NAME;
    }

    private static Manager manager(Platform platform, Map<String, String> environment) {
        Function<String, Optional<Path>> folder = variable ->
                Optional.ofNullable(environment.get(variable)).map(Path::of).filter(Path::isAbsolute);
        Path user = folder.apply("HOME").orElse(Path.of(System.getProperty("user.home")));
        return switch (platform) {
            case UNIX ->
                new Systemd(folder.apply("XDG_CONFIG_HOME")
                        .orElse(user.resolve(".config"))
                        .resolve("systemd/user"));
            case MAC -> new Launchd(user.resolve("Library"), new UnixSystem().getUid());
            case WINDOWS ->
                new TaskScheduler(
                        folder.apply("LOCALAPPDATA").orElse(user.resolve("AppData/Local")),
                        environment.getOrDefault("USERDOMAIN", ".") + "\\"
                                + environment.getOrDefault("USERNAME", System.getProperty("user.name")));
        };
    }

    private boolean isOurs(String service) {
        Path file = manager.mainFile(service);
        return disk.exists(file) && new String(disk.readAll(file), UTF_8).contains(mark);
    }

    public boolean isInstalled() {
        return isOurs(name);
    }

    public String advice() {
        return manager.advice(name);
    }

    /** What {@link #install} would write and run. */
    public Outcome plan(Launch launch) {
        return new Outcome(
                name,
                manager.define(name, mark, launch).stream()
                        .map(file -> new File(file.path().toString(), file.text()))
                        .toList(),
                manager.start(name).stream().map(Commands::shown).toList(),
                null);
    }

    /** The files stay if the manager refuses, so that the user can finish by hand. */
    public Outcome install(Launch launch) {
        Outcome plan = plan(launch);
        if (isInstalled()) {
            // It need not be running, and a manager that is out of reach shows below.
            stop();
        }
        for (Manager.Definition file : manager.define(name, mark, launch)) {
            disk.createFolders(file.path().resolveSibling(""));
            disk.replace(file.path(), file.text().getBytes(file.charset()));
        }
        List<List<String>> commands = manager.start(name);
        for (int at = 0; at < commands.size(); at++) {
            Optional<String> error = Commands.run(commands.get(at));
            if (error.isPresent()) {
                return new Outcome(name, plan.files, plan.toRun.subList(at, commands.size()), error.get());
            }
        }
        return new Outcome(name, plan.files, List.of(), null);
    }

    /** The files go even if the manager refuses. The outcome has none if there was no service. */
    public Outcome remove() {
        if (!isInstalled()) {
            return new Outcome(name, List.of(), List.of(), null);
        }
        Optional<String> error = stop();
        List<Path> files = manager.traces(name).stream()
                .filter(file -> Files.exists(file, NOFOLLOW_LINKS))
                .toList();
        files.forEach(disk::delete);
        manager.forget().forEach(Commands::run);
        return new Outcome(
                name,
                files.stream().map(file -> new File(file.toString(), null)).toList(),
                List.of(),
                error.orElse(null));
    }

    /** Runs every command, and returns the first refusal. */
    private Optional<String> stop() {
        Optional<ProcessHandle> running = node.get();
        List<String> errors = manager.stop(name).stream()
                .flatMap(command -> Commands.run(command).stream())
                .toList();
        if (errors.isEmpty() && running.isPresent()) {
            if (manager.leavesNode()) {
                running.get().destroy();
            }
            // Launchd answers before the node has ended, and until then refuses to start it anew.
            var unused = node.get();
        }
        return errors.stream().findFirst();
    }
}

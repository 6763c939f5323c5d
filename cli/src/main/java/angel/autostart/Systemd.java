package angel.autostart;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.nio.file.Path;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** A user unit, in the given folder of units. */
record Systemd(Path folder) implements Manager {
    private static final String PLAIN = "[A-Za-z0-9_./:-]+";

    @Override
    public Path mainFile(String name) {
        return folder.resolve(name + ".service");
    }

    @Override
    public List<Path> traces(String name) {
        // Systemd removes the link itself, but only while it is running.
        return List.of(mainFile(name), folder.resolve("default.target.wants/" + name + ".service"));
    }

    @Override
    public List<Definition> define(String name, String mark, Launch launch) {
        // Systemd refuses a program with quotes or a backslash in its path, but takes any argument.
        Stream<String> program = launch.launcher().matches(PLAIN)
                ? Stream.of(launch.launcher())
                : Stream.of("/bin/sh", launch.launcher());
        String command = Stream.concat(program, launch.arguments().stream())
                .map(word -> word.matches(PLAIN) ? word : quoted(word).replace("$", "$$"))
                .collect(Collectors.joining(" "));
        String environment = launch.environment().entrySet().stream()
                .map(variable -> "Environment=" + quoted(variable.getKey() + "=" + variable.getValue()) + "\n")
                .collect(Collectors.joining());
        String unit = """
                # %s
                [Unit]
                Description=Angel, a drive that friends keep safe for each other
                # The home may be on a disk that is connected later, so never give up.
                StartLimitIntervalSec=0

                [Service]
                ExecStart=%s
                %sRestart=on-failure
                RestartSec=%s
                # Java exits with 143 after a clean shutdown on SIGTERM.
                SuccessExitStatus=143
                TimeoutStopSec=%s

                [Install]
                WantedBy=default.target
                """.formatted(mark, command, environment, RESTART_SECONDS, STOP_SECONDS);
        return List.of(new Definition(mainFile(name), unit, UTF_8));
    }

    private static String quoted(String text) {
        return '"' + text.replace("\\", "\\\\").replace("\"", "\\\"").replace("%", "%%") + '"';
    }

    @Override
    public List<List<String>> start(String name) {
        return List.of(
                List.of("systemctl", "--user", "daemon-reload"),
                List.of("systemctl", "--user", "enable", name + ".service"),
                List.of("systemctl", "--user", "restart", name + ".service"));
    }

    @Override
    public List<List<String>> stop(String name) {
        return List.of(List.of("systemctl", "--user", "disable", "--now", name + ".service"));
    }

    @Override
    public List<List<String>> forget() {
        return List.of(List.of("systemctl", "--user", "daemon-reload"));
    }

    @Override
    public String advice(String name) {
        return """
                It stops when you log out. To have it run from boot on, turn on lingering: loginctl enable-linger
                If it does not come up, see: journalctl --user -u %s
                """.formatted(name);
    }
}

package angel.autostart;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.nio.file.Path;
import java.util.List;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** A launch agent of the user with this {@code Library} folder and this numeric id. */
record Launchd(Path library, long user) implements Manager {
    private static String label(String name) {
        return "local." + name;
    }

    private Path log(String name) {
        return library.resolve("Logs/" + name + ".log");
    }

    @Override
    public Path mainFile(String name) {
        return library.resolve("LaunchAgents/" + label(name) + ".plist");
    }

    @Override
    public List<Definition> define(String name, String mark, Launch launch) {
        String arguments = Stream.concat(Stream.of(launch.launcher()), launch.arguments().stream())
                .map(word -> "    <string>" + Xml.text(word) + "</string>\n")
                .collect(Collectors.joining());
        String environment = launch.environment().entrySet().stream()
                .map(variable -> "    <key>" + variable.getKey() + "</key><string>" + Xml.text(variable.getValue())
                        + "</string>\n")
                .collect(Collectors.joining());
        String list = """
                <?xml version="1.0" encoding="UTF-8"?>
                <!DOCTYPE plist PUBLIC "-//Apple//DTD PLIST 1.0//EN" "http://www.apple.com/DTDs/PropertyList-1.0.dtd">
                <!-- %s -->
                <plist version="1.0">
                <dict>
                  <key>Label</key><string>%s</string>
                  <key>ProgramArguments</key>
                  <array>
                %s  </array>
                  <key>EnvironmentVariables</key>
                  <dict>
                %s  </dict>
                  <key>RunAtLoad</key><true/>
                  <key>KeepAlive</key>
                  <dict>
                    <key>SuccessfulExit</key><false/>
                  </dict>
                  <key>ThrottleInterval</key><integer>%s</integer>
                  <key>ExitTimeOut</key><integer>%s</integer>
                  <key>StandardErrorPath</key><string>%s</string>
                </dict>
                </plist>
                """.formatted(
                        mark,
                        label(name),
                        arguments,
                        environment,
                        RESTART_SECONDS,
                        STOP_SECONDS,
                        Xml.text(log(name).toString()));
        return List.of(new Definition(mainFile(name), list, UTF_8));
    }

    @Override
    public List<List<String>> start(String name) {
        return List.of(
                List.of("launchctl", "enable", "gui/" + user + "/" + label(name)),
                List.of("launchctl", "bootstrap", "gui/" + user, mainFile(name).toString()));
    }

    @Override
    public List<List<String>> stop(String name) {
        return List.of(List.of("launchctl", "bootout", "gui/" + user + "/" + label(name)));
    }

    @Override
    public String advice(String name) {
        return "It stops when you log out. If it does not come up, see %s.\n".formatted(log(name));
    }
}

package angel.autostart;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static java.nio.charset.StandardCharsets.UTF_16LE;

import angel.base.Failure;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Collectors;

/**
 * A logon task of Windows. It runs a script, since the scheduler itself can neither hide a console, nor set variables,
 * nor keep a percent sign from being read as one.
 *
 * @param localData what {@code LOCALAPPDATA} names
 * @param user as {@code DOMAIN\name}
 */
record TaskScheduler(Path localData, String user) implements Manager {
    /** Beside the default home and not in it, which must stay empty until it is set up. */
    private static final String FOLDER = "Angel Service";

    @Override
    public Path mainFile(String name) {
        return localData.resolve(FOLDER).resolve(name + ".js");
    }

    private Path taskFile(String name) {
        return localData.resolve(FOLDER).resolve(name + ".xml");
    }

    /** All users' tasks share one list of names. */
    private String task(String name) {
        return name + " for " + user.substring(user.lastIndexOf('\\') + 1);
    }

    @Override
    public List<Path> traces(String name) {
        return List.of(mainFile(name), taskFile(name));
    }

    @Override
    public List<Definition> define(String name, String mark, Launch launch) {
        return List.of(
                new Definition(mainFile(name), script(mark, launch), US_ASCII),
                new Definition(taskFile(name), definition(name), UTF_16LE));
    }

    private static String script(String mark, Launch launch) {
        Map<String, String> variables = new TreeMap<>(launch.environment());
        // A task gets the user's own, as it is at each login.
        variables.remove("PATH");
        variables.put("ANGEL_LAUNCHER", launch.launcher());
        variables.put(
                "ANGEL_ARGUMENTS",
                launch.arguments().stream().map(TaskScheduler::argument).collect(Collectors.joining(" ")));
        variables.put("ANGEL_COMMAND", "cmd.exe /d /v:off /s /c \"\"%ANGEL_LAUNCHER%\" %ANGEL_ARGUMENTS%\"");
        String settings = variables.entrySet().stream()
                .map(variable -> "variables(\"" + variable.getKey() + "\") = " + literal(variable.getValue()) + ";\n")
                .collect(Collectors.joining());
        return """
                // %s
                var shell = new ActiveXObject("WScript.Shell");
                var variables = shell.Environment("Process");
                %s// Run and cmd each expand variables once, so what the innermost hold stays text. 0 hides the window.
                while (shell.Run("%%ANGEL_COMMAND%%", 0, true) != 0) {
                  WScript.Sleep(%s);
                }
                """.formatted(mark, settings, RESTART_SECONDS * 1000);
    }

    private static String argument(String word) {
        if (word.contains("\"")) {
            throw new Failure(
                    "Windows cannot pass the quotation mark in '%s' to a service: leave it out.".formatted(word));
        }
        // Backslashes count double before a quotation mark.
        return '"' + word.replaceFirst("(\\\\+)$", "$1$1") + '"';
    }

    private static String literal(String text) {
        return text.chars()
                .mapToObj(each -> each > '~'
                        ? "\\u%04x".formatted(each)
                        : (each == '"' || each == '\\' ? "\\" : "") + (char) each)
                .collect(Collectors.joining("", "\"", "\""));
    }

    private String definition(String name) {
        // By default a task ends after three days or on battery, and reads the disk at a low priority.
        return """
                \uFEFF<?xml version="1.0" encoding="UTF-16"?>
                <Task version="1.2" xmlns="http://schemas.microsoft.com/windows/2004/02/mit/task">
                  <RegistrationInfo>
                    <Description>Angel, a drive that friends keep safe for each other</Description>
                  </RegistrationInfo>
                  <Triggers>
                    <LogonTrigger>
                      <Enabled>true</Enabled>
                      <UserId>%1$s</UserId>
                    </LogonTrigger>
                  </Triggers>
                  <Principals>
                    <Principal id="Owner">
                      <UserId>%1$s</UserId>
                      <LogonType>InteractiveToken</LogonType>
                      <RunLevel>LeastPrivilege</RunLevel>
                    </Principal>
                  </Principals>
                  <Settings>
                    <MultipleInstancesPolicy>IgnoreNew</MultipleInstancesPolicy>
                    <DisallowStartIfOnBatteries>false</DisallowStartIfOnBatteries>
                    <StopIfGoingOnBatteries>false</StopIfGoingOnBatteries>
                    <ExecutionTimeLimit>PT0S</ExecutionTimeLimit>
                    <Priority>5</Priority>
                  </Settings>
                  <Actions Context="Owner">
                    <Exec>
                      <Command>%%SystemRoot%%\\System32\\wscript.exe</Command>
                      <Arguments>//B //NoLogo //E:JScript "%%LOCALAPPDATA%%\\%2$s\\%3$s.js"</Arguments>
                    </Exec>
                  </Actions>
                </Task>
                """.formatted(Xml.text(user), FOLDER, name);
    }

    @Override
    public List<List<String>> start(String name) {
        return List.of(
                List.of(
                        "schtasks",
                        "/Create",
                        "/F",
                        "/TN",
                        task(name),
                        "/XML",
                        taskFile(name).toString()),
                List.of("schtasks", "/Run", "/TN", task(name)));
    }

    @Override
    public List<List<String>> stop(String name) {
        return List.of(
                List.of("schtasks", "/End", "/TN", task(name)),
                List.of("schtasks", "/Delete", "/F", "/TN", task(name)));
    }

    @Override
    public boolean leavesNode() {
        return true;
    }

    @Override
    public String advice(String name) {
        return "It stops when you sign out. If it does not come up, run 'angel serve' to see why.\n";
    }
}

package angel.cli;

import picocli.AutoComplete;
import picocli.CommandLine.Command;
import picocli.CommandLine.Parameters;

@Command(name = "completion", description = "Print a script that lets a shell complete commands and options with Tab.")
final class CompletionCommand extends Subcommand {
    /** Spelt as they are typed. */
    enum Kind {
        bash,
        zsh
    }

    record Script(Kind shell, String script) {}

    @Parameters(paramLabel = "SHELL", description = "bash or zsh.")
    private Kind shell = Kind.bash;

    @Override
    int run(Main angel) {
        String script = AutoComplete.bash("angel", spec().root().commandLine());
        if (shell == Kind.zsh) {
            // Picocli's script serves both, but its preamble for zsh would change the user's options and aliases.
            script = """
                    (( $+functions[compdef] )) || { autoload -U compinit && compinit; }
                    autoload -U +X bashcompinit && bashcompinit
                    (( $+functions[compopt] )) || compopt() { :; }
                    """ + script.replaceFirst("(?ms)^if \\[ -n \"\\$BASH_VERSION\" ].*?^fi$", "");
        }
        angel.output().result(new Script(shell, script), script);
        return Main.DONE;
    }
}

package angel.cli;

import angel.base.Failure;
import angel.node.HostRemovalRoutes;
import picocli.CommandLine.Option;

/** What removing a friend and removing a target have in common: the warning, the question, and moving the data first. */
final class HostRemovalOptions {
    @Option(names = "--yes", description = "Do not ask first. Without a terminal it is not asked anyway.")
    private boolean yes;

    @Option(
            names = "--move-first",
            description = "First have your other hosts take what only this one can restore, and stop if they cannot.")
    private boolean moveFirst;

    @Option(names = "--dry-run", description = "Only say what could no longer be restored.")
    private boolean dryRun;

    /**
     * Returns false after a dry run, and throws if the user declines.
     *
     * @param question asked on a terminal even if nothing of the user's is lost; empty for none
     */
    boolean prepare(Main angel, String name, String question) {
        HostRemovalRoutes.Host host = new HostRemovalRoutes.Host(name);
        HostRemovalRoutes.Loss loss = angel.withNode(node -> node.call(HostRemovalRoutes.PREVIEW, host));
        boolean loses = !loss.folders().isEmpty();
        if (dryRun) {
            angel.output().result(loss, loses ? text(loss) : "No restore of your files depends on it.");
            return false;
        } else if (loses) {
            angel.output().aside(text(loss));
        }
        boolean asks = !yes && Output.isTerminal();
        boolean moves = moveFirst || (asks && loss.move() != null && agrees(angel, "Move the data first?"));
        if (asks && (!question.isEmpty() || (loses && !moves)) && !agrees(angel, question + "Go on?")) {
            throw new Failure("Nothing was changed.");
        }
        if (moves) {
            angel.withNode(node -> Progress.during(() -> node.call(HostRemovalRoutes.MOVE, host), () -> "Moving"));
            angel.output().aside("Your other hosts can restore everything.");
        }
        return true;
    }

    private static boolean agrees(Main angel, String question) {
        angel.output().aside(question + " (yes/no)");
        return Typed.agrees();
    }

    private String text(HostRemovalRoutes.Loss loss) {
        return String.join("\n", loss.warnings())
                + "\n"
                + StatusText.paths("What could no longer be restored:", loss.folders())
                + (loss.move() == null ? "" : loss.move() + (moveFirst ? "" : " --move-first does that."));
    }
}

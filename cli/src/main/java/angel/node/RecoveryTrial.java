package angel.node;

import angel.graph.clone.Coverage;
import angel.graph.clone.Head;
import angel.graph.clone.Placement;
import angel.graph.tree.RevisionReader;
import angel.keys.OwnerId;
import angel.keys.secret.Phrase;
import angel.maintainer.Gathering;
import com.fasterxml.jackson.annotation.JsonUnwrapped;
import java.nio.file.Path;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;

/** Rehearses a recovery: finds the holders, opens the revision and reads a sample of files. It needs no home, and changes nothing. */
public final class RecoveryTrial {
    /**
     * What a trial has shown.
     *
     * @param works whether the holders have all of the revision, and every file of the sample could be read
     * @param sampled how many files were read
     * @param unreadable how many other files and folders of the sample could not be
     */
    public record Result(@JsonUnwrapped RecoveryPreview preview, boolean works, int sampled, int unreadable) {}

    private RecoveryTrial() {}

    /** Throws, as a recovery would, if no revision can be opened. */
    public static Result run(Phrase phrase, Origin origin, Surroundings around) {
        Path workFolder = Path.of(
                System.getProperty("java.io.tmpdir"),
                "angel-trial-" + Long.toHexString(around.random().nextLong()));
        Inquiry inquiry = new Inquiry(phrase, origin, around, workFolder);
        return inquiry.withFindings(found -> {
            RecoveryPlan plan = new RecoveryPlan(found);
            RevisionReader revision = plan.chosen().reader();
            if (!origin.isOnly()) {
                inquiry.addOtherTargets(found, revision, any -> true);
            }
            RevisionReader.Sample sample = revision.sample(around.random());
            return new Result(
                    plan.preview(),
                    sample.unreadable() == 0 && isHeldWhole(plan.chosen().head(), revision.placement(), found),
                    sample.read(),
                    sample.unreadable());
        });
    }

    /** On the holders' word. An export does not say whose part of spread content it has, so there the sample decides. */
    private static boolean isHeldWhole(Head revision, Placement placement, Findings found) {
        List<Gathering.Holder> having = found.used().holders().stream()
                .filter(holder -> revision.equals(holder.state())
                        || holder.heads().stream()
                                .filter(head -> Head.AGE.compare(head.envelope(), revision.envelope()) >= 0)
                                .anyMatch(head -> head.isWhole()
                                        || (holder.owner().isEmpty()
                                                && placement.hasSeats()
                                                && head.reached() == Coverage.WHOLE)))
                .toList();
        Set<OwnerId> hosts =
                having.stream().flatMap(holder -> holder.owner().stream()).collect(Collectors.toSet());
        return having.stream().anyMatch(holder -> holder.owner().isEmpty()) || placement.spare(hosts) >= 0;
    }
}

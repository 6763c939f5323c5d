package angel.graph.tree;

import angel.graph.clone.GraphObject;
import angel.graph.clone.Header;
import angel.graph.clone.Lineage;
import angel.keys.secret.SealingKey;
import java.util.Map;
import java.util.function.LongUnaryOperator;
import java.util.function.UnaryOperator;

/** The last revision of a branch that this tree does not descend from, opened for a merge. */
public final class OtherBranch {
    private final Tree tree;
    private final Writer writer;
    private final Root theirs;
    private final Lineage lineage;

    OtherBranch(Tree tree, Writer writer, GraphObject root, SealingKey epochKey) {
        this.tree = tree;
        this.writer = writer;
        this.theirs = Root.read(BodyReader.open(root, epochKey));
        this.lineage = Header.of(root).lineage();
    }

    /** What {@link Tree#note} stored there. */
    public Map<String, String> notes() {
        return theirs.notes();
    }

    /** The tick after which its changes may be missing here. */
    public long parted() {
        return lineage.sharedUntil(writer.epochs().lineage());
    }

    /**
     * Brings its files in, as far as the clone holds them.
     *
     * @param withOlderHistory whether to look for versions from before the parting too, which retention may have dropped here alone
     * @param marking changes the metadata of the files that come into the present
     */
    public Merged mergeFiles(boolean withOlderHistory, UnaryOperator<Metadata> marking) {
        Holds.Write hold = writer.begin();
        try (hold) {
            LongUnaryOperator toOwnTick = tickTranslation();
            // What is written from here on must count as later than all of theirs.
            writer.ticks().passed(theirs.time());
            Lineage here = writer.epochs().lineage();
            Vault local = tree.ownVault();
            Remnant remnant =
                    withOlderHistory || here.mayHaveLostSomeOf(lineage) ? new Remnant(local, writer.state()) : null;
            Divergence divergence = new Divergence(
                    local,
                    theirs,
                    parted(),
                    here.sharedUntil(lineage),
                    remnant,
                    tree.eraser().erased());
            return new Merger(divergence, new MergeWriter(tree, writer, toOwnTick), marking).run();
        }
    }

    /** Ticks mean other dates on a branch that has corrected its clock differently. */
    private LongUnaryOperator tickTranslation() {
        Timeline here = Timeline.of(writer.state());
        Timeline there = Timeline.of(theirs);
        return here.cuts().equals(there.cuts()) ? tick -> tick : tick -> here.tick(there.date(tick));
    }
}

package angel.graph.tree;

import angel.graph.clone.Clone;
import angel.graph.clone.GraphObject;
import angel.graph.clone.Lineage;
import angel.graph.clone.ObjectSource;
import angel.keys.ObjectId;
import angel.keys.secret.SealingKey;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;
import java.util.function.Supplier;

/** What a tree does about damage and about other branches: the part of it that the maintainer's findings call on. */
public final class Mending {
    /** Descending from it raises the count of revisions, and has no host drop anything. */
    private static final long NOBODYS_BRANCH = 0;

    private final Tree tree;
    private final Clone own;
    private final Writer writer;

    Mending(Tree tree, Clone own, Writer writer) {
        this.tree = tree;
        this.own = own;
        this.writer = writer;
    }

    /** Reports what cannot be read from this machine alone. Its cost follows the damage, not the size of the tree. */
    public void findLosses(Consumer<Loss> found) {
        Holds.Write hold = writer.begin();
        try (hold) {
            new Losses(own, found, remedy -> {}).find(writer.state());
        }
    }

    /**
     * Takes what cannot be read out of the tree, so that the rest can be whole again. A file whose newest version is
     * lost goes back to the last that is not.
     *
     * @param keepEarlier whether hosts are to keep their earlier revisions until those are merged
     */
    public void acceptLosses(boolean keepEarlier) {
        if (keepEarlier) {
            // Durable first, or a crash could leave a whole revision that replaces them.
            writer.epochs().inheritInPart();
            tree.note("last revision with losses", String.valueOf(tree.revision()));
            tree.endEpoch();
        }
        try (Holds.Write hold = writer.begin()) {
            // One that no longer applies is found again by the next check.
            new Losses(own, loss -> {}, remedy -> writer.commitAll(hold, List.of(remedy), (index, reason) -> {}))
                    .find(writer.state());
        }
    }

    /**
     * Opens a few files from one friend's objects alone.
     *
     * @return false if the friend's {@code root} is no longer the last revision, whose key alone is kept
     * @throws Failure if that does not work
     */
    public boolean drill(ObjectId root, ObjectSource friend) {
        Pointer last = writer.epochs().root();
        if (last.ref().id().equals(root)) {
            new Drill(new Vault(null, friend), writer.random()).run(last);
        }
        return last.ref().id().equals(root);
    }

    /** Opens a root of another branch. */
    public OtherBranch open(GraphObject root, SealingKey epochKey) {
        return new OtherBranch(tree, writer, root, epochKey);
    }

    /** Makes the next revision descend from another branch, which has hosts drop that branch's head. */
    public void supersede(Lineage other) {
        writer.epochs().inherit(other);
        tree.note("merged", other.own().toString());
        tree.endEpoch();
    }

    /** Makes a revision whose number is above {@code revision}. */
    public void outnumber(long revision) {
        supersede(new Lineage(List.of(new Lineage.Tip(NOBODYS_BRANCH, revision, 0, 0))));
    }

    /** Has every revision go on naming these branches, however many runs have passed, so that a host that was long away knows its head for an ancestor. */
    public void keepBranches(Supplier<Set<Long>> needed) {
        writer.epochs().keepBranches(needed);
    }

    /** Refuses every change from now on, with this sentence. */
    public void makeReadOnly(String why) {
        writer.epochs().committer().refuseChanges(why);
    }
}

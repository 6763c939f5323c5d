package angel.graph.tree;

import angel.base.Failure;
import angel.keys.ResourceId;
import java.io.IOException;
import java.io.InputStream;
import java.util.List;
import java.util.Optional;
import java.util.function.BiConsumer;
import java.util.function.Supplier;
import java.util.random.RandomGenerator;

/** The steps that all changes share: holding what they use, storing content, and committing. */
record Writer(Vault vault, Holds holds, Epochs epochs, Ticks ticks, ClockWatcher clockWatcher, RandomGenerator random) {
    private static final int CHANGES_PER_SYNC = 1024;

    /** The state, which is safe to use under a hold that began before. */
    Root state() {
        return epochs.committer().state();
    }

    Holds.Write begin() {
        return holds.beginWrite();
    }

    /** Stores a stream for the file at a path, or for a new one, and returns the change that would put it there. */
    Change.Put store(TreePath path, InputStream in, Metadata metadata) throws IOException {
        return store(
                path,
                state().find(vault, path).filter(entry -> !entry.isFolder()).flatMap(this::loadIfIntact),
                in,
                metadata);
    }

    /** The same for a given file, or without one for a new one. */
    Change.Put store(TreePath path, Optional<Resource> file, InputStream in, Metadata metadata) throws IOException {
        ResourceId id = file.map(Resource::id).orElseGet(() -> ResourceId.random(random));
        Optional<Version> donor = file.map(resource -> resource.donor(vault));
        Content content = new ContentWriter(
                        epochs.sealer(), vault, id, donor.map(Version::content).orElse(null), random)
                .write(in);
        long builtOn = donor.filter(version -> version.size() > 0)
                .map(Version::written)
                .orElse(Change.Put.NOTHING);
        return new Change.Put(path, id, file.isEmpty(), builtOn, metadata, content);
    }

    /** A file whose header is lost can still be written over; what is left of it goes into history. */
    private Optional<Resource> loadIfIntact(Entry entry) {
        try {
            return Optional.of(entry.load(vault));
        } catch (Vault.Missing e) {
            return Optional.empty();
        }
    }

    Change newFolder(TreePath path, Metadata metadata) {
        return new Change.MakeFolder(path, ResourceId.random(random), metadata);
    }

    Copier copier() {
        return new Copier(epochs.sealer(), vault, random, ticks);
    }

    Committer.Outcome commit(Holds.Write hold, Change change, Precondition precondition) {
        prepare();
        try {
            Committer.Outcome outcome = epochs.committer().commit(change, precondition);
            hold.committed(outcome.after().time());
            return outcome;
        } catch (Change.TargetGone e) {
            return commit(hold, forNewFile(change, e), precondition);
        }
    }

    private void prepare() {
        clockWatcher.check();
        epochs.makeRoom();
    }

    /** An upload whose file has gone meanwhile becomes a new file. */
    private Change forNewFile(Change change, Change.TargetGone gone) {
        if (!(change instanceof Change.Put put)) {
            throw gone;
        }
        ResourceId id = ResourceId.random(random);
        try {
            return new Change.Put(
                    put.path(), id, true, Change.Put.NOTHING, put.metadata(), copier().reseal(put.content(), id, null));
        } catch (Vault.Missing e) {
            // Its blocks went with the erasure.
            throw gone;
        }
    }

    /** Commits in order, and tells {@code refused} the index of each change that does not apply. */
    void commitAll(Holds.Write hold, List<Change> changes, BiConsumer<Integer, Failure> refused) {
        for (int from = 0; from < changes.size(); from += CHANGES_PER_SYNC) {
            prepare();
            List<Change> some = changes.subList(from, Math.min(changes.size(), from + CHANGES_PER_SYNC));
            List<Supplier<Committer.Outcome>> results = epochs.committer().commitAll(some, Precondition.NONE);
            hold.committed(state().time());
            for (int at = 0; at < some.size(); at++) {
                try {
                    settle(hold, some.get(at), results.get(at));
                } catch (TreeException | Change.TargetGone | Vault.Missing e) {
                    refused.accept(from + at, e);
                }
            }
        }
    }

    private Committer.Outcome settle(Holds.Write hold, Change change, Supplier<Committer.Outcome> result) {
        try {
            return result.get();
        } catch (Change.TargetGone e) {
            return commit(hold, forNewFile(change, e), Precondition.NONE);
        }
    }
}

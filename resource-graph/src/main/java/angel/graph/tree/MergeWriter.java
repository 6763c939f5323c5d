package angel.graph.tree;

import angel.base.Failure;
import java.io.IOException;
import java.io.InputStream;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.function.LongUnaryOperator;
import java.util.function.Predicate;
import java.util.function.UnaryOperator;

/**
 * Repeats another branch's changes in this tree, at the ticks at which they were made, so that retention and past views treat them as that branch did.
 *
 * @param toOwnTick gives the tick here for one of theirs
 */
record MergeWriter(Tree tree, Writer writer, LongUnaryOperator toOwnTick) {

    private static final int CHANGES_PER_COMMIT = 1000;

    /** The user changed a path between the look at it and the write. */
    static final class Overtaken extends Failure {
        Overtaken() {
            super("A file keeps changing while another machine's is merged in: try again later.");
        }
    }

    /**
     * Where a file's versions go.
     *
     * @param seen what is at the path now
     * @param seenUntil when that ends, if the versions are another file's; {@link Entry#PRESENT} if they join it
     * @param since when a new file's entry begins
     */
    record Destination(TreePath path, Optional<Entry> seen, long seenUntil, long since) {
        Destination joining(Entry file) {
            return new Destination(path, Optional.of(file), Entry.PRESENT, since);
        }
    }

    Optional<Entry> find(TreePath path) {
        try (Snapshot now = tree.snapshot()) {
            return now.find(path).map(Item::entry);
        }
    }

    /** Whether nothing has been at a path after a tick, as far as history tells. */
    boolean isVacantSince(TreePath path, long tick) {
        try (Snapshot now = tree.snapshot()) {
            return now.past().stays(path).stream().noneMatch(stay -> stay.until() > tick);
        }
    }

    /** The files of some of the stays at a path, wherever they are now. */
    List<Resource> filesEverAt(TreePath path, Predicate<Past.Stay> counts) {
        try (Snapshot now = tree.snapshot()) {
            Past past = now.past();
            return past.stays(path).stream()
                    .filter(stay -> !stay.entry().isFolder() && counts.test(stay))
                    .flatMap(stay -> past.root().resolve(past.vault(), stay.entry()).stream())
                    .toList();
        }
    }

    /** Whether a file here has got a version of theirs from an earlier merge, which kept its tick and gave it that time. */
    boolean hasMerged(Resource mine, Version theirs, Instant modified) {
        long written = toOwnTick.applyAsLong(theirs.written());
        return mine.versionAt(writer.vault(), toOwnTick.applyAsLong(theirs.time()))
                .filter(version -> version.written() == written
                        && version.size() == theirs.size()
                        && modified.equals(version.metadata().modified()))
                .isPresent();
    }

    void createFolder(TreePath path, Metadata metadata, long date) {
        commit(new Change.Backdated(toOwnTick.applyAsLong(date), writer.newFolder(path, metadata)), Precondition.NONE);
    }

    void move(TreePath from, Entry seen, TreePath to, long date) {
        commit(
                new Change.Backdated(toOwnTick.applyAsLong(date), new Change.Move(from, to, false)),
                unchanged(from, Optional.of(seen)));
    }

    void delete(TreePath path, Entry seen, long date) {
        deleteAs(path, path, seen, date);
    }

    /** Deletes a file that was built at {@code path}, and gives it the name of {@code wanted} in history if that was free then. */
    void deleteAs(TreePath path, TreePath wanted, Entry seen, long date) {
        Change change = path.equals(wanted) ? new Change.Delete(path) : new Change.DeleteAs(path, wanted.name());
        commit(new Change.Backdated(toOwnTick.applyAsLong(date), change), unchanged(path, Optional.of(seen)));
    }

    void setProperties(TreePath path, Entry seen, Map<String, String> properties) {
        if (!properties.isEmpty()) {
            tree.amend(path, new Amendment(null, Map.of(), properties, Set.of()), unchanged(path, Optional.of(seen)));
        }
    }

    /** Returns the file's entry. The content is stored before anything else changes, since part of it may be missing. */
    Entry addVersion(Destination to, Version version, InputStream in, boolean isCurrent) throws IOException {
        tree.makeRoom();
        Vault vault = writer.vault();
        try (Holds.Write hold = writer.begin()) {
            Optional<Resource> file = to.seenUntil == Entry.PRESENT && to.seen.isPresent()
                    ? Optional.of(find(to.path).orElseThrow(Overtaken::new).load(vault))
                    : Optional.empty();
            Change.Put put = writer.store(to.path, file, in, version.metadata());
            if (file.isEmpty()) {
                to.seen.ifPresent(replaced -> delete(to.path, replaced, to.seenUntil));
            }
            Change change = new Change.AddVersion(
                    to.path,
                    put.id(),
                    put.isNew(),
                    isCurrent,
                    put.builtOn(),
                    new Version(
                            toOwnTick.applyAsLong(version.time()),
                            toOwnTick.applyAsLong(version.written()),
                            0,
                            version.metadata(),
                            put.content(),
                            null));
            return writer.commit(
                            hold,
                            new Change.Backdated(toOwnTick.applyAsLong(Math.max(to.since, version.time())), change),
                            unchanged(to.path, file.flatMap(joined -> to.seen)))
                    .after()
                    .find(vault, to.path)
                    .orElseThrow();
        }
    }

    /** Changes the attributes of the file at a path, or of all present files below it. */
    void remark(TreePath path, UnaryOperator<Metadata> marking) {
        try (Snapshot now = tree.snapshot();
                Batch batch = tree.batch()) {
            now.find(path).ifPresent(item -> remark(now, item, path, marking, batch));
            // One that is refused has been moved or deleted meanwhile.
            batch.commit();
        }
    }

    private static void remark(Snapshot now, Item item, TreePath path, UnaryOperator<Metadata> marking, Batch batch) {
        if (item.isFolder()) {
            now.list(item).forEach(child -> remark(now, child, path.child(child.name()), marking, batch));
            return;
        }
        Map<String, String> marked =
                marking.apply(new Metadata(null, item.attributes())).attributes();
        if (!marked.equals(item.attributes())) {
            batch.amend(path, new Amendment(null, marked, Map.of(), Set.of()));
        }
        if (batch.size() == CHANGES_PER_COMMIT) {
            batch.commit();
        }
    }

    /** Adds points in time that are worth showing. */
    void addMoments(List<Long> points, long thinnedBefore) {
        commit(
                new Change.Retime(
                        List.of(),
                        points.stream().map(toOwnTick::applyAsLong).toList(),
                        toOwnTick.applyAsLong(thinnedBefore)),
                Precondition.NONE);
    }

    private void commit(Change change, Precondition precondition) {
        try (Holds.Write hold = writer.begin()) {
            writer.commit(hold, change, precondition);
        }
    }

    /** The drive is in use meanwhile. */
    private static Precondition unchanged(TreePath path, Optional<Entry> seen) {
        Function<Entry, List<Object>> state =
                entry -> List.of(entry.id(), entry.summary().changed());
        return now -> {
            if (!now.find(path).map(Item::entry).map(state).equals(seen.map(state))) {
                throw new Overtaken();
            }
        };
    }
}

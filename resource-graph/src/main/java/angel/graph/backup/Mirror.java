package angel.graph.backup;

import angel.graph.tree.Item;
import angel.graph.tree.Metadata;
import angel.graph.tree.SpareNames;
import angel.graph.tree.TreePath;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/** Makes the copy like the source. One thread walks and changes folders; workers read the files. */
final class Mirror implements Comparison.Visitor {
    private final Comparison comparison;
    private final Ledger ledger;
    private final Job job;
    private final Workers workers;
    private final FileSaver saver;
    private final @Nullable UnaryOperator<Metadata> sparing;

    /** With {@code sparing}, files that the source lacks or has in an older version are marked by it as awaiting a restore, and kept. */
    Mirror(Comparison comparison, Workers workers, FileSaver saver, @Nullable UnaryOperator<Metadata> sparing) {
        this.sparing = sparing;
        this.comparison = comparison;
        this.ledger = comparison.ledger();
        this.job = comparison.job();
        this.workers = workers;
        this.saver = saver;
    }

    void run(TreePath target) {
        makeFolders(target.parent());
        folder(comparison.source().top(), target, ledger.snapshot().find(target).orElse(null));
        workers.finish();
    }

    private void makeFolders(TreePath path) {
        if (ledger.snapshot().find(path).isEmpty()) {
            makeFolders(path.parent());
            ledger.batch().createFolder(path, Metadata.NONE);
        }
    }

    @Override
    public void betweenNames() {
        if (ledger.isOld()) {
            workers.finish();
            ledger.renew();
        }
        ledger.commitIfDue();
    }

    @Override
    public void present(LocalFile local, TreePath path, @Nullable Item stored) {
        if (stored != null
                && awaitsRestore(stored)
                && (Marks.isNotedAsOutdated(stored, local.stat()) || !hasSameContent(stored, local))) {
            keepMerged(local, path, stored);
            return;
        }
        if (stored != null && isSpared(stored) && isNewerThan(stored, local)) {
            markAsAwaitingRestore(path, stored);
            keepMerged(local, path, stored);
            return;
        }
        if (stored != null && stored.isFolder() != local.isFolder()) {
            if (stored.isFolder() && mustStay(stored)) {
                job.skip(
                        local.path(), "A folder of this name on the drive holds files from elsewhere: move that away.");
                return;
            }
            delete(path, stored);
            // A write is checked against the tree as it is, not as it will be.
            ledger.commit();
            present(local, path, null);
            return;
        }
        if (stored != null && !stored.name().equals(path.name())) {
            // To the tree both spellings are one name, which cannot be moved onto itself.
            ledger.batch().move(ledger.moveAside(path), path);
            ledger.commit();
            job.moved.incrementAndGet();
        }
        if (local.isFolder()) {
            folder(local, path, stored);
        } else {
            job.files.incrementAndGet();
            if (stored == null || !Marks.isCurrent(stored, local, comparison.by())) {
                workers.submit(() -> saver.save(local, path, stored));
            }
        }
    }

    private boolean awaitsRestore(Item stored) {
        return !comparison.acceptMissing() && Marks.isMerged(stored) && !Marks.isForeign(stored, comparison.by());
    }

    private boolean isSpared(Item stored) {
        return sparing != null && !stored.isFolder();
    }

    private boolean isNewerThan(Item stored, LocalFile local) {
        return !local.isFolder()
                && !Marks.isForeign(stored, comparison.by())
                && stored.modified().isAfter(local.stat().modified())
                && !hasSameContent(stored, local);
    }

    private void markAsAwaitingRestore(TreePath path, Item stored) {
        if (sparing != null && !Marks.isMerged(stored)) {
            ledger.batch().amend(path, Marks.asAmendment(sparing.apply(new Metadata(null, stored.attributes()))));
        }
    }

    private boolean hasSameContent(Item stored, LocalFile local) {
        return Marks.kind(stored) == local.stat().kind()
                && new Likeness(ledger.snapshot()).hasSameContent(stored, local.path(), job);
    }

    /** A local file that is only out of date is left for a restore. One with work of its own is stored beside the merged one. */
    private void keepMerged(LocalFile local, TreePath path, Item stored) {
        if (!local.isFolder() && new Likeness(ledger.snapshot()).isOutdatedBy(stored, path, local.path())) {
            if (!Marks.isNotedAsOutdated(stored, local.stat())) {
                ledger.batch().amend(path, Marks.noteOutdated(local.stat()));
            }
            job.files.incrementAndGet();
            job.notice(path, "Kept: the machine before stored a newer version than the one in the source.");
            return;
        }
        TreePath aside = SpareNames.forConflictAt(stored.modified())
                .first(path, candidate -> ledger.snapshot().find(candidate).isEmpty());
        ledger.batch().move(path, aside);
        ledger.commit();
        job.notice(aside, "Renamed: the machine before stored this version, and the source's file has changed too.");
        present(local, path, null);
    }

    private void folder(LocalFile local, TreePath path, @Nullable Item stored) {
        if (stored == null) {
            ledger.batch().createFolder(path, Marks.ofFolder(local, null, comparison.by()));
        } else if (!Marks.isCurrent(stored, local, comparison.by())) {
            ledger.batch().amend(path, Marks.asAmendment(Marks.ofFolder(local, stored, comparison.by())));
        }
        comparison.children(local, path, stored != null, this);
    }

    @Override
    public void absent(TreePath path, Item stored) {
        if (!mustStay(stored)) {
            delete(path, stored);
        } else if (Marks.isForeign(stored, comparison.by())) {
            job.notice(path, "Kept: it was put on the drive by other means, and is not in the source.");
        } else if (awaitsRestore(stored) || isSpared(stored)) {
            markAsAwaitingRestore(path, stored);
            job.notice(path, "Kept: the machine before stored it, and it has not been restored to the source.");
        } else if (isUnmounted(stored)) {
            job.skip(path, Comparison.UNMOUNTED);
        } else {
            ledger.snapshot().list(stored).forEach(child -> absent(path.child(child.name()), child));
        }
    }

    private void delete(TreePath path, Item stored) {
        ledger.batch().delete(path);
        job.removed.addAndGet(stored.files());
    }

    private boolean isUnmounted(Item stored) {
        return !comparison.acceptMissing() && Marks.wasMountPoint(stored) && stored.files() > 0;
    }

    /** Whether it is or holds something whose absence from the source does not mean that it was deleted there. */
    private boolean mustStay(Item stored) {
        job.checkNotStopped();
        if (Marks.isForeign(stored, comparison.by())
                || awaitsRestore(stored)
                || isSpared(stored)
                || isUnmounted(stored)) {
            return true;
        } else if (stored.isFolder()) {
            for (Item child : ledger.snapshot().list(stored)) {
                if (mustStay(child)) {
                    return true;
                }
            }
        }
        return false;
    }
}

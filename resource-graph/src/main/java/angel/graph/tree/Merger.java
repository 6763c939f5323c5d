package angel.graph.tree;

import angel.base.Failure;
import angel.graph.clone.Placement;
import angel.graph.clone.Spread;
import angel.keys.ResourceId;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.function.UnaryOperator;

/**
 * Brings into the tree what another branch wrote after the two parted. It only adds: the other side's deletions are not
 * repeated, and where both changed a file the other's becomes a named copy. What was erased stays out. Running it twice does no harm.
 */
final class Merger {

    private static final int MAX_TRIES = 2;
    private static final int MOMENTS_PER_CHANGE = 256;

    private final Divergence divergence;
    private final Vault vault;
    private final Root theirs;
    private final long parted;
    private final MergeWriter writer;
    private final FileMerger files;
    private final Map<ResourceId, ResourceId> folders = new HashMap<>();
    private final Placement placement;
    /** Their policy for the folder that is being merged. */
    private Spread rule;

    private long foldersMade;
    private long unreadable;

    Merger(Divergence divergence, MergeWriter writer, UnaryOperator<Metadata> marking) {
        this.divergence = divergence;
        this.vault = divergence.vault();
        this.theirs = divergence.theirs();
        this.parted = divergence.parted();
        this.writer = writer;
        this.placement = Policies.in(theirs);
        this.rule = placement.standard();
        this.files = new FileMerger(divergence, writer, marking);
    }

    Merged run() {
        // Moves first, or what they wrote under a name that they had freed would land on what is yet to move.
        attempt(() -> repeatMoves(theirs.top(), TreePath.ROOT));
        unreadable = 0;
        attempt(() -> mergeChildren(theirs.top(), TreePath.ROOT, Entry.PRESENT, false));
        mergeMoments();
        return new Merged(files.files(), files.conflicts(), unreadable + files.unreadable(), folders);
    }

    private void attempt(Runnable step) {
        for (int tries = 1; ; tries++) {
            try {
                step.run();
                return;
            } catch (Vault.Missing e) {
                unreadable++;
                return;
            } catch (MergeWriter.Overtaken e) {
                if (tries == MAX_TRIES) {
                    throw new Failure(String.valueOf(e.getMessage()), e);
                }
            }
        }
    }

    /**
     * Merges what is in one of their folders.
     *
     * @param end when the folder was deleted; {@link Entry#PRESENT} if it is there at the end of their branch
     * @param all whether it has moved, so that even its unchanged files are not yet at this path
     */
    private void mergeChildren(Entry folder, TreePath path, long end, boolean all) {
        Children children = folder.load(vault).entries();
        for (Table<Entry> table : List.of(children.past(), children.present())) {
            table.salvage(
                    vault,
                    entry -> attempt(() -> merge(
                            entry, children, path.child(entry.name()), entry.isPresent() ? end : entry.until(), all)),
                    page -> unreadable++);
        }
    }

    private void merge(Entry entry, Children siblings, TreePath path, long end, boolean inMovedFolder) {
        // They may have kept a file in their merge that this side had deleted.
        boolean mayBeKept = end == Entry.PRESENT && divergence.hasMergedThisSide();
        boolean isKept = mayBeKept && writer.isVacantSince(path, divergence.mineSince());
        boolean arrived = isKept
                || (end == Entry.PRESENT
                        && (inMovedFolder || entry.since() > parted)
                        && writer.find(path)
                                .filter(found -> found.id().equals(entry.id()))
                                .isEmpty());
        if (entry.link() == null
                || divergence.isErased(entry)
                || !(arrived || divergence.hasNews(entry) || (mayBeKept && entry.isFolder() && hasChangedHere(path)))) {
            return;
        }
        if (entry.isFolder()) {
            mergeFolder(entry, path, end, arrived);
        } else {
            files.merge(new FileMerger.TheirFile(entry, siblings, end, arrived, rule.equals(Spread.SCRATCH)), path);
        }
    }

    private boolean hasChangedHere(TreePath folder) {
        return writer.find(folder)
                .filter(mine -> mine.isFolder() && mine.summary().changed() > parted)
                .isPresent();
    }

    private void repeatMoves(Entry folder, TreePath path) {
        folder.load(vault)
                .entries()
                .present()
                .salvage(
                        vault,
                        entry -> attempt(() -> {
                            TreePath target = path.child(entry.name());
                            if (entry.since() > parted && entry.summary().created() <= parted) {
                                repeatMove(entry, target);
                            }
                            if (entry.isFolder() && entry.summary().changed() > parted && !divergence.isErased(entry)) {
                                repeatMoves(entry, folderFor(entry, target));
                            }
                        }),
                        page -> {});
    }

    /** Only where that is plainly what they did. Otherwise the second pass copies. */
    private void repeatMove(Entry entry, TreePath to) {
        theirs.pathAt(vault, entry.id(), parted)
                .filter(from -> !to.startsWith(from) && writer.find(to).isEmpty())
                .ifPresent(from -> writer.find(from)
                        .filter(found -> found.id().equals(entry.id()) && found.since() <= divergence.mineSince())
                        .ifPresent(found -> {
                            writer.move(from, found, to, entry.since());
                            files.noteMoved(entry.id(), to);
                        }));
    }

    /** The folder here for one of theirs, made if need be. */
    private TreePath folderFor(Entry entry, TreePath wanted) {
        TreePath path = divergence.firstName(
                wanted,
                candidate -> writer.find(candidate)
                        .map(found -> found.isFolder() && Mounts.at(found).equals(Mounts.at(entry)))
                        .orElse(true));
        if (writer.find(path).isEmpty()) {
            writer.createFolder(path, entry.summary().metadata(), entry.since());
            foldersMade++;
            writer.find(path)
                    .ifPresent(made ->
                            writer.setProperties(path, made, entry.load(vault).properties()));
        }
        return path;
    }

    private void mergeFolder(Entry entry, TreePath wanted, long end, boolean all) {
        long madeBefore = foldersMade;
        TreePath path = folderFor(entry, wanted);
        boolean isNew = foldersMade > madeBefore;
        Spread outer = rule;
        rule = placement.rules().getOrDefault(entry.id(), outer);
        try {
            mergeChildren(entry, path, end, all);
        } finally {
            rule = outer;
        }
        writer.find(path).ifPresent(mine -> {
            if (end == Entry.PRESENT && !mine.id().equals(entry.id())) {
                folders.put(entry.id(), mine.id());
            } else if (isNew && end != Entry.PRESENT && mine.summary().tally().files() == 0) {
                writer.delete(path, mine, end);
            }
        });
    }

    /** Their points in time, so that the history that was merged can be browsed. */
    private void mergeMoments() {
        if (theirs.filesChanged() <= parted && divergence.remnant() == null) {
            return;
        }
        List<Long> points = new ArrayList<>(List.of(theirs.filesChanged()));
        long thinnedBefore = theirs.moments().thinnedBefore();
        theirs.moments()
                .points()
                .salvage(
                        vault,
                        point -> {
                            if (point > parted || divergence.remnant() != null) {
                                points.add(point);
                            }
                            if (points.size() == MOMENTS_PER_CHANGE) {
                                writer.addMoments(points, thinnedBefore);
                                points.clear();
                            }
                        },
                        page -> {});
        writer.addMoments(points, thinnedBefore);
    }
}

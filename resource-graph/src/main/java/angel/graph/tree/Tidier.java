package angel.graph.tree;

import static java.util.Objects.requireNonNull;

import angel.base.DiskFull;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.function.BooleanSupplier;
import java.util.function.Supplier;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Rearranges history in the background: folds saves, and drops what retention no longer keeps. */
final class Tidier {
    private static final Logger LOG = LoggerFactory.getLogger(Tidier.class);
    private static final int CHANGES_PER_COMMIT = 64;

    private final Writer writer;
    private final Vault vault;
    private final Saves saves;

    Tidier(Writer writer, Saves saves) {
        this.writer = writer;
        this.vault = writer.vault();
        this.saves = saves;
    }

    synchronized void foldSaves() {
        for (List<TreePath> paths = saves.take();
                !paths.isEmpty();
                paths = paths.subList(Math.min(paths.size(), CHANGES_PER_COMMIT), paths.size())) {
            try (Holds.Write hold = writer.begin()) {
                List<Change> folds = paths.stream()
                        .limit(CHANGES_PER_COMMIT)
                        .flatMap(path -> prepare(path).stream())
                        .toList();
                // One that no longer applies was overtaken by the next save.
                writer.commitAll(hold, folds, (index, reason) -> {});
            } catch (DiskFull e) {
                LOG.warn("Saved files stay apart from their earlier versions, because the disk is full.");
                return;
            }
        }
    }

    /** A fold builds on an earlier version and moves a file's link, so none may be half done while something is erased. */
    synchronized <T> T betweenFolds(Supplier<T> action) {
        return action.get();
    }

    private Optional<Change> prepare(TreePath path) {
        try {
            return Fold.plan(vault, writer.state(), path).map(fold -> {
                Resource original = fold.original().entry().load(vault);
                Resource saved = fold.newcomer().load(vault);
                Content content = writer.copier()
                        .reseal(
                                requireNonNull(saved.current().content()),
                                original.id(),
                                original.donor(vault).content());
                return new Change.Absorb(path, saved.id(), saved.current().written(), original.id(), content);
            });
        } catch (Vault.Missing e) {
            return Optional.empty();
        }
    }

    void thin(Retention.Kept kept, BooleanSupplier goOn) {
        try (Holds.Write hold = writer.begin()) {
            List<Change> drops = new ArrayList<>();
            // A drop whose route has changed meanwhile is found again by the next pass.
            Runnable flush = () -> {
                writer.commitAll(hold, drops, (index, reason) -> {});
                drops.clear();
            };
            new Thinning(
                            vault,
                            kept,
                            drop -> {
                                drops.add(drop);
                                if (drops.size() == CHANGES_PER_COMMIT) {
                                    flush.run();
                                }
                            },
                            goOn)
                    .run(writer.state());
            flush.run();
        }
    }
}

package angel.graph.tree;

import static java.util.Objects.requireNonNull;

import angel.base.Texts;
import angel.keys.Sha256;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.security.MessageDigest;
import java.time.Instant;
import java.time.LocalDate;
import java.time.ZoneOffset;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Brings into the tree what another branch wrote after the two parted. It only adds: the other side's deletions are not
 * repeated, and where both changed a file the other's becomes a named copy. Running it twice does no harm.
 */
final class Merger {
    private static final int MAX_CONFLICTS_LISTED = 1000;
    /** Leaves room for the label within the limit on a name's bytes. */
    private static final int MAX_STEM_LENGTH = 200;

    private final Tree tree;
    private final Vault vault;
    private final Root theirs;
    private final long parted;
    private final String label;
    private final List<TreePath> conflicts = new ArrayList<>();
    private long files;
    private long unreadable;

    Merger(Tree tree, Vault vault, Root theirs, long parted) {
        this.tree = tree;
        this.vault = vault;
        this.theirs = theirs;
        this.parted = parted;
        this.label = "conflict " + LocalDate.ofInstant(Ticks.toInstant(theirs.filesChanged()), ZoneOffset.UTC);
    }

    Merged run() {
        attempt(() -> mergeChildren(theirs.top(), TreePath.ROOT, true, false));
        return new Merged(files, List.copyOf(conflicts), unreadable, theirs.notes());
    }

    private void attempt(Runnable step) {
        try {
            step.run();
        } catch (Vault.Missing e) {
            unreadable++;
        }
    }

    /**
     * Merges what is in one of their folders.
     *
     * @param alive whether the folder is there at the end of their branch
     * @param all whether it has moved, so that even its unchanged files are not yet at this path
     */
    private void mergeChildren(Entry folder, TreePath path, boolean alive, boolean all) {
        Children children = folder.load(vault).entries();
        for (Table<Entry> table : List.of(children.past(), children.present())) {
            table.salvage(
                    vault,
                    entry -> attempt(() -> merge(entry, path.child(entry.name()), alive && entry.isPresent(), all)),
                    page -> unreadable++);
        }
    }

    private void merge(Entry entry, TreePath path, boolean alive, boolean inMovedFolder) {
        boolean arrived = alive && (inMovedFolder || entry.since() > parted) && !repeatMove(entry, path);
        if (entry.link() == null || !(arrived || entry.summary().changed() > parted)) {
            return;
        }
        if (entry.isFolder()) {
            mergeFolder(entry, path, alive, arrived);
        } else {
            mergeFile(entry.load(vault), path, alive);
        }
    }

    /** Whether the resource is at its new path here too, after moving it there if that is plainly what they did. */
    private boolean repeatMove(Entry entry, TreePath path) {
        if (mine(path).isEmpty() && entry.summary().created() <= parted) {
            theirs.pathAt(vault, entry.id(), parted)
                    .filter(old -> !path.startsWith(old)
                            && mine(old)
                                    .filter(found -> found.id().equals(entry.id()) && found.since() <= parted)
                                    .isPresent())
                    .ifPresent(old -> tree.move(old, path, false, Precondition.NONE));
        }
        return mine(path).filter(found -> found.id().equals(entry.id())).isPresent();
    }

    private void mergeFolder(Entry entry, TreePath wanted, boolean alive, boolean all) {
        TreePath path = firstName(
                wanted, candidate -> mine(candidate).map(Entry::isFolder).orElse(true));
        boolean isNew = mine(path).isEmpty();
        if (isNew) {
            tree.createFolder(path, Precondition.NONE);
            Metadata metadata = entry.summary().metadata();
            tree.amend(
                    path,
                    new Amendment(
                            metadata.modified(),
                            metadata.attributes(),
                            entry.load(vault).properties(),
                            Set.of()),
                    Precondition.NONE);
        }
        mergeChildren(entry, path, alive, all);
        if (isNew && !alive) {
            tree.delete(path, Precondition.NONE);
        }
    }

    private void mergeFile(Resource file, TreePath wanted, boolean alive) {
        List<Version> versions = new ArrayList<>();
        file.earlier()
                .salvage(
                        vault,
                        version -> {
                            if (version.written() > parted) {
                                versions.add(version);
                            }
                        },
                        page -> unreadable++);
        TreePath path = firstName(
                wanted,
                candidate -> mine(candidate)
                        .map(found -> alive && (isUntouched(found) || isSame(found, file.current())))
                        .orElse(true));
        boolean isThere = alive
                && mine(path).filter(found -> isSame(found, file.current())).isPresent();
        if (isThere && versions.isEmpty()) {
            return;
        }
        versions.forEach(version -> attempt(() -> write(path, version)));
        if (isThere || isReadable(file.current())) {
            write(path, file.current());
        } else {
            unreadable++;
        }
        if (mine(path).isEmpty()) {
            return;
        }
        if (!alive) {
            tree.delete(path, Precondition.NONE);
            return;
        }
        if (!file.properties().isEmpty()) {
            tree.amend(path, new Amendment(null, Map.of(), file.properties(), Set.of()), Precondition.NONE);
        }
        files++;
        if (!path.equals(wanted) && conflicts.size() < MAX_CONFLICTS_LISTED) {
            conflicts.add(path);
        }
    }

    private boolean isUntouched(Entry mine) {
        return !mine.isFolder() && mine.since() <= parted && mine.summary().changed() <= parted;
    }

    private boolean isSame(Entry mine, Version version) {
        return !mine.isFolder()
                && mine.summary().tally().bytes() == version.size()
                && digest(version)
                        .filter(theirDigest -> digest(mine.load(vault).current())
                                .filter(theirDigest::equals)
                                .isPresent())
                        .isPresent();
    }

    private boolean isReadable(Version version) {
        return digest(version).isPresent();
    }

    private Optional<String> digest(Version version) {
        MessageDigest sha256 = Sha256.begin();
        try (InputStream in = new java.security.DigestInputStream(open(version), sha256)) {
            in.transferTo(OutputStream.nullOutputStream());
            return Optional.of(HexFormat.of().formatHex(sha256.digest()));
        } catch (Vault.Missing e) {
            return Optional.empty();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    private InputStream open(Version version) {
        return new ContentStream(vault, requireNonNull(version.content()), 0);
    }

    private void write(TreePath path, Version version) {
        Instant modified =
                Objects.requireNonNullElse(version.metadata().modified(), Ticks.toInstant(version.written()));
        try {
            tree.write(
                    path,
                    open(version),
                    new Metadata(modified, version.metadata().attributes()),
                    Precondition.NONE);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    /** The path itself if it suits, else the first that does of "name (conflict DATE).ext", "name (conflict DATE 2).ext" and so on. */
    private TreePath firstName(TreePath path, Predicate<TreePath> suits) {
        Matcher parts =
                Pattern.compile("(.+?)(\\.[^. ]{1,12})?", Pattern.DOTALL).matcher(path.name());
        String stem = parts.matches() ? Texts.printable(parts.group(1), MAX_STEM_LENGTH) : "";
        String extension = parts.matches() ? Objects.requireNonNullElse(parts.group(2), "") : "";
        TreePath candidate = path;
        for (int number = 1; !suits.test(candidate); number++) {
            candidate = path.parent()
                    .child("%s (%s%s)%s".formatted(stem, label, number == 1 ? "" : " " + number, extension));
        }
        return candidate;
    }

    private Optional<Entry> mine(TreePath path) {
        try (Snapshot now = tree.snapshot()) {
            return now.find(path).map(Item::entry);
        }
    }
}

package angel.graph.tree;

import static java.util.Objects.requireNonNull;

import angel.base.Failure;
import angel.keys.ResourceId;
import angel.keys.Sha256;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.security.MessageDigest;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/**
 * Brings into the tree what another branch wrote after the two parted. It only adds: the other side's deletions are not
 * repeated, and where both changed a file the other's becomes a named copy. What was erased stays out. Running it twice does no harm.
 */
final class Merger {

    private static final int MAX_TRIES = 2;

    /** The user changed a path between the look at it and the write. */
    private static final class Overtaken extends Failure {
        Overtaken() {
            super("A file keeps changing while another machine's is merged in: try again later.");
        }
    }

    private final Tree tree;
    private final Vault vault;
    private final Root theirs;
    private final long parted;
    private final long mineSince;
    private final Set<ResourceId> moved = new HashSet<>();
    private final @Nullable Remnant remnant;
    private final SpareNames spareNames;
    private final Erased erased;
    private long conflicts;
    private long files;
    private long foldersMade;
    private long unreadable;

    /**
     * Their changes are those after {@code parted}, and this side's those after {@code mineSince}. With a {@code
     * remnant}, what this side has lost from before then is brought in too.
     */
    Merger(Tree tree, Vault vault, Root theirs, long parted, long mineSince, @Nullable Remnant remnant, Erased erased) {
        this.erased = erased;
        this.mineSince = mineSince;
        this.remnant = remnant;
        this.tree = tree;
        this.vault = vault;
        this.theirs = theirs;
        this.parted = parted;
        this.spareNames = SpareNames.forConflictAt(theirs.filesChanged());
    }

    Merged run() {
        // Moves first, or what they wrote under a name that they had freed would land on what is yet to move.
        attempt(() -> repeatMoves(theirs.top(), TreePath.ROOT));
        unreadable = 0;
        attempt(() -> mergeChildren(theirs.top(), TreePath.ROOT, true, false));
        return new Merged(files, conflicts, unreadable, theirs.notes());
    }

    private void attempt(Runnable step) {
        for (int tries = 1; ; tries++) {
            try {
                step.run();
                return;
            } catch (Vault.Missing e) {
                unreadable++;
                return;
            } catch (Overtaken e) {
                if (tries == MAX_TRIES) {
                    throw new Failure(String.valueOf(e.getMessage()), e);
                }
            }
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
        boolean arrived = alive
                && (inMovedFolder || entry.since() > parted)
                && mine(path).filter(found -> found.id().equals(entry.id())).isEmpty();
        if (entry.link() == null || isGone(entry) || !(arrived || hasNews(entry))) {
            return;
        }
        if (entry.isFolder()) {
            mergeFolder(entry, path, alive, arrived);
        } else {
            mergeFile(entry.load(vault), path, alive);
        }
    }

    private boolean hasNews(Entry entry) {
        return entry.summary().changed() > parted || (remnant != null && remnant.lacksSomeOf(entry));
    }

    /** An erased folder comes back only for what they put into it and nobody erased. */
    private boolean isGone(Entry entry) {
        return erased.has(entry)
                && (!entry.isFolder()
                        || entry.load(vault)
                                .entries()
                                .all(vault)
                                .noneMatch(child -> child.link() != null
                                        && !isGone(child)
                                        && (child.since() > parted || hasNews(child))));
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
                            if (entry.isFolder() && entry.summary().changed() > parted && !isGone(entry)) {
                                repeatMoves(entry, folderFor(entry, target));
                            }
                        }),
                        page -> {});
    }

    /** Only where that is plainly what they did. Otherwise the second pass copies. */
    private void repeatMove(Entry entry, TreePath to) {
        theirs.pathAt(vault, entry.id(), parted)
                .filter(from -> !to.startsWith(from) && mine(to).isEmpty())
                .ifPresent(from -> mine(from)
                        .filter(found -> found.id().equals(entry.id()) && found.since() <= mineSince)
                        .ifPresent(found -> {
                            tree.move(from, to, false, unchanged(from, Optional.of(new Item(found))));
                            moved.add(entry.id());
                        }));
    }

    /** The folder here for one of theirs, made if need be. */
    private TreePath folderFor(Entry entry, TreePath wanted) {
        TreePath path = spareNames.first(
                wanted,
                candidate -> mine(candidate)
                        .map(found -> found.isFolder() && Mounts.at(found).equals(Mounts.at(entry)))
                        .orElse(true));
        if (mine(path).isEmpty()) {
            tree.createFolder(path, Precondition.NONE);
            foldersMade++;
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
        return path;
    }

    private void mergeFolder(Entry entry, TreePath wanted, boolean alive, boolean all) {
        long madeBefore = foldersMade;
        TreePath path = folderFor(entry, wanted);
        boolean isNew = foldersMade > madeBefore;
        mergeChildren(entry, path, alive, all);
        Optional<Item> now = mine(path).map(Item::new);
        if (isNew && !alive && now.filter(folder -> folder.files() == 0).isPresent()) {
            tree.delete(path, unchanged(path, now));
        }
    }

    private void mergeFile(Resource file, TreePath wanted, boolean alive) {
        List<Version> versions = new ArrayList<>();
        file.earlier()
                .salvage(
                        vault,
                        version -> {
                            if (version.written() > parted || (remnant != null && remnant.lacks(file, version))) {
                                versions.add(version);
                            }
                        },
                        page -> unreadable++);
        Predicate<Entry> mayTake = found -> alive && (isUntouched(found) || isSame(found, file.current()));
        TreePath path = spareNames.first(
                wanted, candidate -> mine(candidate).map(mayTake::test).orElse(true));
        Optional<Entry> found = mine(path);
        if (found.filter(mayTake.negate()).isPresent()) {
            throw new Overtaken();
        }
        // As after an earlier try at this merge.
        if (found.filter(there -> isSame(there, file.current()) && hasVersions(there, versions))
                .isPresent()) {
            return;
        }
        versions.add(file.current());
        versions.removeIf(version -> erased.has(file.id(), version));
        Optional<Item> last = found.map(Item::new);
        boolean wrote = false;
        for (Version version : versions) {
            try {
                last = Optional.of(write(path, version, unchanged(path, last)));
                wrote = true;
            } catch (Vault.Missing e) {
                unreadable++;
            }
        }
        if (wrote && !alive) {
            tree.delete(path, unchanged(path, last));
        } else if (wrote) {
            if (!file.properties().isEmpty()) {
                tree.amend(path, new Amendment(null, Map.of(), file.properties(), Set.of()), unchanged(path, last));
            }
            files++;
            conflicts += path.equals(wanted) ? 0 : 1;
        }
    }

    private boolean hasVersions(Entry mine, List<Version> versions) {
        Set<Instant> times =
                mine.load(vault).versions(vault).map(Merger::modified).collect(Collectors.toSet());
        return versions.stream().map(Merger::modified).allMatch(times::contains);
    }

    private static Instant modified(Version version) {
        return Objects.requireNonNullElse(version.metadata().modified(), Ticks.toInstant(version.written()));
    }

    /** The drive is in use meanwhile. */
    private static Precondition unchanged(TreePath path, Optional<Item> seen) {
        return now -> {
            if (!now.find(path).map(Item::etag).equals(seen.map(Item::etag))) {
                throw new Overtaken();
            }
        };
    }

    private boolean isUntouched(Entry mine) {
        return !mine.isFolder()
                && (mine.since() <= mineSince || moved.contains(mine.id()))
                && mine.summary().changed() <= mineSince;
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

    private Item write(TreePath path, Version version, Precondition precondition) {
        try (InputStream in = open(version)) {
            return tree.write(
                            path,
                            in,
                            new Metadata(modified(version), version.metadata().attributes()),
                            precondition)
                    .item();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    private Optional<Entry> mine(TreePath path) {
        try (Snapshot now = tree.snapshot()) {
            return now.find(path).map(Item::entry);
        }
    }
}

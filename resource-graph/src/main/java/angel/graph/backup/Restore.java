package angel.graph.backup;

import static java.nio.file.LinkOption.NOFOLLOW_LINKS;

import angel.base.Failure;
import angel.graph.tree.Item;
import angel.graph.tree.Snapshot;
import angel.graph.tree.TreePath;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.Iterator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.Executor;
import org.jspecify.annotations.Nullable;

/** One restore. One thread walks and makes the folders; workers write the files. */
final class Restore {
    /** Most of their time goes into waiting for syncs, which the disk serves together. */
    private static final int THREADS = 16;

    /** Those of larger files hold whole blocks in memory. */
    private static final int THREADS_FOR_LARGE = 4;

    private static final long SMALL_BYTES = 128 << 10;

    private static final int MAX_OPEN_FOLDERS = 4096;
    private static final int MAX_LINK_GROUPS = 100_000;
    private static final int OWNER_RIGHTS = 0700;

    /** A folder whose files are all on their way. Without an item, its mode and time are not the restore's to set. */
    private record Filled(Path path, @Nullable Item item) {}

    private final Snapshot tree;
    private final Path home;
    private final boolean overwrite;
    private final Job job;
    private final Workers workers;
    private final Workers forLarge;
    private final FileRestorer files;
    private final List<Filled> filled = new ArrayList<>();
    private final Map<String, Path> firstOfLinkGroup = new HashMap<>();

    private Restore(Snapshot tree, Path home, Destination destination, Job job, Workers workers, Workers forLarge) {
        this.tree = tree;
        this.home = home;
        this.overwrite = destination.overwrite();
        this.job = job;
        this.workers = workers;
        this.forLarge = forLarge;
        files = new FileRestorer(tree, overwrite, destination.mustBeKept(), job);
    }

    static void run(
            Snapshot tree, TreePath path, @Nullable Instant at, Destination destination, Job job, Executor executor) {
        Item item = tree.recall(path, at)
                // The top folder is found at any time, even before the drive was set up.
                .filter(found ->
                        at == null || !path.isRoot() || !found.created().isAfter(at))
                .orElseThrow(() -> new Failure("There %s: check the path, and see 'angel history' for its versions."
                        .formatted((at == null ? "is nothing at %s" : "was nothing at %s at that time")
                                .formatted(LocalNames.shown(path.toString())))));
        if (at == null
                && item.isFolder()
                && item.files() == 0
                && tree.find(path).isEmpty()) {
            throw new Failure(
                    "%s held no files when it was deleted, but many programs delete those first: choose an earlier time from 'angel history', and add it with --at."
                            .formatted(LocalNames.shown(path.toString())));
        }
        Destination.Opened into = destination.open();
        try (Workers workers = new Workers(executor, THREADS);
                Workers forLarge = new Workers(executor, THREADS_FOR_LARGE)) {
            Restore restore = new Restore(tree, into.home(), destination, job, workers, forLarge);
            if (item.isFolder()) {
                restore.children(item, into.path());
            } else {
                restore.child(item, path.name(), into.path(), new NameAllocator(into.path(), job));
            }
            boolean takesOver = item.isFolder() && into.wasEmpty();
            restore.filled.add(new Filled(into.path(), takesOver ? item : null));
            restore.finishFolders();
        }
    }

    private void children(Item folder, Path local) {
        try (NameAllocator names = new NameAllocator(local, job)) {
            children(folder, local, names);
        }
    }

    private void children(Item folder, Path local, NameAllocator names) {
        Iterator<Item> children = null;
        while (true) {
            job.checkNotStopped();
            Item child;
            try {
                children = children != null ? children : tree.list(folder).iterator();
                if (!children.hasNext()) {
                    return;
                }
                child = children.next();
            } catch (Failure e) {
                job.skip(local, "Not all that is in this folder can be listed. " + e.getMessage());
                return;
            }
            if (FileRestorer.isPassingName(child.name())) {
                // It could take the place of a file that is being written, and then be renamed in its stead.
                job.notice(
                        local.resolve(child.name()),
                        "Left out: it is named like the leftover of an interrupted restore. To get it, restore it by itself.");
            } else {
                child(child, child.name(), local, names);
            }
        }
    }

    private void child(Item item, String name, Path folder, NameAllocator names) {
        Path path;
        try {
            Path wanted = LocalNames.child(folder, name);
            String allocated = names.allocate(name);
            path = LocalNames.child(folder, allocated);
            if (!allocated.equals(name)) {
                job.notice(
                        wanted,
                        "Restored as '%s', since this disk takes its name for that of another in the same folder."
                                .formatted(allocated));
            }
        } catch (IOException e) {
            job.skip(LocalNames.child(folder, name), FileRestorer.unwritable(e));
            return;
        } catch (InvalidPathException e) {
            job.skip(folder, "This system allows no name like '%s': rename it on the drive.".formatted(name));
            return;
        }
        if (item.isBareMountPoint()) {
            job.skip(
                    path,
                    "Another owner's folder was mounted here, and has no history: restore it as it is now, without --at.");
            return;
        } else if (item.isFolder()) {
            folder(item, path);
            return;
        }
        job.files.incrementAndGet();
        if (Marks.changedWhileRead(item.attributes())) {
            job.skip(
                    path,
                    "This version changed while it was backed up, and may be inconsistent: check it, or restore one that its history does not mark.");
        }
        Optional<String> group = Marks.linkGroup(item);
        if (group.isEmpty()) {
            (item.size() > SMALL_BYTES ? forLarge : workers).submit(() -> files.restore(item, path, null));
        } else if (files.restore(item, path, firstOfLinkGroup.get(group.get()))
                && firstOfLinkGroup.size() < MAX_LINK_GROUPS) {
            firstOfLinkGroup.putIfAbsent(group.get(), path);
        }
    }

    private void folder(Item item, Path path) {
        boolean isOurs;
        try {
            Optional<Stat> there = Stat.ifExists(path);
            isOurs = overwrite || there.isEmpty();
            if (there.isEmpty()) {
                Files.createDirectory(path, Finish.privateUntilFinished(item));
            } else if (!there.get().isFolder()) {
                if (!overwrite) {
                    job.skip(path, "A file or link is where this folder belongs: move it away, or add --overwrite.");
                    return;
                }
                files.setAsideIfOnlyCopy(path);
                Files.deleteIfExists(path);
                Files.createDirectory(path, Finish.privateUntilFinished(item));
            } else if (Files.isSameFile(path, home)) {
                job.skip(path, "This is Angel's own home, which is never written over: restore to another folder.");
                return;
            } else if (overwrite && Finish.hasMode(item) && (there.get().mode() & OWNER_RIGHTS) != OWNER_RIGHTS) {
                Files.setAttribute(path, "unix:mode", there.get().mode() | OWNER_RIGHTS);
            }
        } catch (IOException e) {
            job.skip(path, FileRestorer.unwritable(e));
            return;
        }
        children(item, path);
        filled.add(new Filled(path, isOurs ? item : null));
        if (filled.size() >= MAX_OPEN_FOLDERS) {
            finishFolders();
        }
    }

    /** Children come first, and all come after their files, which a mode could shut out and which change the time. */
    private void finishFolders() {
        workers.finish();
        forLarge.finish();
        for (Filled folder : filled) {
            job.checkNotStopped();
            finish(folder);
        }
        workers.finish();
        filled.clear();
    }

    private void finish(Filled folder) {
        try {
            // Opened first, since its own mode may forbid that.
            FileChannel channel =
                    Stat.HAS_MODES ? FileChannel.open(folder.path, StandardOpenOption.READ, NOFOLLOW_LINKS) : null;
            if (folder.item != null) {
                Finish.apply(folder.item, folder.path, folder.path, job);
            }
            if (channel != null) {
                workers.submit(() -> sync(channel, folder.path));
            }
        } catch (IOException e) {
            job.skip(folder.path, FileRestorer.unwritable(e));
        }
    }

    private void sync(FileChannel folder, Path path) {
        try (folder) {
            folder.force(true);
        } catch (IOException e) {
            job.skip(path, FileRestorer.unwritable(e));
        }
    }
}

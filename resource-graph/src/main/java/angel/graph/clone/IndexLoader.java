package angel.graph.clone;

import static java.util.Objects.requireNonNull;

import angel.base.Away;
import angel.base.Decoder;
import angel.base.Disk;
import angel.base.DiskFile;
import angel.base.Encoder;
import angel.base.Failure;
import angel.base.LocalDisk;
import angel.base.Malformed;
import java.io.IOException;
import java.nio.file.Path;
import java.util.NavigableMap;
import java.util.Optional;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Opens an index and brings it level with the packs: from its last commit if it can be trusted, else from nothing. */
final class IndexLoader {
    private static final Logger LOG = LoggerFactory.getLogger(IndexLoader.class);

    private final Disk disk;
    private final Path file;
    private final Packs packs;

    IndexLoader(Disk disk, Path file, Packs packs) {
        this.disk = disk;
        this.file = file;
        this.packs = packs;
    }

    /**
     * The file that has the version of the last commit after which records were zeroed. After a crash H2 may open at an earlier
     * one, synced or not, which would take those zeros for objects.
     */
    static Path floorOf(Path index) {
        return index.resolveSibling(index.getFileName() + ".floor");
    }

    /** Between a commit and the zeroing that rests on it. */
    void raiseFloor(Index committed) {
        if (disk.nameForH2(file).isPresent()) {
            try (DiskFile floor = disk.open(floorOf(file))) {
                floor.write(0, new Encoder().i64(committed.version()).toBytes());
                floor.sync();
            }
        }
    }

    private void requireAboveFloor(Index index) {
        if (disk.exists(floorOf(file)) && new Decoder(disk.readAll(floorOf(file))).i64() > index.version()) {
            throw new Malformed("The index is from before records were zeroed.");
        }
    }

    Index load() {
        try {
            return catchUp();
        } catch (RuntimeException e) {
            if (!isDamage(e)) {
                throw describe(e);
            }
            return rebuild();
        }
    }

    Index rebuild() {
        LOG.warn("The index {} does not match the packs, and is being rebuilt.", file.getFileName());
        disk.delete(file);
        disk.delete(floorOf(file));
        try {
            return catchUp();
        } catch (RuntimeException e) {
            throw describe(e);
        }
    }

    /** Whether an error means that the index is rotten, rather than that the disk would not take a write. */
    static boolean isDamage(RuntimeException e) {
        return e instanceof Malformed
                || !(e instanceof Failure || e instanceof Away || writeError(e).isPresent());
    }

    RuntimeException describe(RuntimeException e) {
        return writeError(e)
                .<RuntimeException>map(cause -> LocalDisk.failure("write", file, cause))
                .orElse(e);
    }

    private static Optional<IOException> writeError(Throwable e) {
        for (Throwable at = e; at != null; at = at.getCause()) {
            if (at instanceof org.h2.mvstore.MVStoreException failed
                    && failed.getErrorCode() == org.h2.mvstore.DataUtils.ERROR_WRITING_FAILED
                    && failed.getCause() instanceof IOException cause) {
                return Optional.of(cause);
            }
        }
        return Optional.empty();
    }

    private Index catchUp() {
        disk.createFolders(requireNonNull(file.getParent()));
        // Created here rather than by H2, so that it is private to the user.
        disk.open(file).close();
        // The pack that was being appended to may be gone.
        packs.suspend();
        Index index = new Index(disk.nameForH2(file).orElse(null));
        try {
            requireAboveFloor(index);
            NavigableMap<Integer, Long> lengths = packs.lengths();
            index.requirePacks(lengths);
            lengths.forEach((pack, length) -> scan(index, pack, length, pack.equals(lengths.lastKey())));
            return index;
        } catch (RuntimeException e) {
            index.close();
            throw e;
        }
    }

    private void scan(Index index, int pack, long length, boolean isLast) {
        if (isLast) {
            packs.resumeAt(pack, length);
        }
        long end = length;
        if (index.indexedLength(pack) < length) {
            end = packs.scan(pack, index.indexedLength(pack), () -> index.countDebris(pack, 1), (frame, location) -> {
                // Contents are checked only where a crash can have torn them, or where a second copy may be the worse.
                boolean suspect = isLast || index.get(frame.id()) != null;
                if (!suspect || packs.read(location, frame.id()).isPresent()) {
                    index.add(frame.id(), frame.tokenHash(), location);
                } else {
                    index.countDebris(pack, 1);
                }
                if (index.isCommitDue()) {
                    packs.sync();
                    index.commit();
                }
            });
        }
        index.scanned(pack, isLast ? end : length);
        if (isLast) {
            // Only a stump is cut off. A record that failed to read may do better another time.
            packs.resumeAt(pack, end);
        }
    }
}

package angel.graph.listing;

import static java.util.Objects.requireNonNull;

import angel.base.DiskFull;
import angel.base.Encoder;
import angel.base.Failure;
import angel.base.ShuttingDown;
import angel.graph.backup.Portable;
import angel.graph.clone.Pool;
import angel.graph.share.Brand;
import angel.graph.share.Descent;
import angel.graph.share.Edition;
import angel.graph.tree.Block;
import angel.graph.tree.Item;
import angel.graph.tree.Snapshot;
import angel.keys.Sha256;
import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.function.BooleanSupplier;
import org.jspecify.annotations.Nullable;

/** Writes the listing of one folder as it is in a revision. What the edition before has right is taken over unread. */
public final class ListingWriter {
    /** Fixed, so that equal files of different owners have equal blocks. One byte more would be padded by 3%. */
    private static final int PUBLIC_BLOCK_BYTES = (1 << 20) - 1;

    private static final int TYPICAL_LINES = 64;

    private final Snapshot revision;
    private final Pool pool;
    private final ShareKeys keys;
    private final boolean skipsUnreadable;
    private final BooleanSupplier goOn;
    private long skipped;

    /** With {@code skipsUnreadable}, what cannot be read now is left for a later edition, and fails nothing. */
    public ListingWriter(Snapshot revision, Pool pool, ShareKeys keys, boolean skipsUnreadable, BooleanSupplier goOn) {
        this.revision = revision;
        this.pool = pool;
        this.keys = keys;
        this.skipsUnreadable = skipsUnreadable;
        this.goOn = goOn;
    }

    /** How many files and folders were left out because they could not be read. */
    public long skipped() {
        return skipped;
    }

    /** Stores the pages, durably. Without a folder, the listing is of an empty one. */
    public Edition.Contents write(@Nullable Item folder, String name, @Nullable Listing before) {
        Line empty = new Line(Line.Kind.FOLDER, name, 0, Instant.EPOCH, 0, null);
        Line top = folder == null
                ? empty
                : attempt(folder, name, before == null ? null : before.top(), before, 0)
                        .orElse(empty);
        if (top.files() > Listing.MAX_ENTRIES) {
            throw new Failure(
                    "A shared folder may hold %,d files at most: share smaller ones.".formatted(Listing.MAX_ENTRIES));
        }
        Block page = requireNonNull(folderPage(List.of(top)).part());
        Descent descent = new Descent(page.ref(), Long.MAX_VALUE, Long.MAX_VALUE);
        if (!descent.forEach(pool::read, step -> {})) {
            throw new Listing.Missing();
        }
        pool.sync();
        return new Edition.Contents(
                page.ref(),
                descent.pageBytes(),
                descent.blockBytes(),
                keys.forReader().lock(page));
    }

    private Optional<Line> attempt(Item item, String name, @Nullable Line was, @Nullable Listing before, int depth) {
        if (!goOn.getAsBoolean()) {
            throw new ShuttingDown();
        }
        try {
            return Optional.of(item.isFolder() ? folder(item, name, was, before, depth) : file(item, was));
        } catch (Listing.Missing | DiskFull e) {
            throw e;
        } catch (Failure e) {
            if (!skipsUnreadable || !goOn.getAsBoolean()) {
                throw e;
            }
            skipped++;
            return Optional.empty();
        }
    }

    private Line folder(Item folder, String name, @Nullable Line was, @Nullable Listing before, int depth) {
        Line old = was != null && was.kind() == Line.Kind.FOLDER ? was : null;
        if (old != null && old.source() == folder.storedAs()) {
            return new Line(old.kind(), name, old.files(), old.modified(), old.source(), old.part());
        } else if (depth > Listing.MAX_DEPTH) {
            throw new Failure("A shared folder may be %d folders deep at most: move the deepest up."
                    .formatted(Listing.MAX_DEPTH));
        }
        long skippedBefore = skipped;
        Levels<Line> lines = new Levels<>(this::folderPage, ListingWriter::endsPage);
        for (Item child : revision.list(folder)) {
            if (!Portable.isLink(child)) {
                Line earlier = old == null || before == null
                        ? null
                        : before.child(old, child.name()).orElse(null);
                attempt(child, child.name(), earlier, before, depth + 1).ifPresent(lines::add);
            }
        }
        List<Line> top = lines.finish();
        Line page = top.isEmpty() ? null : folderPage(top);
        return new Line(
                Line.Kind.FOLDER,
                name,
                page == null ? 0 : page.files(),
                folder.modified(),
                skipped == skippedBefore ? folder.storedAs() : 0,
                page == null ? null : page.part());
    }

    /** By the name alone, so that a change leaves the other pages as they were. */
    private static boolean endsPage(Line line, int level) {
        return Sha256.of(new Encoder().u8(level).text(line.name()).toBytes())[0] % TYPICAL_LINES == 0;
    }

    private Line file(Item file, @Nullable Line was) {
        // A private file's blocks can be replaced without a new version, and are quick to list again.
        long source = keys.isPublic() ? file.written() : file.storedAs();
        return new Line(
                Portable.isProgram(file) ? Line.Kind.PROGRAM : Line.Kind.FILE,
                file.name(),
                1,
                file.modified(),
                source,
                was != null && was.isFile() && was.source() == source ? was.part() : content(file));
    }

    private @Nullable Block content(Item file) {
        Levels<Block> parts = new Levels<>(this::partsPage, (part, level) -> false);
        if (keys.isPublic()) {
            try (InputStream in = revision.open(file, 0)) {
                for (byte[] plain = in.readNBytes(PUBLIC_BLOCK_BYTES);
                        plain.length > 0;
                        plain = in.readNBytes(PUBLIC_BLOCK_BYTES)) {
                    if (!goOn.getAsBoolean()) {
                        throw new ShuttingDown();
                    }
                    parts.add(Page.publicBlock(plain).part());
                }
            } catch (IOException e) {
                throw new UncheckedIOException(e);
            }
        } else {
            revision.forEachBlock(file, parts::add);
        }
        List<Block> top = parts.finish();
        return top.isEmpty() ? null : top.size() == 1 ? top.get(0) : partsPage(top);
    }

    private Block partsPage(List<Block> parts) {
        return store(Page.seal(
                parts,
                (part, out) -> out.part(part),
                parts.stream().mapToLong(Block::size).sum(),
                keys.secret(),
                keys.isPublic() ? Brand.PUBLIC_FILE : Brand.PRIVATE_PAGE));
    }

    private Line folderPage(List<Line> lines) {
        Block page = store(Page.seal(
                lines,
                Line::write,
                lines.stream().mapToLong(Line::size).sum(),
                keys.secret(),
                keys.isPublic() ? Brand.PUBLIC_FOLDER : Brand.PRIVATE_PAGE));
        return new Line(
                Line.Kind.RANGE,
                lines.get(0).name(),
                lines.stream().mapToLong(Line::files).sum(),
                Instant.EPOCH,
                0,
                page);
    }

    private Block store(Page.Sealed page) {
        pool.add(page.object());
        return page.part();
    }
}

package angel.graph.listing;

import static java.nio.charset.StandardCharsets.UTF_8;

import angel.base.Decoder;
import angel.graph.tree.Block;
import angel.graph.tree.TreePath;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * One line of a folder's page.
 *
 * @param files how many there are at or below it
 * @param source tells the owner whether it has changed since the last edition; 0 if it must be looked at again
 * @param part its content, or its first page; null if it is empty
 */
record Line(
        Kind kind,
        String name,
        long files,
        Instant modified,
        long source,
        @Nullable Block part) {
    /** Whatever a client or a file system can take. */
    private static final Instant EARLIEST = Instant.parse("1601-01-02T00:00:00Z");

    private static final Instant LATEST = Instant.parse("9999-12-30T00:00:00Z");

    enum Kind {
        FILE,
        PROGRAM,
        FOLDER,
        /** A page with further lines of the same folder, named for the first of those. */
        RANGE
    }

    private static final List<Kind> CODES = List.of(Kind.FILE, Kind.PROGRAM, Kind.FOLDER, Kind.RANGE);

    Line {
        modified = modified.isBefore(EARLIEST) ? EARLIEST : modified.isAfter(LATEST) ? LATEST : modified;
    }

    boolean isFile() {
        return kind == Kind.FILE || kind == Kind.PROGRAM;
    }

    long size() {
        return part == null ? 0 : part.size();
    }

    /** Lines are in the order of these, as unsigned bytes. */
    static byte[] key(String name) {
        return TreePath.normalize(name).getBytes(UTF_8);
    }

    void write(Page.Out out) {
        out.body()
                .u8(CODES.indexOf(kind))
                .text(name)
                .varint(files)
                .varint(modified.getEpochSecond() - EARLIEST.getEpochSecond())
                .varint(modified.getNano())
                .i64(source)
                .bool(part != null);
        Optional.ofNullable(part).ifPresent(out::part);
    }

    static Line read(Page.In in) {
        Decoder body = in.body();
        return new Line(
                CODES.get(body.count(CODES.size() - 1)),
                body.text(),
                body.varint(),
                EARLIEST.plusSeconds(Math.min(
                                body.varint(),
                                Duration.between(EARLIEST, LATEST).toSeconds()))
                        .plusNanos(body.count(999_999_999)),
                body.i64(),
                body.bool() ? in.part() : null);
    }
}

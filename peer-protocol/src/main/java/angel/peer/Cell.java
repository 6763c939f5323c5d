package angel.peer;

import angel.base.Decoder;
import angel.base.Encoder;
import angel.base.Malformed;
import java.util.List;

/** What a {@link Ring} keeps: bytes of one size, under an id that says nothing. */
public final class Cell {
    /** 64 KiB as they are sealed, and a salt. */
    public static final int BYTES = 65_616;
    /** In one request or reply. */
    public static final int MAX_AT_ONCE = 64;

    /** Chosen by the writer. Whoever knows it can read and replace the cell. */
    public record Id(long high, long low) {
        public static Id read(Decoder in) {
            return new Id(in.i64(), in.i64());
        }

        public Encoder write(Encoder out) {
            return out.i64(high).i64(low);
        }
    }

    private final Id id;
    private final byte[] bytes;

    /** Takes over {@code bytes}. */
    public Cell(Id id, byte[] bytes) {
        if (bytes.length != BYTES) {
            throw new Malformed("A cell is not of the one size that a ring takes.");
        }
        this.id = id;
        this.bytes = bytes;
    }

    public Id id() {
        return id;
    }

    public byte[] bytes() {
        return bytes;
    }

    static Encoder writeAll(List<Cell> cells, Encoder out) {
        out.varint(cells.size());
        cells.forEach(cell -> cell.id.write(out).raw(cell.bytes));
        return out;
    }

    static List<Cell> readAll(Decoder in) {
        return in.list(MAX_AT_ONCE, () -> new Cell(Id.read(in), in.raw(BYTES)));
    }
}

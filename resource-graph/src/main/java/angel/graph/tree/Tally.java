package angel.graph.tree;

import angel.base.Decoder;
import angel.base.Encoder;

/** How many files there are at or below a resource now, and their bytes. */
record Tally(long files, long bytes) {
    static final Tally NOTHING = new Tally(0, 0);

    Tally plus(Tally other) {
        return new Tally(files + other.files, bytes + other.bytes);
    }

    Tally minus(Tally other) {
        return new Tally(files - other.files, bytes - other.bytes);
    }

    void write(Encoder out) {
        out.varint(files).varint(bytes);
    }

    static Tally read(Decoder in) {
        return new Tally(in.varint(), in.varint());
    }
}

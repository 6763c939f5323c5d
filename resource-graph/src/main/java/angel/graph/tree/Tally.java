package angel.graph.tree;

import angel.base.Encoder;

/** How many files there are at or below a resource now, and their bytes. */
record Tally(long files, long bytes) {
    static final Tally NOTHING = new Tally(0, 0);

    Tally plus(Tally other) {
        return within(files + other.files, bytes + other.bytes);
    }

    Tally minus(Tally other) {
        return within(files - other.files, bytes - other.bytes);
    }

    /** Stored totals that do not add up must not keep an epoch from being sealed. */
    private static Tally within(long files, long bytes) {
        long most = BodyReader.MAX_AMOUNT - 1;
        return new Tally(Math.max(0, Math.min(files, most)), Math.max(0, Math.min(bytes, most)));
    }

    void write(Encoder out) {
        out.varint(files).varint(bytes);
    }

    static Tally read(BodyReader in) {
        return new Tally(in.amount(), in.amount());
    }
}

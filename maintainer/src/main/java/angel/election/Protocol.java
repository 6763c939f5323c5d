package angel.election;

/** The paper's two ways to elect {@code copies} keepers in a network of {@code size} nodes. */
public enum Protocol {
    /** Every holder asks a quorum, and any two of those are likely to meet. */
    QUORUM,
    /** Rounds with few mediators thin the holders out first. */
    RANDOMIZED;

    static final int MAX_ROUNDS = 20;

    /** The paper's c: the first phase aims to leave this many times the keepers. */
    private static final int MARGIN = 2;

    /** Of the first phase. */
    int rounds(int size, int copies) {
        return this == QUORUM ? 0 : Math.max(0, Math.min(MAX_ROUNDS, log2(size / (MARGIN * copies))));
    }

    private static int log2(int number) {
        return Integer.SIZE - 1 - Integer.numberOfLeadingZeros(number);
    }

    static int mediators(int round) {
        return (int) Math.ceil(Math.sqrt(Math.scalb(Math.log(2), round)));
    }

    /** In a handful of nodes the paper's formula would let two quorums miss each other, so there it is a majority. */
    static int quorum(int size) {
        return Math.max(Math.min(size / 2 + 1, 8), (int) Math.ceil(Math.sqrt(size * Math.log(size))));
    }

    /** The requests that so many holders can expect to send. */
    double requests(int size, int copies, int holders) {
        double left = holders;
        double sent = 0;
        for (int round = 1; round <= rounds(size, copies); round++) {
            int each = mediators(round);
            sent += left * each;
            // The share of those that find none of their mediators taken by an earlier one.
            double crowding = left * each * each / size;
            left *= -Math.expm1(-crowding) / crowding;
        }
        return sent + left * quorum(size);
    }

    public static Protocol cheaper(int size, int copies, int holders) {
        return RANDOMIZED.requests(size, copies, holders) < QUORUM.requests(size, copies, holders)
                ? RANDOMIZED
                : QUORUM;
    }
}

package angel.election;

/**
 * A holder of a file, as it stands in that file's election.
 *
 * @param isFirm whether it keeps the file whatever the outcome, which ranks it above all that do not
 */
public record Candidate<N>(N node, boolean isFirm, long ticket) implements Comparable<Candidate<N>> {
    /** The better one comes first. */
    @Override
    public int compareTo(Candidate<N> other) {
        return isFirm != other.isFirm ? (isFirm ? -1 : 1) : Long.compare(other.ticket, ticket);
    }

    boolean outranks(Candidate<N> other) {
        return compareTo(other) < 0;
    }
}

package angel.election;

/**
 * The paper's random numbers. They follow from node and file, so that nobody can claim another, and so that elections held
 * at different times agree.
 */
public interface Tickets<N, F> {
    long of(N node, F file);
}

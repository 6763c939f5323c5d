package angel.election;

/** A holder's word that it has a file of which {@code copies} are wanted: the paper's REQUEST_TO_KEEP. */
public record Bid<F>(F file, int copies, boolean isFirm) {}

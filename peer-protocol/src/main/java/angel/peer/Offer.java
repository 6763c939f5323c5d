package angel.peer;

/**
 * One side's part of a contract that is yet to be made.
 *
 * @param quota the bytes that it grants
 * @param holdSeconds how long it asks the other to delay every destructive step
 */
public record Offer(long quota, long holdSeconds) {
    public static Offer of(long quota) {
        return new Offer(quota, 0);
    }
}

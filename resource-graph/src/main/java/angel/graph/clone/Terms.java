package angel.graph.clone;

/**
 * What a holder grants an owner.
 *
 * @param generation the newest of the owner's generations that the holder has met; roots of older ones are refused
 */
public record Terms(long quotaBytes, long generation) {
    /** What an owner grants its own clone. */
    public static final Terms UNLIMITED = new Terms(Long.MAX_VALUE, 0);

    /** Content leaves a little of the quota free, so that a revision that frees space can still be described. */
    long limitFor(ObjectKind kind) {
        return kind == ObjectKind.DATA ? quotaBytes - Math.min(quotaBytes / 64, 256 << 20) : quotaBytes;
    }
}

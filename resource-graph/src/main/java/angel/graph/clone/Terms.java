package angel.graph.clone;

/**
 * What a holder grants an owner.
 *
 * @param generation the newest of the owner's generations that the holder has met; roots of older ones are refused
 * @param isOwn whether the holder is the owner, whose own head no offer displaces
 */
public record Terms(long quotaBytes, long generation, boolean isOwn) {
    /** What an owner grants its own clone. */
    public static final Terms OWN = new Terms(Long.MAX_VALUE, 0, true);

    /** For a copy that takes whatever the owner signed. */
    public static final Terms UNLIMITED = new Terms(Long.MAX_VALUE, 0, false);

    /** Content leaves a little of the quota free, so that a revision that frees space can still be described. */
    long limitFor(ObjectKind kind) {
        return kind.isContent() ? quotaBytes - Math.min(quotaBytes / 64, 256 << 20) : quotaBytes;
    }
}

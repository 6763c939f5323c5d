package angel.sharing;

/**
 * The user's settings for other owners' folders.
 *
 * @param limit on all mounted and mirrored ones together, in bytes
 * @param leastBytes smaller files are kept by every mirror
 * @param trustsStrangers whether a keeper counts though it is no friend
 */
public record Rules(long limit, long leastBytes, boolean trustsStrangers) {}

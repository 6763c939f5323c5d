package angel.graph.backup;

import java.util.List;

/**
 * What one backup or restore did.
 *
 * @param files the files and links that it came across
 * @param copied how many of them it stored, or wrote
 * @param bytes what those hold
 * @param moved files and folders that were found renamed
 * @param removed files that went into history
 * @param skipped how many files and folders are not as they should be
 * @param problems the first thousand of those
 * @param notices the first thousand things worth knowing that are no fault
 */
public record Report(
        long files,
        long copied,
        long bytes,
        long moved,
        long removed,
        long skipped,
        List<Finding> problems,
        List<Finding> notices) {
    /** Something to say about one path, which is spelt as {@link LocalNames} does. */
    public record Finding(String path, String reason) {}
}

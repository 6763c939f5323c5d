package angel.node;

import angel.base.Failure;
import java.util.List;

/**
 * What a recovery would bring back, and what it would cost.
 *
 * @param name of the machine that it would lock out
 * @param time of the revision's last change
 * @param hosts the hosts and the sources that could be read
 * @param unreached the hosts that could not be asked
 * @param erasures the times of the erasures that have yet to reach a source or a target that is there, and take files that it has
 * @param erasedFilesAt those sources and targets, as {@code --from} takes them
 */
public record RecoveryPreview(
        String name,
        String owner,
        long revision,
        String time,
        long files,
        long bytes,
        List<String> hosts,
        List<String> unreached,
        List<String> erasures,
        List<String> erasedFilesAt,
        List<String> warnings) {
    /** For a recovery whose user has not accepted the erasures. */
    public void requireNoErasures() {
        if (!erasures.isEmpty()) {
            throw new Failure(
                    "Nothing was changed, since %s has files that were erased at other hosts (%s): recover from that alone with --only to get them back, or add --accept-erasures if they are to stay erased."
                            .formatted(erasedFilesAt.get(0), String.join(", ", erasures)));
        }
    }
}

package angel.graph.tree;

import java.util.List;
import java.util.Map;

/**
 * What merging another branch did.
 *
 * @param files how many were added or updated
 * @param conflicts the copies made where both sides had changed a file
 * @param unreadable how many files and folders of the other branch could not be read
 * @param notes the other branch's
 */
public record Merged(long files, List<TreePath> conflicts, long unreadable, Map<String, String> notes) {}

package angel.graph.tree;

import angel.keys.ResourceId;
import java.util.Map;

/**
 * What merging another branch did.
 *
 * @param files how many were added or updated
 * @param conflicts how many copies were made where both sides had changed a file
 * @param unreadable how many files and folders of the other branch could not be read
 * @param folders the id here of each of its folders that has another id there
 */
public record Merged(long files, long conflicts, long unreadable, Map<ResourceId, ResourceId> folders) {}

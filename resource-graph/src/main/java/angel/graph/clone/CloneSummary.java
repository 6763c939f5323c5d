package angel.graph.clone;

import angel.base.Disk;
import angel.keys.Envelope;
import angel.keys.ErasureId;
import angel.keys.OwnerId;
import java.nio.file.Path;
import java.time.InstantSource;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;

/** The revisions and the orders of a clone that is not open. Opening one that has no index means reading through its packs. */
public record CloneSummary(List<Envelope> heads, Set<ErasureId> orders) {
    /** {@code folder} is laid out like a home. */
    public static CloneSummary read(Disk disk, Path folder, OwnerId owner, InstantSource clock) {
        CloneFiles files = new CloneFiles(folder, owner);
        return new CloneSummary(
                new Heads(disk, files.heads(), new Hold(disk, files.hold(), clock))
                        .newestFirst().stream().map(Heads.Kept::envelope).toList(),
                new Orders(disk, files.orders(), clock.instant())
                        .all().stream().map(filed -> filed.order().id()).collect(Collectors.toSet()));
    }
}

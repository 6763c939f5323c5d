package angel.maintainer;

import angel.base.Disk;
import angel.base.Failure;
import angel.base.FormatMark;
import angel.graph.clone.Clone;
import angel.graph.clone.Clones;
import angel.graph.clone.Refusal;
import angel.graph.clone.Replica;
import angel.graph.clone.Terms;
import angel.keys.OwnerId;
import angel.peer.Holding;
import java.nio.file.Path;
import java.util.List;

/** Fills a friend's clone from a disk that they have carried over. The disk is only read, and trusted no more than the network. */
record Import(Parts parts, Holdings holdings) {
    Holding read(OwnerId owner, Path folder) {
        Disk disk = parts.disk();
        FormatMark.requireKnown(disk, folder);
        if (!Clones.isIn(disk, folder, owner)) {
            throw new Failure(
                    "%s holds nothing of that friend's: give the folder of a target of theirs, and check that its disk is mounted."
                            .formatted(folder));
        }
        Clones.Indexes indexes = new Clones.Indexes(disk, parts.home().resolve("store/import"));
        Clone clone = parts.clones().of(owner);
        Replica here = clone.replica(parts.roster().terms(owner));
        clear(indexes);
        try (Clones source = new Clones(new ReadOnlyDisk(disk), folder, indexes, null, parts.clock())) {
            Clone carried = source.of(owner);
            Replica there = carried.replica(Terms.UNLIMITED);
            Spreading.send(carried, here, clone.obliterator().current());
            for (Plan.Step step : Plan.betweenHosts(Holding.of(carried, false, "", List.of()), holdings.of(owner))) {
                try {
                    new Transfer(there, here, () -> true, bytes -> {}).run(step);
                } catch (Refusal e) {
                    // A newer revision may be arriving, whose gaps another step fills.
                    if (e.reason() != Refusal.Reason.STALE && e.reason() != Refusal.Reason.SUPERSEDED) {
                        throw e;
                    }
                }
            }
            clone.sync();
        } finally {
            clear(indexes);
        }
        return holdings.of(owner);
    }

    private static void clear(Clones.Indexes indexes) {
        indexes.disk().list(indexes.folder()).forEach(indexes.disk()::delete);
    }
}

package angel.targets;

import angel.base.Away;
import angel.base.Disk;
import angel.base.Failure;
import angel.base.FormatMark;
import angel.graph.clone.Clone;
import angel.graph.clone.CloneSummary;
import angel.graph.clone.Clones;
import angel.graph.clone.Terms;
import angel.keys.Generation;
import angel.keys.OwnerId;
import angel.maintainer.Gathering;
import angel.maintainer.ReadOnlyDisk;
import angel.peer.Post;
import java.nio.file.Path;
import java.time.InstantSource;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** An owner's clone on a disk or in a bucket, opened for reading alone: a target, an export or a damaged home. */
public final class StoredCopy implements AutoCloseable {
    private final Medium medium;
    private final Clones.Indexes indexes;
    private final OwnerId owner;
    private final InstantSource clock;
    private @Nullable Clones clones;

    /** The index goes into {@code indexFolder} on the {@code local} disk, and is deleted on closing. */
    public StoredCopy(Site site, OwnerId owner, Disk local, Path indexFolder, InstantSource clock) {
        this.indexes = new Clones.Indexes(local, indexFolder);
        this.owner = owner;
        this.clock = clock;
        if (site.login() == null && !local.exists(Path.of(site.place()))) {
            throw new Failure(
                    "There is no folder %s: check the path, and that its disk is mounted.".formatted(site.place()));
        }
        try {
            this.medium = Medium.open(site, local, indexFolder);
        } catch (Away e) {
            throw new Failure(String.valueOf(e.getMessage()), e);
        }
    }

    /** Makes it one of the holders of a gathering. Throws if it has nothing of the owner's. */
    public Gathering.Holder join(Gathering gathering) {
        try {
            Generation target = identify().orElse(null);
            Disk disk = new ReadOnlyDisk(medium.disk());
            deleteIndex();
            Clones opened = new Clones(disk, medium.root(), indexes, target == null ? null : target.owner(), clock);
            clones = opened;
            Clone clone = opened.of(owner);
            Post.savedNotice(disk, medium.root(), owner).ifPresent(gathering::learn);
            return gathering.add(
                    target, clone.replica(Terms.UNLIMITED), clone.shares().all());
        } catch (Away e) {
            throw new Failure(String.valueOf(e.getMessage()), e);
        }
    }

    /** Empty unless it is that target. It reads no pack. */
    public Optional<CloneSummary> summaryIfIs(OwnerId target) {
        try {
            return identify()
                    .filter(found -> found.owner().equals(target))
                    .map(found -> CloneSummary.read(new ReadOnlyDisk(medium.disk()), medium.root(), owner, clock));
        } catch (Away e) {
            throw new Failure(String.valueOf(e.getMessage()), e);
        }
    }

    /** The target that it is, if it is one of the owner's. */
    private Optional<Generation> identify() {
        String place = medium.site().place();
        boolean isBucket = medium.site().login() != null;
        Optional<Label> label = isBucket ? medium.label() : labelOfFolder();
        Optional<Generation> target = label.filter(found -> found.owner().equals(owner.hex()))
                .map(found -> found.key().generation());
        if (target.isEmpty() && isBucket) {
            throw new Failure((label.isPresent()
                            ? "%s holds the files of another phrase: check the phrase, or choose another place."
                            : "%s holds no files of Angel's: check the bucket and the prefix.")
                    .formatted(place));
        } else if (target.isEmpty() && !Clones.isIn(medium.disk(), medium.root(), owner)) {
            throw new Failure(
                    "%s holds nothing for this phrase: check the phrase, and give the folder of a target or the one that 'angel friend export' wrote."
                            .formatted(place));
        }
        return target;
    }

    /** A folder whose label is damaged is read like an export. */
    private Optional<Label> labelOfFolder() {
        FormatMark.requireKnown(medium.disk(), medium.root());
        try {
            return Label.read(medium.disk(), medium.root());
        } catch (Failure e) {
            return Optional.empty();
        }
    }

    private void deleteIndex() {
        indexes.disk().list(indexes.folder()).forEach(indexes.disk()::delete);
        indexes.disk().delete(indexes.folder());
    }

    @Override
    public void close() {
        try (medium) {
            Optional.ofNullable(clones).ifPresent(Clones::close);
        } finally {
            deleteIndex();
        }
    }
}

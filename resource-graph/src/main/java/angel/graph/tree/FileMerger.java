package angel.graph.tree;

import static java.util.Objects.requireNonNull;

import angel.keys.ResourceId;
import angel.keys.Sha256;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.security.MessageDigest;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.HexFormat;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** Brings in the versions of another branch's files, one file at a time. */
final class FileMerger {

    /**
     * One of their files.
     *
     * @param siblings the entries of its folder
     * @param end when it, or a folder above it, was deleted; {@link Entry#PRESENT} if it is there at the end of their branch
     * @param hasArrived whether it has come to its path since the branches parted
     */
    record TheirFile(Entry entry, Children siblings, long end, boolean hasArrived, boolean isScratch) {
        boolean isAlive() {
            return end == Entry.PRESENT;
        }

        TheirFile endingAt(long tick) {
            return new TheirFile(entry, siblings, tick, hasArrived, isScratch);
        }
    }

    private final Divergence divergence;
    private final Vault vault;
    private final Timeline timeline;
    private final MergeWriter writer;
    private final UnaryOperator<Metadata> marking;
    /** What the merge itself has done to these is no change by this side. */
    private final Set<ResourceId> moved = new HashSet<>();

    private final Set<ResourceId> updated = new HashSet<>();

    private long files;
    private long conflicts;
    private long unreadable;

    /** {@code marking} changes the metadata of the files that come into the present. */
    FileMerger(Divergence divergence, MergeWriter writer, UnaryOperator<Metadata> marking) {
        this.divergence = divergence;
        this.vault = divergence.vault();
        this.timeline = Timeline.of(divergence.theirs());
        this.writer = writer;
        this.marking = marking;
    }

    long files() {
        return files;
    }

    long conflicts() {
        return conflicts;
    }

    long unreadable() {
        return unreadable;
    }

    /** Has a file or folder that the merge has moved count as merged at its new path. */
    void noteMoved(ResourceId id, TreePath path) {
        moved.add(id);
        writer.remark(path, marking);
    }

    void merge(TheirFile their, TreePath wanted) {
        long before = unreadable;
        mergeNews(their, wanted);
        // No host has scratch content, so waiting for it would never end.
        unreadable = their.isScratch ? before : unreadable;
    }

    private void mergeNews(TheirFile their, TreePath wanted) {
        Resource file = their.entry.load(vault);
        // The user may have moved or deleted what an earlier try has merged, which must not come back.
        List<Resource> earlierCopies = possibleCopies(file, wanted);
        Predicate<Version> isMerged =
                version -> earlierCopies.stream().anyMatch(mine -> writer.hasMerged(mine, version, modified(version)));
        List<Version> versions = new ArrayList<>();
        file.earlier()
                .salvage(
                        vault,
                        version -> {
                            if (divergence.isNews(file, version) && !isMerged.test(version)) {
                                versions.add(version);
                            }
                        },
                        page -> unreadable++);
        Optional<Entry> same = writer.find(wanted)
                .filter(mine -> mine.id().equals(file.id())
                        || isEarlierStateOf(mine, file)
                        || earlierCopies.stream()
                                .anyMatch(copy -> copy.id().equals(mine.id())
                                        && writer.hasMerged(copy, file.current(), modified(file.current()))));
        if ((their.hasArrived || divergence.isNews(file, file.current())) && !isMerged.test(file.current())) {
            versions.add(file.current());
            // Their deletion is not repeated, so the file stays, as they last had it.
            boolean stays = !their.isAlive()
                    && same.filter(mine -> isUntouched(mine) || isEarlierStateOf(mine, file))
                            .isPresent();
            mergeVersions(stays ? their.endingAt(Entry.PRESENT) : their, file, withoutErased(file, versions), wanted);
            if (stays) {
                updated.add(file.id());
            }
            return;
        }
        // Only earlier versions are missing here, which must not change what is current.

        if (same.isPresent()) {
            add(
                    new MergeWriter.Destination(wanted, same, Entry.PRESENT, their.entry.since()),
                    withoutErased(file, versions),
                    null,
                    UnaryOperator.identity());
        } else if (!withoutErased(file, versions).isEmpty()) {
            versions.add(file.current());
            long end = their.isAlive() ? divergence.theirs().time() : their.end;
            mergeVersions(their.endingAt(end), file, withoutErased(file, versions), wanted);
        }
    }

    /** The files that have been at a path, or under its conflict names. Their file itself is none if it had left before the branches parted. */
    private List<Resource> possibleCopies(Resource theirs, TreePath wanted) {
        Predicate<Past.Stay> counts =
                stay -> !stay.entry().id().equals(theirs.id()) || stay.until() > divergence.mineSince();
        List<Resource> found = new ArrayList<>();
        try {
            divergence.firstName(
                    wanted,
                    name -> !found.addAll(writer.filesEverAt(name, counts))
                            && writer.find(name).isEmpty());
        } catch (Vault.Missing e) {
            // What is damaged here counts as not merged.
        }
        return found;
    }

    private List<Version> withoutErased(Resource file, List<Version> versions) {
        return versions.stream()
                .filter(version -> !divergence.erased().has(file.id(), version))
                .toList();
    }

    private void mergeVersions(TheirFile their, Resource file, List<Version> versions, TreePath wanted) {
        Predicate<Entry> mayTake = mine ->
                their.isAlive() && (isUntouched(mine) || isEarlierStateOf(mine, file) || isSame(mine, file.current()));
        TreePath path = divergence.firstName(
                wanted, candidate -> writer.find(candidate).map(mayTake::test).orElse(true));
        Optional<Entry> found = writer.find(path);
        if (found.filter(mayTake.negate()).isPresent()) {
            throw new MergeWriter.Overtaken();
        }
        // As after an earlier try at this merge.
        Optional<Entry> equal = found.filter(mine -> isSame(mine, file.current()));
        long foundUntil = found.filter(
                        mine -> equal.isEmpty() && !mine.id().equals(file.id()) && !isEarlierStateOf(mine, file))
                .map(mine -> endOf(mine, their))
                .orElse(Entry.PRESENT);
        List<Version> missing = equal.map(mine -> notIn(mine, versions)).orElse(versions);
        Version current = equal.isPresent() || versions.isEmpty() ? null : versions.get(versions.size() - 1);
        Optional<Entry> merged = add(
                new MergeWriter.Destination(path, found, foundUntil, their.entry.since()),
                missing,
                current,
                their.isAlive() ? marking : UnaryOperator.identity());
        if (merged.isPresent() && !their.isAlive()) {
            writer.deleteAs(path, wanted, merged.get(), their.end);
        } else if (merged.isPresent()) {
            writer.setProperties(path, merged.get(), file.properties());
            files++;
            conflicts += path.equals(wanted) ? 0 : 1;
        }
    }

    /** When their branch took a file of this side's from the name that another of theirs has now. */
    private long endOf(Entry mine, TheirFile successor) {
        try {
            return successor
                    .siblings
                    .everCalled(vault, successor.entry.name())
                    .filter(entry -> entry.id().equals(mine.id()) && !entry.isPresent())
                    .mapToLong(Entry::until)
                    .max()
                    .orElse(successor.entry.since());
        } catch (Vault.Missing e) {
            return successor.entry.since();
        }
    }

    /** Returns the file's entry, unless no version could be read. {@code current} displaces later versions too. */
    private Optional<Entry> add(
            MergeWriter.Destination first,
            List<Version> versions,
            @Nullable Version current,
            UnaryOperator<Metadata> marks) {
        Entry file = null;
        for (Version version : versions) {
            Metadata metadata = marks.apply(
                    new Metadata(modified(version), version.metadata().attributes()));
            try (InputStream in = open(version)) {
                file = writer.addVersion(
                        file == null ? first : first.joining(file),
                        version.with(metadata),
                        in,
                        version.equals(current));
            } catch (Vault.Missing e) {
                unreadable++;
            } catch (IOException e) {
                throw new UncheckedIOException(e);
            }
        }
        return Optional.ofNullable(file);
    }

    /** With their last version too if another would otherwise end up current. */
    private List<Version> notIn(Entry mine, List<Version> versions) {
        Function<Version, List<Object>> key = version -> List.of(modified(version), version.size());
        Set<List<Object>> known = mine.load(vault).versions(vault).map(key).collect(Collectors.toSet());
        List<Version> missing = new ArrayList<>(versions.stream()
                .filter(version -> !known.contains(key.apply(version)))
                .toList());
        long current = mine.load(vault).current().time();
        if (missing.stream().anyMatch(version -> version.time() >= current)
                && !missing.contains(versions.get(versions.size() - 1))) {
            missing.add(versions.get(versions.size() - 1));
        }
        return missing;
    }

    private Instant modified(Version version) {
        return Objects.requireNonNullElse(version.metadata().modified(), timeline.instant(version.written()));
    }

    private boolean isUntouched(Entry mine) {
        return !mine.isFolder()
                && (mine.since() <= divergence.mineSince() || moved.contains(mine.id()))
                && (mine.summary().changed() <= divergence.mineSince() || updated.contains(mine.id()));
    }

    /** Whether the current version here is one of theirs, as after the merge of an earlier revision of their branch. */
    private boolean isEarlierStateOf(Entry mine, Resource theirs) {
        if (mine.isFolder()) {
            return false;
        }
        try {
            Version current = mine.load(vault).current();
            return theirs.versionAt(vault, current.time())
                    .filter(version -> version.written() == current.written() && version.size() == current.size())
                    .isPresent();
        } catch (Vault.Missing e) {
            return false;
        }
    }

    private boolean isSame(Entry mine, Version version) {
        return !mine.isFolder()
                && mine.summary().tally().bytes() == version.size()
                && digest(version)
                        .filter(theirDigest -> digest(mine.load(vault).current())
                                .filter(theirDigest::equals)
                                .isPresent())
                        .isPresent();
    }

    private Optional<String> digest(Version version) {
        MessageDigest sha256 = Sha256.begin();
        try (InputStream in = new java.security.DigestInputStream(open(version), sha256)) {
            in.transferTo(OutputStream.nullOutputStream());
            return Optional.of(HexFormat.of().formatHex(sha256.digest()));
        } catch (Vault.Missing e) {
            return Optional.empty();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    private InputStream open(Version version) {
        return new ContentStream(vault, requireNonNull(version.content()), 0);
    }
}

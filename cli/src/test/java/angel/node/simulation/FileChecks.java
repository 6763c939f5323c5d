package angel.node.simulation;

import angel.admin.Headline;
import angel.admin.Status;
import angel.base.Failure;
import angel.graph.tree.Snapshot;
import angel.graph.tree.TreePath;
import angel.graph.tree.TreeVersions;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.time.Instant;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** Holds the owner's tree against the {@link FileModel}. */
record FileChecks(Household home) {
    static List<TreeVersions.Listed> versionsOnTheDrive(Household home) {
        try (Snapshot now = home.tree().snapshot()) {
            return withoutScratch(now);
        }
    }

    /** For the trace of a run that failed. Past versions stand in brackets. */
    static List<String> describeVersions(Household home) {
        try (Snapshot now = home.tree().snapshot()) {
            return withoutScratch(now).stream()
                    .map(version ->
                            (version.isPresent() ? "%s #%d" : "(%s #%d)").formatted(version.path(), number(version))
                                    + (isReadable(home, version) ? "" : " unreadable"))
                    .toList();
        }
    }

    private static boolean isReadable(Household home, TreeVersions.Listed version) {
        home.world.network.renewBudget();
        try (InputStream in = version.content().get()) {
            in.transferTo(OutputStream.nullOutputStream());
            return true;
        } catch (Failure | IOException e) {
            return false;
        }
    }

    private static List<TreeVersions.Listed> withoutScratch(Snapshot now) {
        return TreeVersions.in(now).stream()
                .filter(version -> !Model.isWithin(version.path(), FileActivity.SCRATCH))
                .toList();
    }

    static int number(TreeVersions.Listed version) {
        return FileVersion.numberOf(version.modified());
    }

    static Set<Integer> numbers(List<TreeVersions.Listed> versions) {
        return versions.stream().map(FileChecks::number).collect(Collectors.toCollection(TreeSet::new));
    }

    static Map<String, Integer> present(List<TreeVersions.Listed> versions) {
        Map<String, Integer> files = new TreeMap<>();
        versions.stream().filter(TreeVersions.Listed::isPresent).forEach(file -> files.put(file.path(), number(file)));
        return files;
    }

    /**
     * Takes into the model what backups have stored since {@code workBegan}. While the status is safe and its headline names
     * no backup, that must be all that had changed before then.
     */
    void followBackups(Status status, Instant workBegan) {
        FileModel files = home.files;
        Map<String, Integer> stored = present(versionsOnTheDrive(home));
        boolean claimsAll = status.state() == Status.State.SAFE
                && status.headline().findings().stream().noneMatch(finding -> finding.kind() == Headline.Kind.BACKUP);
        files.backedUp.forEach((folder, lastChange) -> {
            Map<String, Integer> source = home.sources.list(folder);
            Set<String> paths = new TreeSet<>(files.within(folder).keySet());
            paths.addAll(source.keySet());
            for (String path : paths) {
                Integer wanted = source.get(path);
                Integer known = files.present.get(path);
                if (!Objects.equals(wanted, stored.get(path)) && claimsAll && lastChange.isBefore(workBegan)) {
                    throw home.fail(
                            "safe, but a backup is not current: %s is #%s, and #%s on the drive",
                            path, wanted, stored.get(path));
                } else if (known != null && !known.equals(stored.get(path)) && !known.equals(wanted)) {
                    files.retire(path, files.deletedInSource.contains(known) && wanted == null, workBegan);
                }
            }
            source.forEach((path, number) -> {
                if (number.equals(stored.get(path)) && !number.equals(files.present.get(path))) {
                    files.put(path, number, home.now());
                }
            });
        });
    }

    /** The present files are exactly those expected, and all history that retention promises is there. It reads no content. */
    void requireListed(String when) {
        List<TreeVersions.Listed> versions = versionsOnTheDrive(home);
        Map<String, Integer> found = present(versions);
        if (!found.equals(home.files.present)) {
            throw home.fail(
                    "%s, the drive lacks %s and has %s instead",
                    when, without(home.files.present, found), without(found, home.files.present));
        }
        requireHistory(when, versions);
    }

    private static Map<String, Integer> without(Map<String, Integer> files, Map<String, Integer> others) {
        Map<String, Integer> rest = new TreeMap<>(files);
        rest.entrySet().removeAll(others.entrySet());
        return rest;
    }

    void requireHistory(String when, List<TreeVersions.Listed> versions) {
        int before = home.files.history.size();
        home.files.expire(home.now());
        IntStream.range(home.files.history.size(), before)
                .forEach(each -> home.world.journal.count(HouseholdEvent.VERSION_EXPIRED));
        Set<Integer> kept = numbers(versions);
        for (FileModel.PastVersion past : home.files.history.values()) {
            if (!kept.contains(past.number())) {
                throw home.fail("%s, history lacks a version that retention keeps: %s", when, past);
            }
        }
    }

    /** The same, with every byte of every version, each earlier one under its date, and nothing whose erasure is final. */
    void requireReadable(String when, Set<Integer> finallyErased) {
        requireListed(when);
        try (Snapshot now = home.tree().snapshot()) {
            for (TreeVersions.Listed version : withoutScratch(now)) {
                if (finallyErased.contains(number(version))) {
                    throw home.fail(
                            "%s, the drive has a version whose erasure is final: %s #%d",
                            when, version.path(), number(version));
                }
                requireContent(when, version);
            }
            home.files.history.values().stream()
                    .filter(past -> past.isDated()
                            && home.files.hasTrueDates()
                            && past.until().isAfter(past.from().plusSeconds(2)))
                    .forEach(past -> requireDated(when, now, past));
        }
    }

    private void requireContent(String when, TreeVersions.Listed version) {
        home.world.network.renewBudget();
        try (InputStream in = version.content().get()) {
            if (!Arrays.equals(
                    in.readAllBytes(), home.files.versions.get(number(version)).bytes())) {
                throw home.fail("%s, %s #%d has other bytes than were saved", when, version.path(), number(version));
            }
        } catch (Failure | IOException e) {
            throw home.fail("%s, %s #%d cannot be read: %s", when, version.path(), number(version), e.getMessage());
        }
    }

    private void requireDated(String when, Snapshot now, FileModel.PastVersion past) {
        Optional<Integer> found = now.recall(
                        TreePath.parse(past.path()), past.until().minusSeconds(1))
                .map(item -> FileVersion.numberOf(item.modified()));
        if (!found.equals(Optional.of(past.number()))) {
            throw home.fail(
                    "%s, going back in time gives %s in place of %s; the history there is %s",
                    when,
                    found,
                    past,
                    now.history(TreePath.parse(past.path())).stream()
                            .map(line -> line.time() + " " + line.size())
                            .toList());
        }
    }
}

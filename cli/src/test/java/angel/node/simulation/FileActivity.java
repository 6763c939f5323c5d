package angel.node.simulation;

import angel.base.Failure;
import angel.graph.tree.Metadata;
import angel.graph.tree.Precondition;
import angel.graph.tree.Snapshot;
import angel.graph.tree.TreePath;
import angel.graph.tree.TreeVersions;
import angel.node.Erasures;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;

/** What a household does with its files, on the drive and in the folders that are backed up. */
record FileActivity(Household home) {
    /** The only folder that is ever made scratch. The status does not speak for it. */
    static final String SCRATCH = "/Renders";

    static final List<String> DRIVE_FOLDERS = List.of("/Photos", "/Letters");

    private static final List<String> NAMES = List.of("/a", "/b", "/c", "/old/a", "/old/d", "/new/e");
    /** More than a folder's first page takes. */
    private static final int FILES_IN_A_PAGED_FOLDER = 70;

    private World world() {
        return home.world;
    }

    /** Writes, renames or deletes something. */
    void changeOne() {
        String folder = anyFolder();
        List<String> existing = List.copyOf(filesIn(folder).keySet());
        if (existing.size() < 2 || world().chance(65)) {
            writeOne(folder);
        } else if (world().chance(50)) {
            String from = fileOrItsFolder(world().pick(existing), folder);
            String into = isSource(folder) ? folder : world().pick(DRIVE_FOLDERS);
            move(
                    from,
                    into
                            + (existing.contains(from)
                                    ? world().pick(NAMES)
                                    : world().pick(List.of("/old", "/new", "/kept"))));
        } else {
            delete(fileOrItsFolder(world().pick(existing), folder));
        }
    }

    String anyFolder() {
        List<String> sources = home.files.backedUp.keySet().stream()
                .filter(home.sources::exists)
                .toList();
        return world().pick(!sources.isEmpty() && world().chance(55) ? sources : DRIVE_FOLDERS);
    }

    void writeOne(String folder) {
        write(
                folder + world().pick(NAMES),
                world().chance(70)
                        ? world().random.nextInt(1, 2000)
                        : world().random.nextInt(2000, 30_000));
    }

    private String fileOrItsFolder(String file, String top) {
        String parent = file.substring(0, file.lastIndexOf('/'));
        return !parent.equals(top) && world().chance(30) ? parent : file;
    }

    private static boolean isSource(String path) {
        return SourceFolders.NAMES.stream().anyMatch(folder -> Model.isWithin(path, folder));
    }

    private Map<String, Integer> filesIn(String path) {
        return isSource(path) ? home.sources.list(path) : home.files.within(path);
    }

    /** A second time at the same path, only its beginning differs. */
    void writeLargeFile() {
        String path = anyFolder() + "/film";
        FileVersion before = Optional.ofNullable(filesIn(path).get(path))
                .map(home.files.versions::get)
                .orElse(null);
        save(path, home.files.newVersion(path, FileVersion.LARGE_BYTES, before));
        home.count(HouseholdEvent.LARGE_FILE, path);
    }

    void fillPagedFolder() {
        String folder = anyFolder() + "/old";
        IntStream.range(0, FILES_IN_A_PAGED_FOLDER).forEach(number -> write(folder + "/" + number, 20));
        home.count(HouseholdEvent.PAGED_FOLDER, folder);
    }

    void write(String path, int size) {
        save(path, home.files.newVersion(path, size, null));
    }

    private void save(String path, FileVersion version) {
        String detail = "%s #%d of %d bytes".formatted(path, version.number(), version.size());
        if (isSource(path)) {
            home.sources.write(path, version);
            changedInSource(HouseholdEvent.SOURCE_WRITE, path, detail);
        } else if (home.attempt(() -> saveOnDrive(path, version))) {
            if (!Model.isWithin(path, SCRATCH)) {
                home.files.put(path, version.number(), home.now());
            }
            home.count(HouseholdEvent.DRIVE_WRITE, detail);
        }
    }

    private void saveOnDrive(String path, FileVersion version) {
        makeFolders(TreePath.parse(path).parent());
        try {
            home.tree()
                    .write(
                            TreePath.parse(path),
                            new ByteArrayInputStream(version.bytes()),
                            new Metadata(version.modified(), Map.of()),
                            Precondition.NONE);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    void makeFolders(TreePath folder) {
        try (Snapshot now = home.tree().snapshot()) {
            if (now.find(folder).isEmpty()) {
                makeFolders(folder.parent());
                home.tree().createFolder(folder, Precondition.NONE);
            }
        }
    }

    private void move(String from, String to) {
        if (Model.isWithin(to, from) || (isSource(to) && home.sources.exists(to))) {
            return;
        }
        home.files.names.renamed(from, to);
        if (isSource(from)) {
            home.sources.move(from, to);
            home.files.forgetDatesWithin(from);
            changedInSource(HouseholdEvent.SOURCE_MOVE, from, from + " to " + to);
        } else if (home.attempt(() -> {
            makeFolders(TreePath.parse(to).parent());
            home.tree().move(TreePath.parse(from), TreePath.parse(to), false, Precondition.NONE);
        })) {
            home.files.forgetDatesWithin(from);
            home.files.within(from).forEach((path, number) -> {
                home.files.present.remove(path);
                home.files.put(to + path.substring(from.length()), number, home.now());
            });
            home.count(HouseholdEvent.DRIVE_MOVE, from + " to " + to);
        }
    }

    void delete(String top) {
        if (isSource(top)) {
            // A backup rightly refuses a folder that is empty.
            if (home.sources.list(sourceOf(top)).size() > home.sources.list(top).size()) {
                home.files.deletedInSource.addAll(home.sources.list(top).values());
                home.sources.delete(top);
                changedInSource(HouseholdEvent.SOURCE_DELETE, top, top);
            }
        } else if (home.attempt(() -> home.tree().delete(TreePath.parse(top), Precondition.NONE))) {
            home.files.within(top).keySet().forEach(path -> home.files.retire(path, true, home.now()));
            home.count(HouseholdEvent.DRIVE_DELETE, top);
        }
    }

    private static String sourceOf(String path) {
        return path.substring(0, path.indexOf('/', 1));
    }

    private void changedInSource(HouseholdEvent event, String path, String detail) {
        home.files.backedUp.replace(sourceOf(path), home.now());
        home.count(event, detail);
    }

    /** Erases a file or folder, present or deleted. One that is backed up is erased only once its source has it no more. */
    void eraseOne() {
        world().pickAny(FileChecks.versionsOnTheDrive(home).stream()
                        .map(version -> fileOrItsFolder(version.path(), ""))
                        .filter(path -> !isSource(path) || !home.sources.exists(path))
                        .toList())
                .ifPresent(this::erase);
    }

    /** Returns whether it was done. */
    boolean erase(String path) {
        List<TreeVersions.Listed> before = FileChecks.versionsOnTheDrive(home);
        Set<Integer> inSources = SourceFolders.NAMES.stream()
                .flatMap(folder -> home.sources.list(folder).values().stream())
                .collect(Collectors.toSet());
        Erasures.Outcome outcome;
        try {
            outcome = home.api().call(Erasures.ERASE, new Erasures.Request(path, null, null));
        } catch (Failure e) {
            home.note("refused: " + e.getMessage());
            if (e.getMessage().startsWith("The erasure has begun")) {
                home.files.forget(FileChecks.numbers(goneOf(before)));
                home.files.forgetDatesWithin("/");
            }
            return false;
        }
        List<TreeVersions.Listed> gone = goneOf(before);
        for (TreeVersions.Listed version : gone) {
            if (!Model.isWithin(version.path(), path)
                    && (version.isPresent()
                            || outcome.elsewhere().stream()
                                    .noneMatch(other -> Model.isWithin(version.path(), other)))) {
                throw home.fail("erasing %s took more than it said: %s", path, version.path());
            }
        }
        Set<Integer> numbers = FileChecks.numbers(gone);
        home.count(HouseholdEvent.ERASURE, path + " " + numbers);
        home.files.erase(outcome.id(), numbers);
        home.files.forgetDatesWithin("/");
        // A file that was renamed in its source is backed up again.
        numbers.removeAll(inSources);
        return true;
    }

    /** Those of some versions that the drive has no more. */
    private List<TreeVersions.Listed> goneOf(List<TreeVersions.Listed> before) {
        Set<Integer> left = FileChecks.numbers(FileChecks.versionsOnTheDrive(home));
        return before.stream()
                .filter(version -> !left.contains(FileChecks.number(version)))
                .toList();
    }
}

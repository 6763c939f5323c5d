package angel.graph.backup;

import java.io.IOException;
import java.nio.file.AccessDeniedException;
import java.nio.file.FileAlreadyExistsException;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.text.Normalizer;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;

/**
 * Gives each child of one restored folder a name that the disk tells from its siblings'. Disks differ in which letters
 * they take for equal, so names that might clash are tried out, as empty files in a trial folder on that disk.
 */
final class NameAllocator implements AutoCloseable {
    private static final String LABEL = "case conflict";

    private final Path folder;
    private final Job job;
    private final Map<String, String> firstByFoldedName = new HashMap<>();
    private final Set<String> triedFoldedNames = new HashSet<>();

    NameAllocator(Path folder, Job job) {
        this.folder = folder;
        this.job = job;
    }

    /** The name itself, unless an earlier child has its place. A repeated restore gets the same names. */
    String allocate(String name) throws IOException {
        String chosen = name;
        for (int number = 1; !claim(chosen); number++) {
            chosen = LocalNames.labelled(name, LABEL, number);
        }
        return chosen;
    }

    private boolean claim(String name) throws IOException {
        String folded = Normalizer.normalize(name, Normalizer.Form.NFKD)
                .toLowerCase(Locale.ROOT)
                .toUpperCase(Locale.ROOT);
        String first = firstByFoldedName.putIfAbsent(folded, name);
        if (first == null) {
            return true;
        }
        if (triedFoldedNames.isEmpty()) {
            // A restore that was killed may have left it.
            removeTrialFolder();
            try {
                Files.createDirectory(trialFolder());
            } catch (AccessDeniedException e) {
                // No file can be written here either, so none can replace another.
                return true;
            }
        }
        if (triedFoldedNames.add(folded)) {
            tryOut(first);
        }
        return tryOut(name);
    }

    private boolean tryOut(String name) throws IOException {
        try {
            Files.createFile(LocalNames.child(trialFolder(), name));
            return true;
        } catch (FileAlreadyExistsException e) {
            return false;
        }
    }

    /** No file is named with a slash, so this passing name is no file's. */
    private Path trialFolder() {
        return folder.resolve(FileRestorer.passingName("/"));
    }

    private void removeTrialFolder() throws IOException {
        if (Files.isDirectory(trialFolder(), LinkOption.NOFOLLOW_LINKS)) {
            try (Stream<Path> tried = Files.list(trialFolder())) {
                for (Path file : tried.toList()) {
                    Files.delete(file);
                }
            }
        }
        Files.deleteIfExists(trialFolder());
    }

    @Override
    public void close() {
        try {
            if (!triedFoldedNames.isEmpty()) {
                removeTrialFolder();
            }
        } catch (IOException e) {
            job.notice(trialFolder(), "This folder of empty files could not be removed: delete it.");
        }
    }
}

package angel.graph.backup;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/** Linux's list of mount points. Only it shows a bind mount from the same file system, whose device is its parent's. */
record MountTable(Set<String> mountPoints) {
    private static final Path FILE = Path.of("/proc/self/mountinfo");
    private static final int MOUNT_POINT_FIELD = 4;
    private static final Pattern OCTAL_ESCAPE = Pattern.compile("\\\\([0-3][0-7]{2})");

    /** Empty on other systems. */
    static MountTable read() {
        try {
            return new MountTable(
                    Arrays.stream(Files.readString(FILE, ISO_8859_1).split("\n", -1))
                            .map(line -> line.split(" ", -1))
                            .filter(fields -> fields.length > MOUNT_POINT_FIELD)
                            .map(fields -> unescaped(fields[MOUNT_POINT_FIELD]))
                            .collect(Collectors.toUnmodifiableSet()));
        } catch (IOException e) {
            return new MountTable(Set.of());
        }
    }

    private static String unescaped(String field) {
        String bytes = OCTAL_ESCAPE
                .matcher(field)
                .replaceAll(found -> Matcher.quoteReplacement(Character.toString(Integer.parseInt(found.group(1), 8))));
        return LocalNames.text(bytes.getBytes(ISO_8859_1));
    }

    /** Takes a folder's path without links in it, with the folder's facts and its parent's. */
    boolean isMountPoint(Path folder, Stat stat, Stat parent) {
        return stat.device() != parent.device()
                || (folder.getParent() != null && mountPoints.contains(LocalNames.text(folder)));
    }
}

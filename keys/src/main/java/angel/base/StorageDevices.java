package angel.base;

import static java.util.Objects.requireNonNull;

import java.io.IOException;
import java.nio.file.DirectoryStream;
import java.nio.file.FileStore;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Set;
import java.util.TreeSet;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Finds the storage devices under a path. On Linux it follows partitions, encrypted and logical volumes and Btrfs subvolumes down to
 * whole disks. Elsewhere it knows only the file system, and on macOS the disk that its name shows.
 *
 * @param blockDevices where Linux lists block devices by name
 */
record StorageDevices(Path blockDevices) {
    static final StorageDevices SYSTEM = new StorageDevices(Path.of("/sys/class/block"));

    private static final Pattern MAC_VOLUME = Pattern.compile("/dev/(disk[0-9]+)(s[0-9]+)*");

    Set<String> holding(Path path) throws IOException {
        Set<String> devices = new TreeSet<>();
        if (path.getFileSystem().supportedFileAttributeViews().contains("unix")) {
            devices.add("file system " + Files.getAttribute(path, "unix:dev"));
        }
        try {
            FileStore store = Files.getFileStore(path);
            devices.addAll(
                    devices.isEmpty()
                            ? Set.of("volume " + store.getAttribute("volume:vsn"))
                            : disksUnder(store.name()));
        } catch (IOException | UnsupportedOperationException e) {
            // In a chroot the mount table may lack the path.
        }
        return devices;
    }

    /** {@code source} is what a file system was mounted from. */
    Set<String> disksUnder(String source) throws IOException {
        Matcher volume = MAC_VOLUME.matcher(source);
        if (volume.matches()) {
            return Set.of("disk " + volume.group(1));
        } else if (!source.startsWith("/dev/")) {
            return Set.of();
        }
        // The names under /dev/mapper are links.
        Path node = Path.of(source);
        Path device =
                blockDevices.resolve(String.valueOf((Files.exists(node) ? node.toRealPath() : node).getFileName()));
        return Files.exists(device) ? wholeDisks(device.toRealPath()) : Set.of();
    }

    private static Set<String> wholeDisks(Path device) throws IOException {
        if (Files.exists(device.resolve("partition"))) {
            return wholeDisks(requireNonNull(device.getParent()));
        }
        Set<String> disks = new TreeSet<>();
        Path lower = device.resolve("slaves");
        if (Files.isDirectory(lower)) {
            try (DirectoryStream<Path> links = Files.newDirectoryStream(lower)) {
                for (Path link : links) {
                    disks.addAll(wholeDisks(link.toRealPath()));
                }
            }
        }
        return disks.isEmpty() ? Set.of("disk " + device.getFileName()) : disks;
    }
}

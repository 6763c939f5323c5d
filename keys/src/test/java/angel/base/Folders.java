package angel.base;

import angel.keys.Sha256;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.Comparator;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Supplier;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** What tests do to homes behind a node's back. */
public final class Folders {
    private static final int MAX_LOOKS = 20;

    private Folders() {}

    /**
     * Begins a look at a folder anew when a file goes away under it, as those do that a running node replaces or
     * compacts. Passing over the file would miss what has moved from it to another.
     */
    public static <T> T undisturbed(Supplier<T> look) {
        for (int looks = 1; ; looks++) {
            try {
                return look.get();
            } catch (UncheckedIOException | Failure e) {
                if (!(e.getCause() instanceof NoSuchFileException) || looks == MAX_LOOKS) {
                    throw e;
                }
            }
        }
    }

    public static List<Path> files(Path folder) {
        return undisturbed(() -> walk(folder));
    }

    private static List<Path> walk(Path folder) {
        try (Stream<Path> all = Files.walk(folder)) {
            return all.filter(Files::isRegularFile).sorted().toList();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    public static long bytes(Path folder) {
        return files(folder).stream().mapToLong(file -> file.toFile().length()).sum();
    }

    /** Each file's content and time of change, by its path. */
    public static Map<Path, String> digests(Path folder) {
        LocalDisk disk = new LocalDisk();
        return files(folder).stream()
                .collect(Collectors.toMap(
                        file -> file,
                        file -> HexFormat.of().formatHex(Sha256.of(disk.readAll(file))) + " "
                                + file.toFile().lastModified()));
    }

    public static void delete(Path folder) {
        try (Stream<Path> all = Files.walk(folder)) {
            for (Path path : all.sorted(Comparator.reverseOrder()).toList()) {
                Files.delete(path);
            }
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    /** Rewrites a file in place, as {@code change} leaves its bytes. */
    public static void damage(Path file, UnaryOperator<byte[]> change) {
        try {
            Files.write(file, change.apply(Files.readAllBytes(file)));
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    /** Flips a bit in the one place below {@code folder} where {@code needle} is stored. */
    public static void rot(Path folder, byte[] needle) {
        Path file = holding(folder, needle).orElseThrow();
        damage(file, bytes -> {
            bytes[latin(bytes).indexOf(latin(needle)) + needle.length / 2] ^= 1;
            return bytes;
        });
    }

    public static Optional<Path> holding(Path folder, byte[] needle) {
        return files(folder).stream()
                .filter(file -> {
                    try {
                        return latin(Files.readAllBytes(file)).contains(latin(needle));
                    } catch (IOException e) {
                        throw new UncheckedIOException(e);
                    }
                })
                .findFirst();
    }

    private static String latin(byte[] bytes) {
        return new String(bytes, StandardCharsets.ISO_8859_1);
    }
}

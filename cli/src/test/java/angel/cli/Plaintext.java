package angel.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import angel.base.Folders;
import java.io.IOException;
import java.io.InputStream;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.BitSet;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.IntStream;

/** Looks for any of many names and stretches of content in every byte of some folders. */
public final class Plaintext {
    /** Long enough that none turns up in a gigabyte of ciphertext by chance. */
    private static final int BYTES = 12;

    private final Map<Long, List<byte[]>> byFirstEight = new HashMap<>();
    private final BitSet filter = new BitSet();

    /** Adds the beginning of each file's name and a stretch from its middle. Returns how many were added. */
    int addFilesBelow(Path source) throws IOException {
        int added = 0;
        for (Path file : Folders.files(source)) {
            added += add(file.getFileName().toString().getBytes(UTF_8));
            try (InputStream in = Files.newInputStream(file)) {
                in.skipNBytes(Files.size(file) / 2);
                byte[] middle = in.readNBytes(2 * BYTES);
                // A run of zeros or spaces is in everything.
                added += IntStream.range(0, middle.length)
                                        .map(at -> middle[at])
                                        .distinct()
                                        .count()
                                > BYTES
                        ? add(middle)
                        : 0;
            }
        }
        return added;
    }

    public int add(byte[] needle) {
        if (needle.length < BYTES) {
            return 0;
        }
        long first = ByteBuffer.wrap(needle).getLong();
        byFirstEight.computeIfAbsent(first, key -> new ArrayList<>()).add(needle);
        filter.set(slot(first));
        return 1;
    }

    private static int slot(long window) {
        return (int) ((window * 0x9E3779B97F4A7C15L) >>> 42);
    }

    /** Each find, with the file that it is in. */
    public List<String> foundBelow(Path folder) throws IOException {
        List<String> found = new ArrayList<>();
        for (Path file : Folders.files(folder)) {
            foundIn(Files.readAllBytes(file)).forEach(needle -> found.add(needle + " in " + file));
        }
        return found;
    }

    public List<String> foundIn(byte[] bytes) {
        List<String> found = new ArrayList<>();
        long window = 0;
        for (int at = 0; at < bytes.length; at++) {
            window = window << 8 | (bytes[at] & 0xff);
            int start = at - 7;
            if (start >= 0 && filter.get(slot(window))) {
                for (byte[] needle : byFirstEight.getOrDefault(window, List.of())) {
                    if (Arrays.equals(
                            bytes, start, Math.min(bytes.length, start + needle.length), needle, 0, needle.length)) {
                        found.add(new String(needle, UTF_8));
                    }
                }
            }
        }
        return found;
    }
}

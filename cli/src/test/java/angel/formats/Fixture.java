package angel.formats;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import com.github.luben.zstd.ZstdInputStream;
import java.io.BufferedInputStream;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import java.util.zip.ZipInputStream;

/**
 * Homes in format 1, which every later build must open, and what their files hold. Once that format is released, neither
 * the archive nor these contents may change.
 */
public final class Fixture {
    public static final String ARCHIVE = "version-1.zip.zst";
    public static final String PHRASE = "phrase.txt";
    public static final String EXPORT = "export";
    public static final String OWNER = "owner";

    /** The host that is an owner too, with a threshold of 2, holds, a target, a scratch folder and a backup. */
    public static final String CAUTIOUS = "anna";

    public static final String CAUTIOUS_PHRASE = "phrase-of-anna.txt";
    public static final String TARGET = "disk";
    public static final List<String> HOSTS = List.of("anna", "ben", "cleo");

    /** More than one node of a table holds. */
    public static final List<String> MANY =
            IntStream.range(100, 166).mapToObj(Integer::toString).toList();

    private Fixture() {}

    public static void unpack(Path folder) throws IOException {
        unpack(ARCHIVE, folder);
    }

    public static void unpack(String name, Path folder) throws IOException {
        var archive = requireNonNull(Fixture.class.getResourceAsStream(name));
        try (var zip = new ZipInputStream(new BufferedInputStream(new ZstdInputStream(archive)))) {
            for (var entry = zip.getNextEntry(); entry != null; entry = zip.getNextEntry()) {
                var file = folder.resolve(entry.getName());
                Files.createDirectories(file.getParent());
                Files.copy(zip, file);
            }
        }
    }

    public static String phrase(Path folder) throws IOException {
        return Files.readString(folder.resolve(PHRASE));
    }

    public static byte[] text(String text) {
        return text.getBytes(UTF_8);
    }

    /** Does not compress. Java specifies this generator, so the bytes are the same in every release. */
    public static byte[] noise(int length) {
        var bytes = new byte[length];
        new Random(length).nextBytes(bytes);
        return bytes;
    }

    /** Has more blocks than a version lists without a page, and compresses to little. Drafts differ in one block. */
    public static byte[] large(int draft) {
        var bytes = ByteBuffer.allocate(33 << 20);
        for (int at = 0; at < bytes.capacity(); at += 1 << 18) {
            bytes.putInt(at, at);
        }
        return bytes.putInt(11 << 20, draft).array();
    }
}

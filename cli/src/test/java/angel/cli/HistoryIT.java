package angel.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import angel.base.Folders;
import angel.base.LocalDisk;
import com.fasterxml.jackson.databind.JsonNode;
import java.net.http.HttpResponse;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.time.ZoneOffset;
import java.time.format.DateTimeFormatter;
import java.time.temporal.ChronoUnit;
import java.util.Arrays;
import java.util.Collection;
import java.util.Comparator;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.SplittableRandom;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.function.Consumer;
import org.junit.jupiter.api.Test;

/** What ransomware that has the drive's password does, and how its victim gets everything back. */
class HistoryIT extends Machines {
    private static final int ROUNDS = 20;
    private static final int CLIENTS = 8;
    private static final int LARGE_FILES = 3;
    private static final DateTimeFormatter ON_THE_DRIVE =
            DateTimeFormatter.ofPattern("uuuu-MM-dd'T'HHmmss'Z'", Locale.ROOT).withZone(ZoneOffset.UTC);

    /** Each file's content, by its path below {@code /tree}. */
    private final Map<String, byte[]> originals = new TreeMap<>();

    @Test
    void aRealTreeOutlivesTwentyRoundsOfNoiseAndTheLossOfItsMachine() {
        readRealTree();
        Machine laptop = machine("laptop");
        String phrase = laptop.init("laptop");
        laptop.serve();
        Machine attic = serving("attic");
        laptop.befriend(attic);
        makeFolders(laptop);
        inParallel(originals.keySet(), path -> put(laptop, path, originals.get(path), 201));
        // The drive names its times in whole seconds, so one must lie between the last good write and the first bad
        // one.
        Instant before = Instant.parse(
                        laptop.json("history", "/tree").at("/0/time").asText())
                .plusSeconds(1)
                .truncatedTo(ChronoUnit.SECONDS);
        Machine.await("that second has begun", () -> Instant.now().isAfter(before));

        for (int round = 1; round <= ROUNDS; round++) {
            int seed = round;
            inParallel(originals.keySet(), path -> put(laptop, path, noise(path, seed), 204));
        }

        assertHasThePast(laptop, before);
        laptop.apiPost("sync");
        laptop.awaitSafe();
        laptop.kill();
        Folders.delete(laptop.home);
        Machine fresh = machine("fresh");
        fresh.runWithInput(phrase, "recover", "--from", attic.peers()).succeeded();
        fresh.serve();
        assertHasThePast(fresh, before);
    }

    private void assertHasThePast(Machine machine, Instant before) {
        Path out = folder.resolve("restored-" + machine.folder.getFileName());
        machine.json("restore", "/tree", "--to", out.toString(), "--at", before.toString());
        assertThat(Folders.files(out)).hasSameSizeAs(originals.keySet());
        originals.forEach((path, content) -> assertSame(path, read(out.resolve(path)), content));

        String then = ".history/" + ON_THE_DRIVE.format(before) + "/tree/";
        inParallel(originals.keySet(), path -> {
            assertSame(path, get(machine, then + path), originals.get(path));
            assertSame(path, get(machine, "tree/" + path), noise(path, ROUNDS));
        });
        assertThat(new String(get(machine, then), UTF_8)).contains("/" + then + "include/", "/" + then + "jdk/");

        for (String path : List.of("include/fs.h", "jdk/0")) {
            JsonNode versions = machine.json("history", "/tree/" + path);
            assertThat(versions.findValues("size"))
                    .hasSize(ROUNDS + 1)
                    .allMatch(size -> size.asLong() == originals.get(path).length);
            Path first = folder.resolve("first-" + machine.folder.getFileName());
            String time = versions.get(ROUNDS).get("time").asText();
            machine.json("restore", "/tree/" + path, "--to", first.toString(), "--at", time);
            assertSame(path, read(first.resolve(Path.of(path).getFileName())), originals.get(path));
        }
    }

    /** The kernel's headers from a to i, folders included, and some of the JDK's files that span several blocks. */
    private void readRealTree() {
        Path headers = RealTree.sources().get("include").resolve("linux");
        for (Path file : Folders.files(headers)) {
            String path = headers.relativize(file).toString();
            if (Files.isRegularFile(file) && path.matches("[a-i].*")) {
                originals.put("include/" + path, read(file));
            }
        }
        assertThat(originals).hasSizeGreaterThan(200);
        List<Path> large = Folders.files(RealTree.sources().get("jdk")).stream()
                .filter(file -> file.toFile().length() > 2 << 20)
                .sorted(Comparator.comparingLong(file -> file.toFile().length()))
                .limit(LARGE_FILES)
                .toList();
        assertThat(large).hasSize(LARGE_FILES);
        for (int at = 0; at < large.size(); at++) {
            originals.put("jdk/" + at, read(large.get(at)));
        }
    }

    private void makeFolders(Machine machine) {
        TreeSet<Path> folders = new TreeSet<>();
        for (String path : originals.keySet()) {
            for (Path above = Path.of("tree", path).getParent(); above != null; above = above.getParent()) {
                folders.add(above);
            }
        }
        folders.forEach(each -> assertThat(
                        machine.dav("MKCOL", each.toString(), new byte[0]).statusCode())
                .isEqualTo(201));
    }

    /** As long as the original, so that no size gives a wrong version away. */
    private byte[] noise(String path, int round) {
        byte[] noise = new byte[originals.get(path).length];
        new SplittableRandom(path.hashCode() * 100L + round).nextBytes(noise);
        return noise;
    }

    private static void put(Machine machine, String path, byte[] content, int status) {
        assertThat(machine.dav("PUT", "tree/" + path, content).statusCode())
                .as(path)
                .isEqualTo(status);
    }

    private static byte[] get(Machine machine, String path) {
        HttpResponse<byte[]> response = machine.dav("GET", path, new byte[0]);
        assertThat(response.statusCode()).as(path).isEqualTo(200);
        return response.body();
    }

    private static byte[] read(Path file) {
        return new LocalDisk().readAll(file);
    }

    /** A failure names one offset rather than printing megabytes. */
    private static void assertSame(String path, byte[] actual, byte[] expected) {
        assertThat(Arrays.mismatch(actual, expected))
                .as("the first wrong byte of %s", path)
                .isEqualTo(-1);
    }

    private static void inParallel(Collection<String> paths, Consumer<String> work) {
        ExecutorService clients = Executors.newFixedThreadPool(CLIENTS);
        List<CompletableFuture<Void>> done = paths.stream()
                .map(path -> CompletableFuture.runAsync(() -> work.accept(path), clients))
                .toList();
        clients.shutdown();
        done.forEach(CompletableFuture::join);
    }
}

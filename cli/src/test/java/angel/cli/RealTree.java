package angel.cli;

import angel.base.Folders;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;

/** Thousands of real files: the system's C headers where there are any, and the JDK that runs the tests. */
final class RealTree {
    private static final int FILES_PER_PROCESS = 600;

    private RealTree() {}

    /** Each source by the name that it gets on the drive. */
    static Map<String, Path> sources() {
        Map<String, Path> sources = new TreeMap<>(Map.of("jdk", Path.of(System.getProperty("java.home"))));
        org.junit.jupiter.api.Assumptions.assumeTrue(
                Files.isDirectory(Path.of("/usr/include/linux")) || "true".equals(System.getenv("CI")),
                "The C headers are not installed; .ci/run installs them.");
        sources.put("include", Path.of("/usr/include"));
        return sources;
    }

    static long count() {
        return sources().values().stream()
                .mapToLong(source -> files(source).size())
                .sum();
    }

    /** Runs an rclone command from every source to the drive, in many processes: one sends 100 requests a second at most. */
    static List<Machine.Run> rclone(Machine machine, String... command) {
        ExecutorService threads = Executors.newCachedThreadPool();
        List<CompletableFuture<Machine.Run>> runs = new ArrayList<>();
        sources().forEach((name, source) -> {
            List<String> files = files(source);
            for (int from = 0; from < files.size(); from += FILES_PER_PROCESS) {
                String list = String.join("\n", files.subList(from, Math.min(files.size(), from + FILES_PER_PROCESS)));
                List<String> arguments = new ArrayList<>(List.of(command));
                arguments.addAll(List.of("--skip-links", "--files-from-raw", "-", source.toString(), "angel:" + name));
                runs.add(CompletableFuture.supplyAsync(() -> machine.rclone(list, arguments), threads));
            }
        });
        threads.shutdown();
        return runs.stream().map(CompletableFuture::join).toList();
    }

    private static List<String> files(Path source) {
        return Folders.files(source).stream()
                .filter(file -> !Files.isSymbolicLink(file))
                .map(file -> source.relativize(file).toString())
                .toList();
    }
}

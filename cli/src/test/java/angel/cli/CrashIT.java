package angel.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import angel.base.Folders;
import java.io.IOException;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.Socket;
import java.net.URI;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Random;
import java.util.SplittableRandom;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.Executors;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class CrashIT extends Machines {
    private static final int WRITERS = 4;
    private static final int FILES_EACH = 12;

    /** A file's bytes follow from its name and version, so a mixed or partial one cannot pass. */
    private static byte[] content(String path, int version) {
        SplittableRandom random = new SplittableRandom(Objects.hash(path, version));
        byte[] bytes = new byte[random.nextInt(10) == 0 ? random.nextInt(5 << 20) : random.nextInt(20_000)];
        random.nextBytes(bytes);
        return bytes;
    }

    @BeforeEach
    void useTheDisk(@TempDir(factory = OnDisk.class) Path onDisk) {
        folder = onDisk;
    }

    @Test
    void afterKillNineEveryAcknowledgedWriteIsThereAndNoHalfWrittenFile() {
        Machine a = serving("a");
        Machine b = serving("b");
        a.befriend(b);
        Map<String, Integer> acknowledged = new ConcurrentHashMap<>();
        Map<String, Integer> attempted = new ConcurrentHashMap<>();
        AtomicInteger versions = new AtomicInteger();
        Random random = new Random(1);
        ExecutorService threads = Executors.newCachedThreadPool();
        for (int round = 0; round < 5; round++) {
            int killAt = versions.get() + 60 + random.nextInt(200);
            List<CompletableFuture<Void>> work = new ArrayList<>();
            for (int writer = 0; writer < WRITERS; writer++) {
                String prefix = "w" + writer + "-";
                work.add(CompletableFuture.runAsync(
                        () -> untilKilled(() -> {
                            int version = versions.incrementAndGet();
                            String path = prefix + version % FILES_EACH;
                            attempted.put(path, version);
                            assertThat(a.dav("PUT", path, content(path, version))
                                            .statusCode())
                                    .isIn(201, 204);
                            acknowledged.put(path, version);
                        }),
                        threads));
            }
            // Epochs and transfers are in flight at the kill too.
            work.add(CompletableFuture.runAsync(() -> untilKilled(() -> a.apiPost("sync")), threads));
            Machine.await(
                    "enough was written",
                    () -> versions.get() >= killAt || work.stream().anyMatch(CompletableFuture::isDone));
            a.kill();
            work.forEach(CompletableFuture::join);
            a.serve();
            attempted.forEach((path, version) -> {
                java.net.http.HttpResponse<byte[]> read = a.dav("GET", path, new byte[0]);
                if (read.statusCode() == 200 && Arrays.equals(read.body(), content(path, version))) {
                    acknowledged.put(path, version);
                } else if (acknowledged.containsKey(path)) {
                    assertThat(Arrays.equals(read.body(), content(path, acknowledged.get(path))))
                            .as(path)
                            .isTrue();
                } else {
                    assertThat(read.statusCode()).as(path).isEqualTo(404);
                }
            });
        }
        threads.shutdown();
        assertThat(acknowledged.size()).isGreaterThan(WRITERS * FILES_EACH / 2);
        assertThat(a.sync().get("state").asText()).isEqualTo("safe");
    }

    private static void untilKilled(Runnable step) {
        assertThatThrownBy(() -> {
                    while (true) {
                        step.run();
                    }
                })
                .isInstanceOf(UncheckedIOException.class);
    }

    @Test
    void aCutOffPutLeavesTheOldContent() throws IOException {
        Machine a = serving("a");
        a.put("f", "old");
        for (boolean killed : List.of(false, true)) {
            long stored = Folders.bytes(a.home.resolve("store/packs"));
            try (Socket socket = new Socket(
                    InetAddress.getLoopbackAddress(),
                    URI.create(a.drive().get("url").asText()).getPort())) {
                OutputStream out = socket.getOutputStream();
                out.write("PUT /f HTTP/1.1\r\nHost: 127.0.0.1\r\nAuthorization: %s\r\nContent-Length: 9000000\r\n\r\n"
                        .formatted(a.authorization())
                        .getBytes(UTF_8));
                byte[] part = new byte[8_000_000];
                new Random(1).nextBytes(part);
                out.write(part);
                Machine.await(
                        "blocks were stored", () -> Folders.bytes(a.home.resolve("store/packs")) > stored + 4_000_000);
                if (killed) {
                    a.kill();
                    a.serve();
                } else {
                    socket.shutdownOutput();
                    assertThat(new String(socket.getInputStream().readAllBytes(), UTF_8))
                            .doesNotStartWith("HTTP/1.1 2");
                }
            }
            assertThat(a.get("f")).isEqualTo("old");
        }
    }

    @Test
    void aHostKilledWhileReceivingGetsTheRestAfterItsRestart() {
        Machine a = machine("a");
        String phrase = a.init("a");
        a.serve();
        Machine b = serving("b");
        byte[] big = new byte[150 << 20];
        new SplittableRandom(1).nextBytes(big);
        assertThat(a.dav("PUT", "big", big).statusCode()).isEqualTo(201);
        a.befriend(b);
        Machine.await("part has arrived", () -> Folders.bytes(b.home.resolve("store/packs")) > 10 << 20);
        b.kill();
        b.serve();
        a.awaitSafe();
        a.kill();

        Machine fresh = machine("fresh");
        fresh.runWithInput(phrase, "recover", "--from", b.peers()).succeeded();
        fresh.serve();
        assertThat(Arrays.equals(fresh.dav("GET", "big", new byte[0]).body(), big))
                .isTrue();
    }

    /** These move hundreds of megabytes. */
    @Override
    Machine machine(String name) {
        return super.machine(name).optimizing();
    }
}

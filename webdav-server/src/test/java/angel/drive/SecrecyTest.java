package angel.drive;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.PrintStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardWatchEventKinds;
import java.nio.file.WatchKey;
import java.nio.file.WatchService;
import java.util.ArrayList;
import java.util.List;
import java.util.logging.Handler;
import java.util.logging.Level;
import java.util.logging.Logger;
import java.util.logging.SimpleFormatter;
import java.util.logging.StreamHandler;
import org.junit.jupiter.api.Test;

class SecrecyTest extends DriveTest {
    private static final String SECRET = "confidential";

    @Test
    void noRequestCreatesATemporaryFile() throws Exception {
        // Native libraries unpack themselves when they are first used.
        sendBody("PUT", "/warm-up", noise(2_000_000));
        Path temporary = Path.of(System.getProperty("java.io.tmpdir"));
        var created = new ArrayList<String>();

        try (WatchService watcher = temporary.getFileSystem().newWatchService()) {
            temporary.register(watcher, StandardWatchEventKinds.ENTRY_CREATE);
            restart();
            useEveryMethod();
            // Events come in order, so this one shows that all others have been seen.
            Path last = Files.createTempFile("last", "");
            while (!created.contains(last.getFileName().toString())) {
                WatchKey key = watcher.take();
                key.pollEvents().forEach(event -> created.add(String.valueOf(event.context())));
                key.reset();
            }
            Files.delete(last);
        }

        assertThat(created).hasSize(1);
    }

    @Test
    void noNameOrContentIsLoggedEvenWithMiltonsLogOn() throws IOException {
        var log = new ByteArrayOutputStream();
        var handler = new StreamHandler(log, new SimpleFormatter());
        handler.setLevel(Level.ALL);
        Logger root = Logger.getLogger("");
        PrintStream standardError = System.err;
        List<Handler> console = List.of(root.getHandlers());
        console.forEach(root::removeHandler);
        root.addHandler(handler);
        MILTON_LOG.setLevel(Level.ALL);
        System.setErr(new PrintStream(log, true, UTF_8));
        Answer failed;
        try {
            useEveryMethod();
            server.close();
            server = serve(() -> {
                throw new IllegalStateException(SECRET, new IOException(SECRET));
            });
            failed = lock("/" + SECRET, "exclusive");
        } finally {
            System.setErr(standardError);
            root.removeHandler(handler);
            console.forEach(root::addHandler);
            handler.flush();
        }

        assertThat(failed.status()).isEqualTo(500);
        assertThat(failed.text()).hasLineCount(1);
        assertThat(log.toString(UTF_8))
                .contains(
                        "io.milton", "java.lang.IllegalStateException", "Caused by: java.io.IOException", "LockMethod")
                .doesNotContain(SECRET);
    }

    private void useEveryMethod() throws IOException {
        String file = "/" + SECRET + "/" + SECRET;
        String content = SECRET.repeat(100_000);
        String form =
                "--b\r\nContent-Disposition: form-data; name=\"f\"; filename=\"f\"\r\n\r\n" + content + "\r\n--b--\r\n";

        assertThat(List.of(
                        put(file, content),
                        send("MKCOL", "/" + SECRET),
                        put(file, form, "Content-Type: multipart/form-data; boundary=b"),
                        put(file, content, "Content-Range: bytes 1-1200000/1200001"),
                        send("GET", file, "Range: bytes=0-500000,600000-"),
                        send("GET", "/" + SECRET),
                        send("OPTIONS", file),
                        proppatch(file, set("<t:a>" + SECRET + "</t:a>")),
                        proppatch(file, "<" + SECRET + ">"),
                        send("PROPFIND", "/" + SECRET, "Depth: 1"),
                        send("COPY", file, "Destination: " + file + "2"),
                        send("MOVE", file + "2", "Destination: " + file + "3"),
                        lock(file, "exclusive"),
                        send("DELETE", file),
                        send("DELETE", file + "3"),
                        send("DELETE", file + "3")))
                .extracting(Answer::status)
                .containsExactly(409, 201, 201, 400, 206, 200, 200, 207, 400, 207, 201, 201, 200, 423, 204, 404);
    }
}

package angel.drive;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import angel.base.Programs;
import angel.graph.tree.TestTree;
import java.io.IOException;
import java.io.RandomAccessFile;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.Arrays;
import java.util.Base64;
import java.util.Comparator;
import java.util.List;
import java.util.SplittableRandom;
import java.util.concurrent.TimeUnit;
import java.util.logging.Level;
import java.util.logging.Logger;
import java.util.random.RandomGenerator;
import java.util.stream.Stream;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;

/** Gives each test a drive on a real tree, and the means to talk to it. */
@Timeout(value = 2, unit = TimeUnit.MINUTES)
abstract class DriveTest {
    static final String USER = "angel";
    static final String PASSWORD = "Pass:word";
    static final Admission ADMISSION = new Admission(USER, PASSWORD, List.of(), null);
    static final InetSocketAddress ANY_LOOPBACK_PORT = new InetSocketAddress(InetAddress.getLoopbackAddress(), 0);

    // Held, since a logger that is garbage forgets its level.
    static final Logger MILTON_LOG = Logger.getLogger("io.milton");
    static final Logger JETTY_LOG = Logger.getLogger("org.eclipse.jetty");

    @TempDir
    Path folder;

    TestTree store;
    DriveServer server;

    @BeforeEach
    void startDrive() throws IOException {
        MILTON_LOG.setLevel(Level.OFF);
        JETTY_LOG.setLevel(Level.OFF);
        store = new TestTree(Files.createDirectory(folder.resolve("home")), 1);
        server = serve(new SplittableRandom(1));
    }

    @AfterEach
    void stopDrive() {
        server.close();
        store.close();
    }

    DriveServer serve(RandomGenerator random) throws IOException {
        return DriveServer.start(store.tree(), ANY_LOOPBACK_PORT, ADMISSION, store.clock(), random);
    }

    void serveInstead(Admission admission) throws IOException {
        server.close();
        server = DriveServer.start(store.tree(), ANY_LOOPBACK_PORT, admission, store.clock(), new SplittableRandom(4));
    }

    String url() {
        return "http://127.0.0.1:" + server.port() + "/";
    }

    void restart() throws IOException {
        server.close();
        store.reopen();
        server = serve(new SplittableRandom(2));
    }

    Connection connect() throws IOException {
        return new Connection(server.port());
    }

    Answer send(String method, String target, String... headers) throws IOException {
        try (Connection connection = connect()) {
            connection.begin(method, target, headers);
            return method.equals("HEAD") ? connection.answerHead() : connection.answer();
        }
    }

    Answer anonymously(String method, String target, String... headers) throws IOException {
        try (Connection connection = connect()) {
            connection.beginAnonymously(method, target, headers);
            return connection.answer();
        }
    }

    Answer sendBody(String method, String target, String body, String... headers) throws IOException {
        return sendBody(method, target, body.getBytes(UTF_8), headers);
    }

    Answer sendBody(String method, String target, byte[] body, String... headers) throws IOException {
        try (Connection connection = connect()) {
            connection.begin(method, target, with(headers, "Content-Length: " + body.length));
            connection.send(body);
            return connection.answer();
        }
    }

    Answer put(String target, String content, String... headers) throws IOException {
        return sendBody("PUT", target, content, headers);
    }

    /** Returns once the tree has accepted the upload's conditions and is waiting for its body. */
    Connection beginUpload(String target, int length, String... headers) throws IOException {
        Connection connection = connect();
        connection.begin("PUT", target, with(headers, "Content-Length: " + length, "Expect: 100-continue"));
        assertThat(connection.answer().status()).isEqualTo(100);
        return connection;
    }

    /** Returns the file's entity tag. */
    String givenFile(String target, String content) throws IOException {
        Answer answer = put(target, content);
        assertThat(answer.status()).isIn(201, 204);
        return answer.header("ETag");
    }

    void givenFolder(String target) throws IOException {
        assertThat(send("MKCOL", target).status()).isEqualTo(201);
    }

    String contentOf(String target) throws IOException {
        Answer answer = send("GET", target);
        assertThat(answer.status()).isEqualTo(200);
        return answer.text();
    }

    List<String> membersOf(String target) throws IOException {
        List<String> hrefs = send("PROPFIND", target, "Depth: 1").davTexts("href");
        return hrefs.subList(1, hrefs.size());
    }

    Answer lock(String target, String scope, String... headers) throws IOException {
        return sendBody("LOCK", target, lockInfo(scope, "a test"), headers);
    }

    static String lockInfo(String scope, String owner) {
        return "<lockinfo xmlns='DAV:'><lockscope><%s/></lockscope><locktype><write/></locktype><owner>%s</owner></lockinfo>"
                .formatted(scope, owner);
    }

    /** In the instructions, {@code D} is DAV's prefix and {@code t} that of {@code urn:test}. */
    Answer proppatch(String target, String instructions, String... headers) throws IOException {
        String body = "<D:propertyupdate xmlns:D='DAV:' xmlns:t='urn:test'>" + instructions + "</D:propertyupdate>";
        return sendBody("PROPPATCH", target, body, headers);
    }

    /** In the properties, {@code D} is DAV's prefix and {@code oc} ownCloud's. */
    Answer propfind(String target, int depth, String properties, String... headers) throws IOException {
        String body = "<D:propfind xmlns:D='DAV:' xmlns:oc='http://owncloud.org/ns'><D:prop>" + properties
                + "</D:prop></D:propfind>";
        return sendBody("PROPFIND", target, body, with(headers, "Depth: " + depth));
    }

    String modifiedOf(String target) throws IOException {
        return send("PROPFIND", target, "Depth: 0").davTexts("getlastmodified").get(0);
    }

    /** Moves the clock on, and returns the address under which the drive shows what it holds now. */
    String markPointInTime() {
        store.clock().advance(Duration.ofMinutes(10));
        String time = store.clock().instant().toString().replace(":", "");
        store.clock().advance(Duration.ofMinutes(10));
        return "/.history/" + time;
    }

    /** Runs a program in the test's folder, requires it to succeed, and returns what it printed. */
    String run(String program, String... arguments) throws IOException, InterruptedException {
        Ran ran = attempt(program, arguments);
        assertThat(ran.exit()).as(ran.output()).isZero();
        return ran.output();
    }

    record Ran(int exit, String output) {}

    Ran attempt(String program, String... arguments) throws IOException, InterruptedException {
        var builder = new ProcessBuilder(
                        with(new String[] {Programs.require(program).toString()}, arguments))
                .directory(folder.toFile())
                .redirectErrorStream(true);
        // Neither the user's own settings nor a proxy may come between the program and the drive.
        builder.environment().keySet().removeIf(name -> name.matches("(?i).*_proxy|git_.*|xdg_.*|rclone_.*"));
        builder.environment().put("HOME", folder.toString());
        builder.environment().put("LC_ALL", "C.UTF-8");
        Process process = builder.start();
        process.getOutputStream().close();
        String output = new String(process.getInputStream().readAllBytes(), UTF_8);
        return new Ran(process.waitFor(), output);
    }

    static String set(String properties) {
        return "<D:set><D:prop>" + properties + "</D:prop></D:set>";
    }

    /** Damages a stretch in the middle of the largest pack, as a failing disk would. */
    void damageMiddleOfPacks() throws IOException {
        server.close();
        store.reopen();
        try (Stream<Path> files = Files.walk(store.home().resolve("store/packs"))) {
            Path largest = files.filter(Files::isRegularFile)
                    .max(Comparator.comparingLong(file -> file.toFile().length()))
                    .orElseThrow();
            try (var pack = new RandomAccessFile(largest.toFile(), "rw")) {
                pack.seek(pack.length() / 2);
                pack.write(new byte[16]);
            }
        }
        server = serve(new SplittableRandom(3));
    }

    static String basic(String user, String password) {
        return "Authorization: Basic " + Base64.getEncoder().encodeToString((user + ":" + password).getBytes(UTF_8));
    }

    static byte[] noise(int length) {
        byte[] bytes = new byte[length];
        new SplittableRandom(length).nextBytes(bytes);
        return bytes;
    }

    private static String[] with(String[] headers, String... more) {
        return Stream.concat(Arrays.stream(headers), Arrays.stream(more)).toArray(String[]::new);
    }
}

package angel.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import angel.admin.Api;
import angel.admin.FriendRoutes;
import angel.admin.RemoteApi;
import angel.base.LocalDisk;
import angel.base.Programs;
import angel.keys.secret.Phrase;
import angel.node.Home;
import angel.node.HomeLock;
import angel.node.Listening;
import angel.node.Setup;
import angel.node.Surroundings;
import com.fasterxml.jackson.databind.DeserializationFeature;
import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.IOException;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.net.URI;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Base64;
import java.util.List;
import java.util.Map;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BooleanSupplier;
import java.util.stream.Stream;

/**
 * One user's machine: a home, a temporary folder, and Angel run through its launcher as separate processes. Starting
 * those is most of what the tests cost, so {@link #init}, {@link #befriend} and {@link #sync} do without where they can.
 */
final class Machine implements AutoCloseable {
    /** {@link LauncherIT} covers the check of the archive of classes, which takes a sixth of each start. */
    private static final String LIGHT = "-Xmx128m -XX:-VerifySharedSpaces";

    /** Spares a new process most of its page faults. Where the kernel has none, Java would warn on standard output. */
    private static final String HUGE_PAGES = hasHugePages() ? "-XX:+UseTransparentHugePages" : "";

    /** Much of what a short process compiles at the usual thresholds is never run again. */
    private static final String BRIEF = " -XX:TieredStopAtLevel=1 -XX:CompileThresholdScaling=4";

    private static final String HOTTEST_ONLY =
            " -XX:Tier4InvocationThreshold=50000 -XX:Tier4MinInvocationThreshold=6000 -XX:Tier4CompileThreshold=150000";

    private static final Duration PATIENCE = Duration.ofMinutes(4);
    private static final HttpClient HTTP =
            HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1).build();

    private static final ObjectMapper JSON = new ObjectMapper().enable(DeserializationFeature.FAIL_ON_TRAILING_TOKENS);

    record Run(int exit, String out, String err) {
        JsonNode json() {
            try {
                return JSON.readTree(out);
            } catch (IOException e) {
                throw new AssertionError("Not one JSON value: " + this, e);
            }
        }

        Run succeeded() {
            assertThat(exit).as("%s", this).isZero();
            return this;
        }

        void failedSaying(String... words) {
            assertThat(exit).as("%s", this).isEqualTo(1);
            assertThat(err.strip()).hasLineCount(1).contains(words);
        }
    }

    final Path folder;
    final Path home;
    private List<String> launcher = List.of(System.getProperty("angel.launcher"));
    private boolean byCommands;
    private Namespace network;
    private Process node;
    private String peers = "127.0.0.1:0";
    private String javaOptions = LIGHT + BRIEF;
    private String owner;
    private Map<String, String> environment = Map.of();
    private JsonNode ready;
    private JsonNode drive;
    private final AtomicInteger runs = new AtomicInteger();

    Machine(Path folder) {
        this.folder = folder;
        this.home = folder.resolve("home");
        new LocalDisk().createFolders(folder.resolve("tmp"));
    }

    private static boolean hasHugePages() {
        try {
            return Files.readString(Path.of("/sys/kernel/mm/transparent_hugepage/enabled"))
                    .contains("[madvise]");
        } catch (IOException e) {
            return false;
        }
    }

    private ProcessBuilder angel(List<String> arguments) {
        ProcessBuilder builder = new ProcessBuilder(new ArrayList<>(launcher));
        builder.command().addAll(List.of("--home", home.toString()));
        builder.command().addAll(arguments);
        builder.environment()
                .put("ANGEL_OPTS", javaOptions + " " + HUGE_PAGES + " -Djava.io.tmpdir=" + folder.resolve("tmp"));
        // As a service would run it.
        builder.environment().put("LC_ALL", "C");
        builder.environment().putAll(environment);
        return network == null ? builder : network.enter(builder);
    }

    Run run(String... arguments) {
        return runWithInput("", arguments);
    }

    Run runWithInput(String input, String... arguments) {
        return finish(angel(List.of(arguments)), input);
    }

    /**
     * Runs a command on a terminal, types a line, and answers the question that follows. The result's {@code out} is the whole screen.
     *
     * @param arguments without quotes in them
     */
    Run runOnTerminal(String typed, String answer, String... arguments) {
        Programs.require("script");
        ProcessBuilder builder = angel(List.of(arguments));
        String command = "'" + String.join("' '", builder.command()) + "'";
        String screen =
                folder.resolveSibling("screen-" + runs.incrementAndGet()).toString();
        String dialogue = """
                { echo "$1"; until grep -qsE 'yes/no|^Script done' "$4"; do sleep 0.1; done; echo "$2"; } | script -qefc "$3" "$4"
                """;
        return finish(builder.command("sh", "-c", dialogue, "sh", typed, answer, command, screen), "");
    }

    JsonNode json(String... arguments) {
        return run(Stream.concat(Stream.of("--json"), Stream.of(arguments)).toArray(String[]::new))
                .succeeded()
                .json();
    }

    /** Runs any program to its end. What it prints is kept outside {@link #folder}, since it may rightly hold names. */
    Run finish(ProcessBuilder builder, String input) {
        Path out = folder.resolveSibling(folder.getFileName() + "-" + runs.incrementAndGet() + ".out");
        Path err = Path.of(out + ".err");
        try {
            Process process = builder.redirectOutput(out.toFile())
                    .redirectError(err.toFile())
                    .start();
            try (OutputStream in = process.getOutputStream()) {
                in.write(input.getBytes(UTF_8));
            }
            if (!process.waitFor(PATIENCE.toSeconds(), TimeUnit.SECONDS)) {
                process.destroyForcibly();
                throw new AssertionError("Did not end: " + builder.command());
            }
            return new Run(process.exitValue(), read(out), read(err));
        } catch (IOException | InterruptedException e) {
            throw new AssertionError(e);
        }
    }

    /** Returns the phrase. */
    String init(String name) {
        if (byCommands || node != null || Files.exists(home)) {
            JsonNode identity = json("init", "--name", name);
            owner = identity.get("owner").asText();
            return identity.get("phrase").asText();
        }
        Surroundings around = Surroundings.real();
        Home empty = new Home(home, around.disk());
        HomeLock lock = new HomeLock(empty);
        try (lock) {
            Phrase phrase = Setup.run(empty, name, around, shown -> {});
            owner = phrase.owner().hex();
            return String.join(" ", phrase.words());
        }
    }

    /** Takes no short cuts from now on: every step is a command, as a user would type it. */
    Machine byCommands() {
        byCommands = true;
        return this;
    }

    String owner() {
        return owner;
    }

    /** For processes that move hundreds of megabytes. The others end before the optimizing compiler has paid for itself. */
    Machine optimizing() {
        javaOptions = LIGHT + HOTTEST_ONLY;
        return this;
    }

    Machine with(Map<String, String> variables) {
        environment = variables;
        return this;
    }

    /** Runs Angel by this command from now on, instead of the checkout's launcher. */
    void launchWith(List<String> command) {
        launcher = command;
        byCommands = true;
    }

    /** Before the first start. */
    void listenOn(String address) {
        peers = address;
    }

    /** Runs Angel in that network from now on, where only {@link #api(String)} and commands reach it. */
    void moveInto(Namespace namespace) {
        network = namespace;
        peers = Listening.PEERS;
    }

    /** Starts the node. After a restart its port for friends is the same. */
    void serve(String... more) {
        Path out = folder.resolve("serve-" + runs.incrementAndGet() + ".out");
        Path err = Path.of(out + ".err");
        List<String> arguments = new ArrayList<>(
                List.of("--json", "serve", "--drive-port", "0", "--ui-port", "0", "--peer-listen", peers));
        arguments.addAll(List.of(more));
        try {
            node = angel(arguments)
                    .redirectOutput(out.toFile())
                    .redirectError(err.toFile())
                    .start();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        await("the node is ready", () -> read(out).endsWith("\n") || !node.isAlive());
        assertThat(read(out)).as(read(err)).contains("Angel is ready");
        ready = new Run(0, read(out), "").json();
        peers = ready.get("peers").asText();
        drive = ready.get("drive").isNull() ? null : api("drive");
    }

    String peers() {
        return peers;
    }

    JsonNode ready() {
        return ready;
    }

    JsonNode drive() {
        return drive;
    }

    void befriend(Machine inviter) {
        String code = inviter.takesShortCuts()
                ? inviter.admin()
                        .call(FriendRoutes.INVITE, new FriendRoutes.Invite(null, null, null))
                        .code()
                : inviter.json("friend", "invite").get("code").asText();
        if (takesShortCuts()) {
            assertThat(admin().call(FriendRoutes.ACCEPT, new FriendRoutes.Accept(code, null, null))
                            .friend())
                    .as("the new friend")
                    .isNotNull();
        } else {
            json("friend", "add", code);
        }
    }

    /** Syncs, and fails unless every host then has everything. Returns the status. */
    JsonNode sync() {
        if (!takesShortCuts()) {
            return json("sync");
        }
        JsonNode synced = post("sync", "");
        assertThat(synced.get("done").asBoolean()).as("%s", synced).isTrue();
        return synced;
    }

    private boolean takesShortCuts() {
        return !byCommands && network == null && node != null && node.isAlive();
    }

    /** The running node, as commands reach it. */
    Api admin() {
        return new RemoteApi(
                URI.create(ready.get("ui").asText()).getPort(), new Home(home, new LocalDisk()).adminToken());
    }

    JsonNode api(String route) {
        String body = network == null
                ? api(route, bearer()).body()
                : network.fetch(URI.create(ready.get("ui").asText() + "api/" + route), bearer());
        return new Run(0, body, "").json();
    }

    HttpResponse<String> api(String route, String authorization) {
        return send(apiRequest(route, authorization), HttpResponse.BodyHandlers.ofString());
    }

    void apiPost(String route) {
        post(route, "");
    }

    /** Returns the answer. */
    JsonNode post(String route, String json) {
        HttpResponse<String> answer = send(
                apiRequest(route, bearer()).POST(HttpRequest.BodyPublishers.ofString(json)),
                HttpResponse.BodyHandlers.ofString());
        assertThat(answer.statusCode()).as(answer.body()).isEqualTo(200);
        return new Run(0, answer.body(), "").json();
    }

    private HttpRequest.Builder apiRequest(String route, String authorization) {
        return HttpRequest.newBuilder(URI.create(ready.get("ui").asText() + "api/" + route))
                .header("Authorization", authorization);
    }

    private String bearer() {
        return "Bearer " + read(home.resolve("keys/admin-token")).strip();
    }

    void awaitSafe() {
        await("the node is safe", () -> api("status").get("state").asText().equals("safe"));
    }

    String authorization() {
        return "Basic "
                + Base64.getEncoder()
                        .encodeToString((drive.get("user").asText() + ":"
                                        + drive.get("password").asText())
                                .getBytes(UTF_8));
    }

    HttpResponse<byte[]> dav(String method, String path, byte[] body, String... headers) {
        HttpRequest.Builder request = HttpRequest.newBuilder(
                        URI.create(drive.get("url").asText() + path))
                .header("Authorization", authorization())
                .method(method, HttpRequest.BodyPublishers.ofByteArray(body));
        return send(headers.length == 0 ? request : request.headers(headers), HttpResponse.BodyHandlers.ofByteArray());
    }

    void put(String path, String text) {
        assertThat(dav("PUT", path, text.getBytes(UTF_8)).statusCode()).isIn(201, 204);
    }

    String get(String path) {
        HttpResponse<byte[]> response = dav("GET", path, new byte[0]);
        assertThat(response.statusCode()).as(path).isEqualTo(200);
        return new String(response.body(), UTF_8);
    }

    private static <T> HttpResponse<T> send(HttpRequest.Builder request, HttpResponse.BodyHandler<T> handler) {
        try {
            return HTTP.send(request.timeout(PATIENCE).build(), handler);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        } catch (InterruptedException e) {
            throw new AssertionError(e);
        }
    }

    /** Runs rclone, to which the drive is {@code angel:}. */
    Run rclone(String input, List<String> arguments) {
        String rclone = Programs.require("rclone").toString();
        ProcessBuilder builder =
                new ProcessBuilder(rclone, "--config", "", "--retries", "1", "--low-level-retries", "1");
        builder.command().addAll(arguments);
        builder.environment()
                .putAll(Map.of(
                        "RCLONE_CONFIG_ANGEL_TYPE", "webdav",
                        "RCLONE_CONFIG_ANGEL_URL", drive.get("url").asText(),
                        "RCLONE_CONFIG_ANGEL_USER", drive.get("user").asText(),
                        "RCLONE_CONFIG_ANGEL_PASS",
                                finish(
                                                new ProcessBuilder(
                                                        rclone,
                                                        "obscure",
                                                        drive.get("password").asText()),
                                                "")
                                        .out()
                                        .strip()));
        return finish(builder, input).succeeded();
    }

    /** kill -9. */
    void kill() {
        if (node != null) {
            node.destroyForcibly().onExit().join();
        }
    }

    /** SIGTERM. Returns the exit status. */
    int stop() {
        node.destroy();
        return node.onExit().join().exitValue();
    }

    static void await(String what, BooleanSupplier condition) {
        long deadline = System.nanoTime() + PATIENCE.toNanos();
        while (!condition.getAsBoolean()) {
            assertThat(System.nanoTime()).as("waiting until " + what).isLessThan(deadline);
            LockSupport.parkNanos(Duration.ofMillis(50).toNanos());
        }
    }

    static String read(Path file) {
        return new String(new LocalDisk().readAll(file), UTF_8);
    }

    @Override
    public void close() {
        kill();
    }
}

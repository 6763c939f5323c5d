package angel.admin;

import static java.util.Objects.requireNonNull;

import angel.base.Daemons;
import angel.base.Failure;
import angel.base.Waiting;
import java.io.IOException;
import java.io.InputStream;
import java.net.HttpURLConnection;
import java.net.Proxy;
import java.net.SocketTimeoutException;
import java.net.URI;
import java.time.Duration;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.CountDownLatch;

/**
 * The node that is running in another process on this machine. A call may take hours, so its time is not limited.
 * Instead the node is probed meanwhile, which a stopped or frozen process does not answer.
 *
 * @param patience for how long the node may give no sign of life
 */
public record RemoteApi(int port, String token, Duration patience) implements Api {
    private static final Duration PATIENCE = Duration.ofSeconds(30);
    private static final int PROBES_PER_PATIENCE = 6;

    /** Monitors ask for the status, and must get an answer or a failure from a node that is alive but stuck. */
    private static final int PATIENCES_FOR_STATUS = 4;

    public RemoteApi(int port, String token) {
        this(port, token, PATIENCE);
    }

    /** Does the part of a first call that takes longest and needs no node. */
    public static void prepare() {
        Json.format(new Json.Problem(""));
        Json.MAPPER.readerFor(Json.Problem.class);
    }

    @Override
    @SuppressWarnings("FutureReturnValueIgnored") // Counting down cannot fail.
    public <Q, A> A call(Route<Q, A> route, Q request) {
        CountDownLatch ended = new CountDownLatch(1);
        CompletableFuture<A> answer = CompletableFuture.supplyAsync(
                () -> exchange(route, request),
                task -> Daemons.named("call").newThread(task).start());
        answer.whenComplete((result, failure) -> ended.countDown());
        Duration pause = patience.dividedBy(PROBES_PER_PATIENCE);
        Duration forStatus = patience.multipliedBy(PATIENCES_FOR_STATUS);
        long began = System.nanoTime();
        while (!Waiting.upTo(pause, ended::await)) {
            if (isSilentFor(patience.minus(pause)) && !answer.isDone()) {
                throw new Failure(
                        "The running node has given no sign of life for %d seconds. Its process may be suspended or frozen: resume or restart it.%s"
                                .formatted(
                                        patience.toSeconds(),
                                        route.method().equals("GET")
                                                ? ""
                                                : " It may then still carry out this command."));
            } else if (route.equals(Route.STATUS)
                    && System.nanoTime() - began > forStatus.toNanos()
                    && !answer.isDone()) {
                throw new Failure(
                        "The running node has not given its status in %d seconds. It may be rebuilding an index, or waiting for its disk: see its log, and try again."
                                .formatted(forStatus.toSeconds()));
            }
        }
        try {
            return answer.join();
        } catch (CompletionException e) {
            throw e.getCause() instanceof RuntimeException cause ? cause : e;
        }
    }

    /** Asks for the page, which is served without the node's locks. */
    private boolean isSilentFor(Duration span) {
        try {
            HttpURLConnection http = open("/");
            http.setConnectTimeout((int) span.toMillis());
            http.setReadTimeout((int) span.toMillis());
            try {
                http.getResponseCode();
            } finally {
                http.disconnect();
            }
            return false;
        } catch (IOException e) {
            // A node that has gone or is stopping ends the call itself.
            return e instanceof SocketTimeoutException;
        }
    }

    /** This client, unlike the newer ones, adds next to nothing to a command's start. */
    private HttpURLConnection open(String path) throws IOException {
        return (HttpURLConnection)
                URI.create("http://127.0.0.1:" + port + path).toURL().openConnection(Proxy.NO_PROXY);
    }

    private <Q, A> A exchange(Route<Q, A> route, Q request) {
        try {
            HttpURLConnection http = open(route.path());
            http.setRequestMethod(route.method());
            http.setRequestProperty("Authorization", "Bearer " + token);
            if (route.method().equals("POST")) {
                Json.send(requireNonNull(request), http);
            }
            if (http.getResponseCode() == HttpURLConnection.HTTP_UNAUTHORIZED) {
                throw new Failure(
                        "keys/admin-token in the home is damaged, or has changed since the node started: restart the node.");
            } else if (http.getResponseCode() != HttpURLConnection.HTTP_OK) {
                InputStream problem = http.getErrorStream();
                throw new Failure(
                        problem == null
                                ? "The running node refused the command with status %d: restart it."
                                        .formatted(http.getResponseCode())
                                : Json.MAPPER
                                        .readValue(problem, Json.Problem.class)
                                        .error());
            }
            return Json.MAPPER.readValue(http.getInputStream(), route.answer());
        } catch (IOException e) {
            throw new Failure(
                    "The running node stopped answering: start it again with 'angel serve', then repeat the command.",
                    e);
        }
    }
}

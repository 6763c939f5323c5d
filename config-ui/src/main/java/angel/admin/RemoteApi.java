package angel.admin;

import static java.util.Objects.requireNonNull;

import angel.base.Failure;
import java.io.IOException;
import java.io.InputStream;
import java.net.HttpURLConnection;
import java.net.Proxy;
import java.net.URI;

/** The node that is running in another process on this machine. */
public record RemoteApi(int port, String token) implements Api {
    /** Does the part of a first call that takes longest and needs no node. */
    public static void prepare() {
        Json.format(new Json.Problem(""));
        Json.MAPPER.readerFor(Json.Problem.class);
    }

    @Override
    public <Q, A> A call(Route<Q, A> route, Q request) {
        try {
            // This client, unlike the newer ones, adds next to nothing to a command's start.
            HttpURLConnection http = (HttpURLConnection) URI.create("http://127.0.0.1:" + port + route.path())
                    .toURL()
                    .openConnection(Proxy.NO_PROXY);
            http.setRequestMethod(route.method());
            http.setRequestProperty("Authorization", "Bearer " + token);
            if (route.method().equals("POST")) {
                Json.send(requireNonNull(request), http);
            }
            if (http.getResponseCode() != HttpURLConnection.HTTP_OK) {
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

package angel.node;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import angel.admin.Api;
import angel.admin.FriendRoutes;
import angel.admin.RemoteApi;
import angel.base.TestClock;
import angel.keys.secret.Phrase;
import java.net.URI;
import java.net.URLEncoder;
import java.net.http.HttpClient;
import java.net.http.HttpRequest;
import java.net.http.HttpResponse;
import java.nio.file.Path;
import java.util.List;
import java.util.concurrent.atomic.AtomicReference;

/** A service in this process, on real ports of loopback, with a clock that the test moves. */
final class ServedNode implements AutoCloseable {
    private static final HttpClient HTTP =
            HttpClient.newBuilder().version(HttpClient.Version.HTTP_1_1).build();

    final TestClock clock;
    final Home home;

    final Service service;
    final Phrase phrase;

    private final HomeLock lock;

    ServedNode(Path folder, String name, TestClock clock) {
        Surroundings real = Surroundings.real();
        Surroundings around = new Surroundings(real.disk(), clock, real.random(), real.network(), real.executor());
        this.clock = clock;
        home = new Home(folder, around.disk());
        lock = new HomeLock(home);
        AtomicReference<Phrase> shown = new AtomicReference<>();
        Setup.run(home, name, around, shown::set);
        phrase = shown.get();
        service = new Service(
                home, lock, new Listening(0, 0, "127.0.0.1:0"), new DriveOptions(false, null, List.of()), around);
    }

    Api api() {
        return new RemoteApi(service.listening().uiPort(), home.adminToken());
    }

    String bearer() {
        return "Bearer " + home.adminToken();
    }

    HttpResponse<byte[]> send(String method, String path, byte[] body, String... headers) {
        HttpRequest.Builder request = HttpRequest.newBuilder(
                        URI.create("http://127.0.0.1:" + service.listening().uiPort() + path))
                .method(method, HttpRequest.BodyPublishers.ofByteArray(body));
        return HTTP.sendAsync(
                        (headers.length == 0 ? request : request.headers(headers)).build(),
                        HttpResponse.BodyHandlers.ofByteArray())
                .join();
    }

    void put(String path, byte[] content) {
        assertThat(send(
                                "PUT",
                                "/api/files/content",
                                content,
                                "Authorization",
                                bearer(),
                                "Angel-Path",
                                URLEncoder.encode(path, UTF_8).replace("+", "%20"))
                        .statusCode())
                .isEqualTo(200);
    }

    void befriend(ServedNode inviter, long quotaThere) {
        api().call(
                        FriendRoutes.ACCEPT,
                        new FriendRoutes.Accept(
                                inviter.api()
                                        .call(FriendRoutes.INVITE, new FriendRoutes.Invite(quotaThere, null, null))
                                        .code(),
                                null,
                                null));
    }

    void set(String key, String value) {
        api().call(SettingRoutes.CONFIG, new SettingRoutes.Query(key, value));
    }

    @Override
    public void close() {
        service.close();
        lock.close();
    }
}

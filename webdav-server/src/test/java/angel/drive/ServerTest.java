package angel.drive;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.EOFException;
import java.io.IOException;
import java.net.BindException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.SocketException;
import java.util.SplittableRandom;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicBoolean;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ServerTest extends DriveTest {
    @Test
    void busyPortIsABindException() {
        var taken = new InetSocketAddress(InetAddress.getLoopbackAddress(), server.port());

        assertThatThrownBy(
                        () -> DriveServer.start(store.tree(), taken, ADMISSION, store.clock(), new SplittableRandom(1)))
                .isExactlyInstanceOf(BindException.class);
    }

    @ParameterizedTest
    @ValueSource(strings = {"/", "/not/there"})
    void optionsAnnounceBothClassesAtAnyAddress(String target) throws IOException {
        Answer answer = send("OPTIONS", target);

        assertThat(answer.status()).isEqualTo(200);
        assertThat(answer.header("DAV")).isEqualTo("1, 2");
        assertThat(answer.header("MS-Author-Via")).isEqualTo("DAV");
        assertThat(answer.header("Allow")).contains("PUT", "DELETE", "PROPFIND", "LOCK", "UNLOCK");
    }

    @ParameterizedTest
    @ValueSource(strings = {"BREW", "POST", "TRACE", "REPORT", "get"})
    void unknownMethodIsNotImplemented(String method) throws IOException {
        Answer answer = send(method, "/");

        assertThat(answer.status()).isEqualTo(501);
        assertThat(answer.text()).isEqualTo("The drive does not support this method.\n");
    }

    @Test
    void requestThatJettyRefusesGetsOneSentenceToo() throws IOException {
        Answer answer = send("PROPFIND", "/", "X-Padding: " + "x".repeat(Limits.HEADER_BYTES));

        assertThat(answer.status()).isEqualTo(431);
        assertThat(answer.header("Content-Type")).startsWith("text/plain");
        assertThat(answer.text())
                .startsWith("The drive cannot read this request")
                .hasLineCount(1);
    }

    @Test
    void closingDiscardsAnUnfinishedUploadAndLeavesTheTreeUsable() throws IOException {
        givenFile("/file", "old");

        try (Connection upload = beginUpload("/file", 100)) {
            upload.send("only a part");
            server.close();
        }

        server = serve(new SplittableRandom(2));
        assertThat(contentOf("/file")).isEqualTo("old");
        assertThat(put("/file", "new").status()).isEqualTo(204);
    }

    @Test
    void closingWaitsForABusyRequestWithoutInterruptingIt() throws Exception {
        var busy = new CompletableFuture<Thread>();
        var release = new CompletableFuture<Long>();
        var interrupted = new AtomicBoolean();
        server.close();
        server = serve(() -> {
            busy.complete(Thread.currentThread());
            long value = release.join();
            interrupted.compareAndSet(false, Thread.currentThread().isInterrupted());
            return value;
        });
        String body = lockInfo("exclusive", "me");

        try (Connection connection = connect()) {
            connection.begin("LOCK", "/file", "Content-Length: " + body.length());
            connection.send(body);
            Thread worker = busy.get();
            CompletableFuture<Void> closing = CompletableFuture.runAsync(server::close);
            assertThatThrownBy(connection::answer).isInstanceOfAny(EOFException.class, SocketException.class);
            boolean closedEarly = closing.isDone();
            release.complete(7L);
            closing.get();
            worker.join();

            assertThat(closedEarly).isFalse();
            assertThat(interrupted).isFalse();
        }
    }
}

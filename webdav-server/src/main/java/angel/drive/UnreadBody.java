package angel.drive;

import jakarta.servlet.AsyncContext;
import jakarta.servlet.AsyncEvent;
import jakarta.servlet.AsyncListener;
import jakarta.servlet.ReadListener;
import jakarta.servlet.ServletInputStream;
import jakarta.servlet.http.HttpServletRequest;
import java.io.IOException;
import org.eclipse.jetty.ee10.servlet.ServletContextRequest;
import org.eclipse.jetty.server.Request;

/**
 * Discards the rest of a refused request, without holding a thread. Many clients read no answer until they have sent
 * everything: were the connection closed on them, they would report a network error instead of a full disk.
 */
final class UnreadBody implements ReadListener, AsyncListener {
    private static final int BUFFER_BYTES = 16 * 1024;

    private final AsyncContext exchange;
    private final ServletInputStream body;
    private final byte[] discarded = new byte[BUFFER_BYTES];
    private final long deadline = System.nanoTime() + Limits.DISCARD_TIME.toNanos();

    private UnreadBody(AsyncContext exchange, ServletInputStream body) {
        this.exchange = exchange;
        this.body = body;
    }

    /** Call this once the answer is written: a client that listens while it sends then stops early. */
    static void discard(HttpServletRequest request) throws IOException {
        boolean hasBody = request.getContentLengthLong() > 0 || request.getHeader("Transfer-Encoding") != null;
        boolean awaitsContinue = request.getHeader("Expect") != null
                && Request.getContentBytesRead(ServletContextRequest.getServletContextRequest(request)) == 0;
        if (!hasBody || awaitsContinue || request.getInputStream().isFinished()) {
            return;
        }
        var unread = new UnreadBody(request.startAsync(), request.getInputStream());
        unread.exchange.setTimeout(Limits.DISCARD_TIME.toMillis());
        unread.exchange.addListener(unread);
        unread.body.setReadListener(unread);
    }

    @Override
    public void onDataAvailable() throws IOException {
        boolean more = true;
        // Jetty's timeout cannot fire while this runs, and a fast sender could keep it running.
        while (more && body.isReady()) {
            if (System.nanoTime() - deadline > 0) {
                throw new IOException("The client has had time enough to read the answer.");
            }
            more = body.read(discarded) >= 0;
        }
    }

    @Override
    public void onAllDataRead() {
        exchange.complete();
    }

    @Override
    public void onError(Throwable hangUp) {
        exchange.complete();
    }

    @Override
    public void onError(AsyncEvent event) {
        exchange.complete();
    }

    @Override
    public void onTimeout(AsyncEvent event) {
        exchange.complete();
    }

    @Override
    public void onStartAsync(AsyncEvent event) {}

    @Override
    public void onComplete(AsyncEvent event) {}
}

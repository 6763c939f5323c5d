package angel.base.http;

import java.time.Duration;
import org.eclipse.jetty.http.HttpException;
import org.eclipse.jetty.http.HttpField;
import org.eclipse.jetty.http.HttpParser;
import org.eclipse.jetty.http.HttpStatus;
import org.eclipse.jetty.http.HttpVersion;
import org.eclipse.jetty.io.Connection;
import org.eclipse.jetty.io.EndPoint;
import org.eclipse.jetty.server.Connector;
import org.eclipse.jetty.server.HttpConfiguration;
import org.eclipse.jetty.server.HttpConnectionFactory;
import org.eclipse.jetty.server.internal.HttpConnection;

/**
 * HTTP/1.1 with two limits on a request's head for which Jetty has no setting: its pace, and the number of its fields. A
 * short field takes twenty times its length in memory, so the limit on bytes alone would let a few dozen heads fill the heap.
 */
public final class BoundedHeads extends HttpConnectionFactory {
    private static final int MAX_FIELDS = 100;
    private static final Duration GRACE = Duration.ofSeconds(10);
    private static final long NANOS_PER_BYTE = 1_000_000_000L / 1024;

    public BoundedHeads(HttpConfiguration http) {
        super(http);
    }

    @Override
    public Connection newConnection(Connector connector, EndPoint endPoint) {
        return configure(new Bounded(getHttpConfiguration(), connector, endPoint), connector, endPoint);
    }

    private static final class Bounded extends HttpConnection {
        Bounded(HttpConfiguration http, Connector connector, EndPoint endPoint) {
            super(http, connector, endPoint);
        }

        @Override
        public void onFillable() {
            HttpParser head = getParser();
            if (head.inHeaderState()
                    && !head.isStart()
                    && System.nanoTime() - head.getBeginNanoTime()
                            > GRACE.toNanos() + head.getHeaderLength() * NANOS_PER_BYTE) {
                getEndPoint().close();
            } else {
                super.onFillable();
            }
        }

        @Override
        protected RequestHandler newRequestHandler() {
            return new RequestHandler() {
                private int fields;

                @Override
                public void startRequest(String method, String uri, HttpVersion version) {
                    fields = 0;
                    super.startRequest(method, uri, version);
                }

                @Override
                public void parsedHeader(HttpField field) {
                    count();
                    super.parsedHeader(field);
                }

                @Override
                public void parsedTrailer(HttpField field) {
                    count();
                    super.parsedTrailer(field);
                }

                private void count() {
                    if (++fields > MAX_FIELDS) {
                        throw new HttpException.RuntimeException(HttpStatus.REQUEST_HEADER_FIELDS_TOO_LARGE_431);
                    }
                }
            };
        }
    }
}

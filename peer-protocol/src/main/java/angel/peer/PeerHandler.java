package angel.peer;

import angel.base.Decoder;
import angel.base.DiskFull;
import angel.base.Failure;
import angel.base.Malformed;
import angel.graph.clone.GraphObject;
import angel.graph.clone.Refusal;
import angel.keys.DeviceKey;
import angel.keys.Generation;
import angel.keys.OwnerId;
import angel.keys.Share;
import com.github.benmanes.caffeine.cache.Caffeine;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.net.InetSocketAddress;
import java.time.Duration;
import java.time.Instant;
import java.util.HexFormat;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.Semaphore;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.eclipse.jetty.http.HttpHeader;
import org.eclipse.jetty.http.HttpStatus;
import org.eclipse.jetty.io.Content;
import org.eclipse.jetty.io.EndPoint;
import org.eclipse.jetty.server.Handler;
import org.eclipse.jetty.server.Request;
import org.eclipse.jetty.server.Response;
import org.eclipse.jetty.util.Callback;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Turns requests into calls on the {@link Host}, and its answers and refusals into responses. */
final class PeerHandler extends Handler.Abstract {
    private static final Logger LOG = LoggerFactory.getLogger(PeerHandler.class);
    private static final Pattern CLONE =
            Pattern.compile(Wire.CLONES + "([0-9a-f]{64})/(" + Wire.BLOCKS + "|" + Wire.ORDERS + ")?");

    private static final int MAX_REQUESTS_EACH = 12;
    private static final int MAX_REQUESTS_OF_STRANGERS = 4;

    /** Strangers who come for a shared folder, and so may stay long. They cannot keep an invited one out. */
    private static final int MAX_REQUESTS_OF_READERS = 12;

    private final Semaphore readers = new Semaphore(MAX_REQUESTS_OF_READERS);
    private final Semaphore strangers = new Semaphore(MAX_REQUESTS_OF_STRANGERS);
    private final Map<OwnerId, Semaphore> allowances = Caffeine.newBuilder()
            .executor(Runnable::run)
            .maximumSize(4096)
            .<OwnerId, Semaphore>build()
            .asMap();
    private final Turns turns = new Turns(GraphObject.MAX_BYTES, MAX_REQUESTS_EACH);
    private final CloneRoutes cloneRoutes = new CloneRoutes();
    private final Host host;
    private final Throttles throttles;

    PeerHandler(Host host, Throttles throttles) {
        this.host = host;
        this.throttles = throttles;
    }

    @Override
    public boolean handle(Request request, Response response, Callback callback) {
        Generation caller = callerOf(request);
        boolean known = host.knows(caller.owner());
        String path = request.getHttpURI().getPath();
        boolean isAboutShares = LenderRoutes.covers(path);
        // Strangers share one small allowance, so that however many keys they make they cannot crowd friends out.
        Semaphore allowance = known
                ? allowances.computeIfAbsent(caller.owner(), owner -> new Semaphore(MAX_REQUESTS_EACH))
                : isAboutShares ? readers : strangers;
        if (!allowance.tryAcquire()) {
            turnAway(
                    response,
                    callback,
                    HttpStatus.TOO_MANY_REQUESTS_429,
                    "The node is busy with other requests: try again soon.");
            return true;
        }
        // The pace is checked only when bytes come, and silence must not keep one of the few places for longer.
        boolean isOnTrial = !known && (!isAboutShares || !request.getMethod().equals("GET"));
        if (isOnTrial) {
            allowSilence(request, Paced.FOR_STRANGERS);
        }
        // The time that this node takes, or keeps a request waiting, is not the caller's silence.
        request.addIdleTimeoutListener(timeout -> false);
        boolean movesObjects =
                isAboutShares ? request.getMethod().equals("GET") : known && path.startsWith(Wire.CLONES);
        Turns.Turn turn = movesObjects ? turns.await(Optional.of(caller.owner()).filter(owner -> known)) : () -> {};
        try (turn;
                InputStream body = new Paced(
                        Content.Source.asInputStream(request), known ? Paced.FOR_FRIENDS : Paced.FOR_STRANGERS)) {
            try {
                route(request, caller, known || isAboutShares ? throttles : Throttles.none(), body, response);
            } catch (Failure e) {
                if (response.isCommitted()) {
                    throw e;
                }
                refuse(e, body, response);
            }
            callback.succeeded();
        } catch (IOException | Failure e) {
            if (Paced.gaveUp(e) && !response.isCommitted()) {
                turnAway(response, callback, HttpStatus.REQUEST_TIMEOUT_408, "The request came too slowly.");
            } else {
                callback.failed(e);
            }
        } catch (RuntimeException e) {
            LOG.error("A friend's request failed.", e);
            callback.failed(e);
        } finally {
            allowance.release();
            if (isOnTrial) {
                allowSilence(request, PeerServer.IDLE_TIMEOUT);
            }
        }
        return true;
    }

    private static void allowSilence(Request request, Duration silence) {
        request.getConnectionMetaData().getConnection().getEndPoint().setIdleTimeout(silence.toMillis());
    }

    /** Does not wait for the caller to read it. */
    private static void turnAway(Response response, Callback callback, int status, String sentence) {
        response.setStatus(status);
        response.getHeaders()
                .put(HttpHeader.CONTENT_TYPE, "text/plain; charset=utf-8")
                .put(HttpHeader.CONNECTION, "close");
        Content.Sink.write(response, true, sentence, callback);
    }

    private static Generation callerOf(Request request) {
        EndPoint.SslSessionData tls = (EndPoint.SslSessionData) request.getAttribute(EndPoint.SslSessionData.ATTRIBUTE);
        return DeviceKey.generationOf(tls.peerCertificates()[0]);
    }

    private void route(Request request, Generation caller, Throttles limits, InputStream unthrottled, Response response)
            throws IOException {
        InetSocketAddress origin =
                (InetSocketAddress) request.getConnectionMetaData().getRemoteSocketAddress();
        Peer peer = host.facing(caller, origin.getAddress());
        InputStream body = limits.from(caller.owner(), unthrottled);
        Reply reply = new Reply(response, limits.to(caller.owner(), Content.Sink.asOutputStream(response)));
        String path = request.getHttpURI().getPath();
        String method = request.getMethod();
        if (path.equals(Wire.FRIENDSHIP) && method.equals("PROPPATCH")) {
            reply.props(path, meet(peer, Wire.readProppatch(body, Wire.MAX_CARD_BYTES)));
            return;
        }
        if (path.equals(Wire.FRIENDSHIP) && method.equals("PROPFIND")) {
            reply.props(path, lookUp(peer, Wire.readPropfind(body, Wire.MAX_CARD_BYTES)));
            return;
        }
        if (path.equals(Wire.RING) && method.equals("POST")) {
            host.admit(caller);
            byte[] answer = peer.ring(RingRequest.read(body)).toBytes();
            try (OutputStream stream = reply.binary()) {
                stream.write(answer);
            }
            return;
        }
        if (LenderRoutes.covers(path)) {
            OutputStream answer = reply.binary();
            LenderRoutes.serve(peer.lender(), method, path, request.getHttpURI().getQuery(), body, answer);
            answer.close();
            return;
        }
        Matcher clone = CLONE.matcher(path);
        if (!clone.matches()) {
            if (path.startsWith(Wire.PREFIX)) {
                // One who speaks a later version may be no friend yet, and must hear the reason all the same.
                host.admit(caller);
            }
            Reply.sentence(
                    response,
                    HttpStatus.NOT_FOUND_404,
                    "This node speaks version 1 of the protocol, which has no such path: update Angel on both sides.");
            return;
        }
        OwnerId owner = OwnerId.parse(clone.group(1));
        cloneRoutes.serve(
                caller.owner(),
                owner,
                peer.replica(owner),
                method + (clone.group(2) == null ? "" : " " + clone.group(2)),
                request,
                body,
                reply);
    }

    private static Props meet(Peer peer, Props asked) {
        Card card = Props.present(asked.card).read();
        Props answer = new Props();
        Greeting greeting = asked.invitation == null
                ? peer.greet(card)
                : peer.befriend(Invitation.Secret.read(new Decoder(asked.invitation)), card);
        answer.card = Props.CardXml.of(greeting.card());
        return answer;
    }

    private static Props lookUp(Peer peer, Props asked) {
        Props.present(asked.notice);
        Peer.Lookup found = peer.lookUp(asked.before == null ? null : Instant.ofEpochMilli(asked.before));
        Props answer = new Props();
        Optional.ofNullable(found.notice()).ifPresent(notice -> answer.letter.add(notice.toBytes()));
        Optional.ofNullable(found.state()).ifPresent(head -> answer.head.add(head.toBytes()));
        answer.share = found.shares().stream().map(Share::toBytes).toList();
        return answer;
    }

    private static void refuse(Failure failure, InputStream body, Response response) throws IOException {
        if (failure instanceof Superseded superseded) {
            response.getHeaders().put(Wire.GENERATION_HEADER, Certificates.format(superseded.newer()));
            superseded
                    .evidence()
                    .ifPresent(envelope -> response.getHeaders()
                            .put(Wire.ENVELOPE_HEADER, HexFormat.of().formatHex(envelope.toBytes())));
            refuse(new Refusal(Refusal.Reason.SUPERSEDED, String.valueOf(failure.getMessage())), body, response);
        } else if (failure instanceof Malformed) {
            refuse(new Refusal(Refusal.Reason.INVALID, String.valueOf(failure.getMessage())), body, response);
        } else if (failure instanceof DiskFull) {
            refuse(new Refusal(Refusal.Reason.FULL, "The disk there is full."), body, response);
        } else if (failure instanceof Refusal refusal) {
            // The sender reads the answer only once it has sent everything. A stranger is not owed the wait.
            discard(
                    body,
                    refusal.reason() == Refusal.Reason.STRANGER ? Wire.MAX_CARD_BYTES : 2 * Wire.MAX_BLOCK_BATCH_BYTES);
            response.getHeaders().put(Wire.REFUSAL_HEADER, Props.word(refusal.reason()));
            Reply.sentence(response, status(refusal.reason()), String.valueOf(refusal.getMessage()));
        } else {
            // The message may name this machine's paths, which are none of a friend's business.
            LOG.warn("A friend's request failed: {}", failure.getMessage());
            Reply.sentence(
                    response,
                    HttpStatus.SERVICE_UNAVAILABLE_503,
                    "The node has trouble of its own; its log says more.");
        }
    }

    private static int status(Refusal.Reason reason) {
        return switch (reason) {
            case STRANGER, SUPERSEDED -> HttpStatus.FORBIDDEN_403;
            case STALE -> HttpStatus.CONFLICT_409;
            case INVALID -> HttpStatus.UNPROCESSABLE_ENTITY_422;
            case FULL -> HttpStatus.INSUFFICIENT_STORAGE_507;
        };
    }

    private static void discard(InputStream body, int limit) throws IOException {
        byte[] scrap = new byte[16 << 10];
        for (int read = 0, total = 0; read >= 0 && total <= limit; total += read) {
            read = body.read(scrap);
        }
    }
}

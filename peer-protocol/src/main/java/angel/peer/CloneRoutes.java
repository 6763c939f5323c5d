package angel.peer;

import angel.base.Malformed;
import angel.graph.clone.Challenge;
import angel.graph.clone.Coverage;
import angel.graph.clone.GraphObject;
import angel.graph.clone.Order;
import angel.graph.clone.Ref;
import angel.graph.clone.Replica;
import angel.keys.Envelope;
import angel.keys.ObjectId;
import angel.keys.OwnerId;
import java.io.ByteArrayInputStream;
import java.io.FilterInputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.SequenceInputStream;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.Optional;
import org.eclipse.jetty.http.HttpStatus;
import org.eclipse.jetty.server.Request;
import org.jspecify.annotations.Nullable;

/** Answers the requests about one clone from its {@link Replica}. */
final class CloneRoutes {
    /** A few kilobytes can unpack to megabytes, so a caller's other long messages wait. */
    private static final int MAX_LONG_XML_EACH = 2;

    private static final int LONG_XML_MEMORY_BYTES = 16 << 20;
    private static final int SHORT_XML_BYTES = 256 << 10;

    private final Turns longXml = new Turns(LONG_XML_MEMORY_BYTES, MAX_LONG_XML_EACH);

    /** Serves a {@code call}: the method, and after a space the part of the clone, if the path names one. */
    void serve(
            OwnerId caller, OwnerId owner, Replica replica, String call, Request request, InputStream body, Reply reply)
            throws IOException {
        String path = request.getHttpURI().getPath();
        String encoding = request.getHeaders().get(Gzip.HEADER);
        switch (call) {
            case "PROPFIND" ->
                reply.props(
                        path,
                        withXml(
                                caller,
                                body,
                                encoding,
                                xml -> find(replica, Wire.readPropfind(xml, Wire.MAX_XML_BYTES))));
            case "PROPPATCH" ->
                reply.props(
                        path,
                        withXml(
                                caller,
                                body,
                                encoding,
                                xml -> patch(replica, Wire.readProppatch(xml, Wire.MAX_XML_BYTES))));
            case "PUT blocks" -> {
                BlockStream.deliver(body, source -> replica.receive(List.of(), source));
                reply.response().setStatus(HttpStatus.NO_CONTENT_204);
            }
            case "GET blocks" -> get(replica, request, reply);
            case "GET orders" -> OrderStream.serve(replica, request.getHttpURI().getQuery(), reply.binary());
            case "DELETE orders" -> {
                OrderStream.take(body, owner, replica);
                reply.response().setStatus(HttpStatus.NO_CONTENT_204);
            }
            default ->
                Reply.sentence(
                        reply.response(), HttpStatus.METHOD_NOT_ALLOWED_405, "That method is not for this path.");
        }
    }

    private interface XmlCall {
        Props answer(InputStream xml) throws IOException;
    }

    private Props withXml(OwnerId caller, InputStream body, @Nullable String encoding, XmlCall call)
            throws IOException {
        byte[] start = body.readNBytes(SHORT_XML_BYTES);
        if (encoding == null && start.length < SHORT_XML_BYTES) {
            return call.answer(new ByteArrayInputStream(start));
        }
        Turns.Turn turn = longXml.await(Optional.of(caller));
        try (turn) {
            // Not closed, since a refusal reads on.
            return call.answer(Gzip.unpack(
                    new SequenceInputStream(new ByteArrayInputStream(start), new FilterInputStream(body) {
                        @Override
                        public void close() {}
                    }),
                    encoding));
        }
    }

    private static Props find(Replica replica, Props asked) {
        Props answer = new Props();
        if (asked.heads != null) {
            replica.heads().forEach(head -> answer.head.add(head.toBytes()));
        }
        if (asked.orders != null) {
            answer.order = replica.orders().stream().map(Order::toBytes).toList();
        }
        if (asked.challenge != null) {
            answer.proof = replica.prove(Challenge.parse(asked.challenge)).toBytes();
        }
        int bytes = 0;
        for (Props.HeaderXml header : asked.header) {
            Optional<GraphObject> found = replica.header(Props.present(header).readId());
            bytes += found.map(object -> object.bytes().length).orElse(0);
            if (bytes > Wire.MAX_HEADER_BATCH_BYTES) {
                throw new Malformed("Too many headers were asked for at once.");
            }
            found.ifPresent(object -> answer.header.add(Props.HeaderXml.of(object)));
        }
        if (asked.wanted != null) {
            ObjectId root = ObjectId.parse(Props.present(asked.wanted.root));
            List<Ref> wanted =
                    replica.wanted(root, Props.constant(Coverage.class, asked.wanted.goal), asked.wanted.skip);
            answer.wanted = new Props.WantedXml();
            answer.wanted.ref = wanted.stream().map(Props.RefXml::of).toList();
        }
        return answer;
    }

    private static Props patch(Replica replica, Props offered) {
        Deque<GraphObject> headers = new ArrayDeque<>();
        offered.header.forEach(header -> headers.add(Props.present(header).read()));
        if (offered.envelope != null) {
            replica.offer(Envelope.parse(offered.envelope), Props.present(headers.poll()));
        }
        replica.receive(List.of(), (refs, sink) -> headers.forEach(sink));
        return new Props();
    }

    private static void get(Replica replica, Request request, Reply reply) throws IOException {
        OutputStream out = reply.binary();
        BlockStream.write(BlockStream.asked(request.getHttpURI().getQuery()), replica, out);
        // Not closed on failure, which would make a short reply look whole.
        out.close();
    }
}

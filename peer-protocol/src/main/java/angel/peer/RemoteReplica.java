package angel.peer;

import angel.base.Malformed;
import angel.graph.clone.Batches;
import angel.graph.clone.Challenge;
import angel.graph.clone.Coverage;
import angel.graph.clone.GraphObject;
import angel.graph.clone.Head;
import angel.graph.clone.Kin;
import angel.graph.clone.ObjectKind;
import angel.graph.clone.ObjectSource;
import angel.graph.clone.Order;
import angel.graph.clone.Proof;
import angel.graph.clone.Ref;
import angel.graph.clone.Replica;
import angel.graph.clone.Targets;
import angel.keys.Envelope;
import angel.keys.ObjectId;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.Collectors;

/** A clone at another node. Headers travel as properties and blocks as bodies, each in as few requests as fit. */
record RemoteReplica(Link link, String path) implements Replica {
    @Override
    public List<Head> heads() {
        Props asked = new Props();
        asked.heads = true;
        return link.propfind(path, asked).head.stream()
                .limit(Head.MAX_PER_CLONE)
                .map(head -> Head.parse(Props.present(head)))
                .toList();
    }

    @Override
    public Optional<GraphObject> header(ObjectId id) {
        return headers(List.of(id)).stream()
                .filter(header -> header.id().equals(id))
                .findFirst();
    }

    private List<GraphObject> headers(List<ObjectId> ids) {
        Props asked = new Props();
        asked.header = ids.stream().map(Props.HeaderXml::naming).toList();
        return link.propfind(path, asked).header.stream()
                .map(header -> Props.present(header).read())
                .toList();
    }

    @Override
    public void offer(Envelope envelope, GraphObject root) {
        Props offered = new Props();
        offered.envelope = envelope.toBytes();
        offered.header.add(Props.HeaderXml.of(root));
        link.proppatch(path, offered);
    }

    @Override
    public List<Ref> wanted(ObjectId root, Coverage goal, int skip) {
        Props asked = new Props();
        asked.wanted = new Props.WantedXml();
        asked.wanted.root = root.hex();
        asked.wanted.goal = Props.word(goal);
        asked.wanted.skip = skip;
        Props.WantedXml wanted = link.propfind(path, asked).wanted;
        return wanted == null
                ? List.of()
                : wanted.ref.stream()
                        .limit(WANTED_LIMIT)
                        .map(ref -> Props.present(ref).read())
                        .toList();
    }

    @Override
    public Proof prove(Challenge challenge) {
        Props asked = new Props();
        asked.challenge = challenge.toBytes();
        return Proof.parse(Props.present(link.propfind(path, asked).proof));
    }

    @Override
    public void receive(List<Ref> refs, ObjectSource source) {
        for (List<Ref> batch : headerBatches(refs)) {
            Props offered = new Props();
            source.fetch(batch, header -> offered.header.add(Props.HeaderXml.of(header)));
            link.proppatch(path, offered);
        }
        for (List<Ref> batch : blockBatches(refs, WANTED_LIMIT)) {
            link.send(
                    "PUT",
                    path + Wire.BLOCKS,
                    new Link.Body(Wire.BINARY, out -> BlockStream.write(batch, source, out)),
                    (body, context) -> true);
        }
    }

    @Override
    public void fetch(List<Ref> refs, Consumer<GraphObject> sink) {
        Set<ObjectId> asked = refs.stream().map(Ref::id).collect(Collectors.toCollection(HashSet::new));
        Set<ObjectId> kin = new HashSet<>();
        Consumer<GraphObject> ifAsked = object -> {
            if (!asked.remove(object.id()) && !(asked.contains(Kin.any(object.id())) && kin.add(object.id()))) {
                throw new Malformed("A friend sent an object that was not asked for.");
            }
            sink.accept(object);
        };
        List<Ref> distinct = refs.stream().distinct().toList();
        for (List<Ref> batch : headerBatches(distinct)) {
            headers(batch.stream().map(Ref::id).toList()).forEach(ifAsked);
        }
        for (List<Ref> batch : blockBatches(distinct, Wire.MAX_IDS_PER_GET)) {
            String ids = batch.stream().map(ref -> ref.id().hex()).collect(Collectors.joining(","));
            link.send("GET", path + Wire.BLOCKS + "?ids=" + ids, null, (body, context) -> {
                BlockStream.read(body, ifAsked);
                return true;
            });
        }
    }

    @Override
    public List<Order> orders() {
        Props asked = new Props();
        asked.orders = true;
        return link.propfind(path, asked).order.stream()
                .limit(Order.MAX_PER_CLONE)
                .map(order -> Order.parse(Props.present(order)))
                .toList();
    }

    @Override
    public Optional<Targets> targets(Order order) {
        return link.send(
                "GET",
                path + Wire.ORDERS + "?" + OrderStream.query(order),
                null,
                (body, context) -> OrderStream.readTargets(order, body));
    }

    @Override
    public void present(Order order, Targets targets) {
        link.send(
                "DELETE",
                path + Wire.ORDERS,
                new Link.Body(Wire.BINARY, out -> OrderStream.write(order, targets, out)),
                (body, context) -> true);
    }

    private static List<List<Ref>> headerBatches(List<Ref> refs) {
        return Batches.of(
                refs.stream().filter(ref -> ref.kind() == ObjectKind.HEADER).toList(),
                WANTED_LIMIT,
                Wire.MAX_HEADER_BATCH_BYTES);
    }

    private static List<List<Ref>> blockBatches(List<Ref> refs, int maxCount) {
        return Batches.of(
                refs.stream().filter(ref -> ref.kind() != ObjectKind.HEADER).toList(),
                maxCount,
                Wire.MAX_BLOCK_BATCH_BYTES);
    }
}

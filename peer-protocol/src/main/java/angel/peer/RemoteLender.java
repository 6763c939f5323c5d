package angel.peer;

import angel.base.Decoder;
import angel.base.Encoder;
import angel.base.Malformed;
import angel.graph.clone.GraphObject;
import angel.graph.clone.ObjectSource;
import angel.graph.clone.Ref;
import angel.graph.share.ShareId;
import angel.keys.ObjectId;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.Collectors;

/** Another node's shared folders, over HTTP. */
record RemoteLender(Link link) implements Lender {
    @Override
    public Tidings exchange(ShareId share, Tidings mine) {
        return Tidings.parse(post(path(share), mine.toBytes(), Tidings.MAX_BYTES));
    }

    @Override
    public void fetch(ShareId share, List<Ref> refs, Consumer<GraphObject> sink) {
        Set<ObjectId> asked = refs.stream().map(Ref::id).collect(Collectors.toCollection(LinkedHashSet::new));
        String ids = asked.stream().map(ObjectId::hex).collect(Collectors.joining(","));
        link.send("GET", path(share) + Wire.BLOCKS + "?ids=" + ids, null, (body, context) -> {
            BlockStream.read(body, object -> {
                if (!asked.remove(object.id())) {
                    throw new Malformed("A holder sent an object that was not asked for.");
                }
                sink.accept(object);
            });
            return true;
        });
    }

    @Override
    public List<Ref> wanted(ShareId share, boolean fromTheStart) {
        Decoder in = new Decoder(
                post(path(share) + Wire.WANTED, new Encoder().bool(fromTheStart).toBytes(), Tidings.MAX_BYTES));
        return in.list(MAX_REFS, () -> Ref.read(in));
    }

    @Override
    public void receive(ShareId share, List<Ref> refs, ObjectSource source) {
        link.send(
                "PUT",
                path(share) + Wire.BLOCKS,
                new Link.Body(Wire.BINARY, out -> BlockStream.write(refs, source, out)),
                (body, context) -> true);
    }

    @Override
    public byte[] elect(byte[] message) {
        return post(Wire.ELECTION, message, MAX_ELECTION_BYTES);
    }

    private byte[] post(String path, byte[] message, int limit) {
        return link.send(
                "POST",
                path,
                new Link.Body(Wire.BINARY, out -> out.write(message)),
                (body, context) -> Wire.readUpTo(body, limit));
    }

    private static String path(ShareId share) {
        return Wire.SHARES + share.hex() + "/";
    }
}

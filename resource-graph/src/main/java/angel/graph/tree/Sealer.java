package angel.graph.tree;

import angel.base.Encoder;
import angel.graph.clone.GraphObject;
import angel.graph.clone.Header;
import angel.graph.clone.Lineage;
import angel.graph.clone.ObjectKind;
import angel.graph.clone.Placement;
import angel.graph.clone.Ref;
import angel.keys.Purpose;
import angel.keys.ResourceId;
import angel.keys.secret.NodeKeys;
import angel.keys.secret.SealingKey;
import java.util.function.BiConsumer;
import java.util.function.Consumer;

/** Turns nodes into sealed objects in the clone, as part of one revision. Every key that it uses seals one object. */
final class Sealer {
    private final Tree.Parts parts;
    private final Vault vault;
    private final ResourceId root;
    private final long revision;

    Sealer(Tree.Parts parts, Vault vault, ResourceId root, long revision) {
        this.parts = parts;
        this.vault = vault;
        this.root = root;
        this.revision = revision;
    }

    Pointer resource(Resource resource) {
        SealingKey key = SealingKey.random(parts.random());
        Header.Kind kind = resource.isFolder() ? Header.Kind.FOLDER : Header.Kind.FILE;
        Ref ref = header(resource.id(), kind, Lineage.NONE, Placement.EVERYWHERE, key, resource::write)
                .ref();
        // Files are seldom opened again, and would push the folders out of the cache.
        if (resource.isFolder()) {
            vault.remember(ref, resource);
        }
        return new Pointer(ref, key);
    }

    GraphObject root(Root state, Lineage lineage, SealingKey epochKey) {
        return header(root, Header.Kind.ROOT, lineage, Policies.in(state), epochKey, state::write);
    }

    private GraphObject header(
            ResourceId id,
            Header.Kind kind,
            Lineage lineage,
            Placement placement,
            SealingKey key,
            Consumer<BodyWriter> encode) {
        NodeKeys keys = parts.keys();
        Header header = new Header(
                id, keys.generation(), revision, kind, keys.tokenHash(id), Header.NEVER, root, lineage, placement);
        byte[] signed = withBody(header.begin(), id, key, encode);
        return store(
                new Encoder().raw(signed).raw(keys.sign(Purpose.HEADER, signed)).toBytes(), id);
    }

    <T> Pointer tablePage(ResourceId resource, T node, BiConsumer<T, BodyWriter> encode) {
        SealingKey key = SealingKey.random(parts.random());
        Ref ref = page(resource, key, out -> encode.accept(node, out));
        vault.remember(ref, node);
        return new Pointer(ref, key);
    }

    Ref page(ResourceId resource, SealingKey key, Consumer<BodyWriter> encode) {
        return store(withBody(ObjectKind.PAGE.begin(), resource, key, encode), resource)
                .ref();
    }

    Ref data(ResourceId resource, SealingKey key, byte[] bytes, int offset, int length) {
        return store(key.seal(ObjectKind.DATA.begin().toBytes(), bytes, offset, length), resource)
                .ref();
    }

    private byte[] withBody(Encoder beginning, ResourceId resource, SealingKey key, Consumer<BodyWriter> encode) {
        BodyWriter body = new BodyWriter(this, resource);
        encode.accept(body);
        Ref.writeAll(body.refs(), beginning);
        byte[] plain = body.toBytes();
        return key.seal(beginning.toBytes(), plain, 0, plain.length);
    }

    private GraphObject store(byte[] bytes, ResourceId resource) {
        GraphObject object = new GraphObject(bytes, parts.keys().tokenHash(resource));
        parts.own().add(object);
        return object;
    }
}

package angel.graph.tree;

import angel.base.Encoder;
import angel.keys.ResourceId;

/**
 * One stop on a resource's way through the tree: an entry of {@code folder}. Places are kept for what has moved and for
 * the folders above it, so that the last leads from an id to its owning link.
 */
record Place(ResourceId id, ResourceId folder, Entry.Key entry) {
    static final Table.Codec<Place> BY_ID_AND_TIME = new Table.Codec<>(Place::key, Place::write, Place::read);

    static Place of(Entry entry, ResourceId folder) {
        return new Place(entry.id(), folder, entry.key());
    }

    static byte[] key(ResourceId id, long since) {
        return new Encoder().raw(id).i64(since).toBytes();
    }

    byte[] key() {
        return key(id, entry.since());
    }

    void write(BodyWriter out) {
        entry.write(out.raw(id).raw(folder));
    }

    static Place read(BodyReader in) {
        return new Place(ResourceId.read(in), ResourceId.read(in), Entry.Key.read(in));
    }
}

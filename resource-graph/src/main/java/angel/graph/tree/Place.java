package angel.graph.tree;

import angel.base.Encoder;
import angel.keys.ResourceId;

/**
 * One stop on a resource's way through the tree: the entry {@code name} that began at {@code since} in {@code folder}.
 * Places are kept for what has moved and for the folders above it, so that the last leads from an id to its owning link.
 */
record Place(ResourceId id, long since, ResourceId folder, String name) {
    static final Table.Codec<Place> BY_ID_AND_TIME = new Table.Codec<>(Place::key, Place::write, Place::read);

    static Place of(Entry entry, ResourceId folder) {
        return new Place(entry.id(), entry.since(), folder, entry.name());
    }

    byte[] key() {
        return new Encoder().raw(id).i64(since).toBytes();
    }

    private void write(BodyWriter out) {
        out.raw(id).varint(since).raw(folder).text(name);
    }

    private static Place read(BodyReader in) {
        return new Place(ResourceId.read(in), in.varint(), ResourceId.read(in), in.text());
    }
}

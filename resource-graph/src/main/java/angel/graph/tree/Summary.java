package angel.graph.tree;

import angel.base.Decoder;
import angel.base.Encoder;

/**
 * What a folder repeats about each child, so that a listing opens no child's header.
 *
 * @param changed when a file's content last changed, or anything below a folder
 */
record Summary(boolean isFolder, long created, long changed, Tally tally, Metadata metadata, boolean hasProperties) {
    void write(Encoder out) {
        out.bool(isFolder).varint(created).varint(changed - created);
        tally.write(out);
        metadata.write(out);
        out.bool(hasProperties);
    }

    static Summary read(Decoder in) {
        boolean isFolder = in.bool();
        long created = in.varint();
        return new Summary(isFolder, created, created + in.varint(), Tally.read(in), Metadata.read(in), in.bool());
    }
}

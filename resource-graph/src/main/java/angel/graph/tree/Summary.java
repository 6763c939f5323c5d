package angel.graph.tree;

import angel.base.Encoder;

/**
 * What a folder repeats about each child, so that a listing opens no child's header.
 *
 * @param changed when a file's content was written, or anything below a folder last changed
 * @param height how many levels there have ever been below it
 */
record Summary(
        boolean isFolder,
        long created,
        long changed,
        Tally tally,
        int height,
        Metadata metadata,
        boolean hasProperties,
        boolean hasEarlierVersions) {
    void write(Encoder out) {
        out.bool(isFolder).varint(created).varint(changed - created);
        tally.write(out);
        metadata.write(out.varint(height));
        out.bool(hasProperties).bool(hasEarlierVersions);
    }

    static Summary read(BodyReader in) {
        boolean isFolder = in.bool();
        long created = in.amount();
        return new Summary(
                isFolder,
                created,
                created + in.amount(),
                Tally.read(in),
                in.count(TreePath.MAX_DEPTH),
                Metadata.read(in),
                in.bool(),
                in.bool());
    }
}

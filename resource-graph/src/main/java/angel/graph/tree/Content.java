package angel.graph.tree;

/**
 * The bytes of one version.
 *
 * @param seed decides where the file is cut; the same in every version, so that unchanged stretches are cut alike
 * @param nextLeaf the first leaf that this version and those it was built on have not used
 */
record Content(Chunker.Seed seed, long nextLeaf, PieceList top) {
    long size() {
        return top.size();
    }

    void write(BodyWriter out) {
        out.i64(seed.high()).i64(seed.low()).varint(nextLeaf);
        top.write(out);
    }

    static Content read(BodyReader in) {
        return new Content(new Chunker.Seed(in.i64(), in.i64()), in.varint(), PieceList.read(in));
    }
}

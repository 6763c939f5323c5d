package angel.graph.clone;

/** Where a record lies: its {@link Frame} at {@code offset}, then the object's {@code length} bytes. */
record Location(int pack, long offset, int length) {
    int recordBytes() {
        return Frame.BYTES + length;
    }

    long end() {
        return offset + recordBytes();
    }
}

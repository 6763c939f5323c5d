package angel.formats;

/** "Objects" in docs/storage.md. The child is empty unless the ref is to a header. */
record Ref(int kind, String id, long size, String child) {
    static final int HEADER = 1;
    static final int PAGE = 2;
    static final int DATA = 3;
    static final int FRAGMENT = 4;

    static Ref read(Fields in) {
        int kind = in.u8();
        return new Ref(kind, in.hex(32), in.varint(), kind == HEADER ? in.hex(16) : "");
    }
}

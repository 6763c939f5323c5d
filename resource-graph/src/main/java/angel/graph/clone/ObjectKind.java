package angel.graph.clone;

import angel.base.Decoder;
import angel.base.Encoder;
import angel.base.Malformed;

/** What an object is. Its bytes begin with the format version and this kind, so its id pins both. */
public enum ObjectKind {
    /** The signed description of a resource. */
    HEADER(1, 1 << 20),
    /** A block with part of a long list: references in the clear, the rest sealed. */
    PAGE(2, 1 << 20),
    /** A block of sealed file content. */
    DATA(3, 4 << 20),
    /** A {@link Fragment} of a block of content. */
    FRAGMENT(4, 4 << 20),
    /** What is left at home of a block that only hosts have. It never travels. */
    STUB(5, 64);

    private static final int VERSION = 1;

    private final int code;
    private final int maxBytes;

    ObjectKind(int code, int maxBytes) {
        this.code = code;
        this.maxBytes = maxBytes;
    }

    int maxBytes() {
        return maxBytes;
    }

    /** Whether it is file content or stands in for some, and so refers to nothing. */
    public boolean isContent() {
        return this != HEADER && this != PAGE;
    }

    /** The beginning of an object of this kind. */
    public Encoder begin() {
        return new Encoder().u8(VERSION).u8(code);
    }

    /** Reads what {@link #begin} wrote. */
    static ObjectKind readBeginning(Decoder in) {
        in.version(VERSION, "A stored object");
        return read(in);
    }

    void write(Encoder out) {
        out.u8(code);
    }

    static ObjectKind read(Decoder in) {
        int code = in.u8();
        for (ObjectKind kind : values()) {
            if (kind.code == code) {
                return kind;
            }
        }
        throw new Malformed("An object is of the unknown kind %d.".formatted(code));
    }
}

package angel.graph.clone;

import angel.base.Decoder;
import angel.base.Encoder;

/** How much of what lies below an object is stored, from least to most. */
public enum Coverage {
    /** Some header or page is missing. */
    PARTIAL(0),
    /** Every header and page, so the tree can be listed; some file content is missing. */
    OUTLINE(1),
    /** Everything. */
    WHOLE(2);

    private final int code;

    Coverage(int code) {
        this.code = code;
    }

    public boolean reaches(Coverage goal) {
        return code >= goal.code;
    }

    Coverage atMost(Coverage limit) {
        return reaches(limit) ? limit : this;
    }

    void write(Encoder out) {
        out.u8(code);
    }

    static Coverage read(Decoder in) {
        return values()[in.count(WHOLE.code)];
    }
}

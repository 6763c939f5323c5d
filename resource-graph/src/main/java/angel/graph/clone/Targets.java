package angel.graph.clone;

import angel.base.Decoder;
import angel.base.Encoder;
import angel.base.Failure;
import angel.base.Malformed;
import angel.keys.ObjectId;
import angel.keys.ResourceId;
import angel.keys.Sha256;
import angel.keys.Token;
import java.util.HexFormat;

/** What an {@link Order} erases. It stays encoded, since it may list a million files. */
public final class Targets {
    /** Files, folders and blocks together. */
    static final int MAX_COUNT = 1_000_000;

    private static final int VERSION = 1;
    private static final int FILE = 1;
    private static final int FOLDER = 2;
    private static final int VERSION_OF = 3;
    private static final int BLOCK = 4;

    public static final int MAX_BYTES = 1 + MAX_COUNT * (1 + ResourceId.BYTES + Token.BYTES);

    /** What all the orders on one node may take together, since their tombstones stay in memory. */
    public static final long BUDGET_BYTES = Runtime.getRuntime().maxMemory() / 8;

    /** Takes the targets one by one. */
    public interface Visitor {
        default void file(ResourceId id, Token token) {}

        default void folder(ResourceId id, Token token) {}

        /** A file that stays, but loses the version that was written at a tick. */
        default void version(ResourceId file, long written) {}

        /** Of such a version. It is named by its id, because the file's token would match the other versions too. */
        default void block(ObjectId id) {}
    }

    /** Collects targets. */
    public static final class Builder implements Visitor {
        private final Encoder out = new Encoder().u8(VERSION);
        private int count;

        @Override
        public void file(ResourceId id, Token token) {
            next(FILE).raw(id).raw(token);
        }

        @Override
        public void folder(ResourceId id, Token token) {
            next(FOLDER).raw(id).raw(token);
        }

        @Override
        public void version(ResourceId file, long written) {
            next(VERSION_OF).raw(file).varint(written);
        }

        @Override
        public void block(ObjectId id) {
            next(BLOCK).raw(id);
        }

        private Encoder next(int kind) {
            if (++count > MAX_COUNT) {
                throw new Failure(
                        "One erasure takes a million files and folders at most: erase the folders in it one by one.");
            }
            return out.u8(kind);
        }

        public Targets build() {
            return new Targets(out.toBytes());
        }
    }

    private final byte[] bytes;

    private Targets(byte[] bytes) {
        this.bytes = bytes;
    }

    /** Takes over {@code bytes}, and throws {@link Malformed} unless they are what the order was signed for. */
    public static Targets of(Order order, byte[] bytes) {
        Targets targets = new Targets(bytes);
        targets.requireOf(order);
        targets.forEach(new Visitor() {});
        return targets;
    }

    void requireOf(Order order) {
        if (bytes.length != order.subject().size()
                || !digest().equals(order.subject().digest())) {
            throw new Malformed("The tokens are not those that the order was signed for.");
        }
    }

    public void forEach(Visitor visitor) {
        Decoder in = new Decoder(bytes);
        in.version(VERSION, "An order's list of tokens");
        while (in.remaining() > 0) {
            int kind = in.u8();
            switch (kind) {
                case FILE -> visitor.file(ResourceId.read(in), Token.read(in));
                case FOLDER -> visitor.folder(ResourceId.read(in), Token.read(in));
                case VERSION_OF -> visitor.version(ResourceId.read(in), in.varint());
                case BLOCK -> visitor.block(ObjectId.read(in));
                default -> throw new Malformed("An order has a target of the unknown kind %d.".formatted(kind));
            }
        }
    }

    public String digest() {
        return HexFormat.of().formatHex(Sha256.of(bytes));
    }

    /** Not a copy: it can be large. */
    public byte[] bytes() {
        return bytes;
    }
}

package angel.graph.share;

import angel.base.Decoder;
import angel.base.Encoder;
import angel.base.Malformed;
import angel.graph.clone.ObjectKind;
import angel.graph.clone.Ref;
import angel.keys.Generation;
import angel.keys.OwnerId;
import angel.keys.Purpose;
import angel.keys.ResourceId;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HexFormat;
import java.util.Optional;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/** An owner's signed word on what a shared folder holds now. It says nothing of the past. Every instance has been verified. */
public final class Edition {
    static final int MAX_BYTES = 640;
    public static final int MAX_COPIES = 100;

    private static final int VERSION = 1;
    private static final Comparator<Edition> AGE = Comparator.<Edition>comparingLong(
                    edition -> edition.generation.number())
            .thenComparingLong(edition -> edition.terms.stamp);

    /**
     * What an edition says besides the folder's content.
     *
     * @param stamp rises with each edition of one generation, and follows the clock in milliseconds
     * @param erased when the owner last erased anything; a holder keeps nothing that only an edition from before names
     * @param reader the one friend who may have it, or null for everyone
     * @param copies how many mirrors keep each file
     */
    public record Terms(long stamp, long erased, @Nullable OwnerId reader, int copies) {}

    /**
     * The way into the folder.
     *
     * @param pageBytes of all pages below {@code top}, and of that, each as often as it is named
     * @param blockBytes the same for the blocks
     * @param sealedKey in hex; the link's key opens it, and it opens {@code top}
     */
    public record Contents(Ref top, long pageBytes, long blockBytes, String sealedKey) {
        private static final long MAX_PAGE_BYTES = 4L << 30;
        private static final long MAX_BLOCK_BYTES = 1L << 56;

        public Contents {
            if (top.kind() != ObjectKind.PAGE || pageBytes > MAX_PAGE_BYTES || blockBytes > MAX_BLOCK_BYTES) {
                throw new Malformed("An edition does not begin with a page, or is of an impossible size.");
            }
        }

        public long bytes() {
            return pageBytes + blockBytes;
        }
    }

    private final byte[] bytes;
    private final Generation generation;
    private final ShareId share;
    private final Terms terms;
    private final @Nullable Contents contents;

    private Edition(byte[] bytes) {
        if (bytes.length > MAX_BYTES) {
            throw new Malformed("An edition is over the limit of %d bytes.".formatted(MAX_BYTES));
        }
        this.bytes = bytes;
        Decoder in = new Decoder(bytes);
        in.version(VERSION, "A shared folder");
        generation = Generation.read(in);
        share = new ShareId(generation.owner(), ResourceId.read(in));
        terms = new Terms(in.varint(), in.varint(), in.bool() ? OwnerId.read(in) : null, in.count(MAX_COPIES));
        contents = in.bool()
                ? new Contents(
                        Ref.read(in), in.varint(), in.varint(), HexFormat.of().formatHex(in.bytes()))
                : null;
        byte[] signed = Arrays.copyOf(bytes, in.position());
        generation.verify(Purpose.EDITION, signed, in.raw(Generation.SIGNATURE_BYTES));
        in.end();
        if (isPublic() && terms.copies == 0) {
            throw new Malformed("A public folder asks for no copies.");
        }
    }

    public static Edition parse(byte[] bytes) {
        return new Edition(bytes.clone());
    }

    /** Without contents, it withdraws the share. */
    public static Edition sign(
            Generation generation,
            ResourceId serial,
            Terms terms,
            @Nullable Contents contents,
            UnaryOperator<byte[]> signer) {
        Encoder out = new Encoder().u8(VERSION);
        generation.write(out);
        out.raw(serial).varint(terms.stamp).varint(terms.erased).bool(terms.reader != null);
        Optional.ofNullable(terms.reader).ifPresent(out::raw);
        out.varint(terms.copies).bool(contents != null);
        if (contents != null) {
            contents.top.write(out);
            out.varint(contents.pageBytes)
                    .varint(contents.blockBytes)
                    .bytes(HexFormat.of().parseHex(contents.sealedKey));
        }
        return new Edition(out.raw(signer.apply(out.toBytes())).toBytes());
    }

    public byte[] toBytes() {
        return bytes.clone();
    }

    public ShareId share() {
        return share;
    }

    public Generation generation() {
        return generation;
    }

    public Terms terms() {
        return terms;
    }

    public boolean isPublic() {
        return terms.reader == null;
    }

    /** Empty if the owner has withdrawn the share. */
    public Optional<Contents> contents() {
        return Optional.ofNullable(contents);
    }

    public boolean isWithdrawn() {
        return contents == null;
    }

    public boolean isAfter(Edition other) {
        return AGE.compare(this, other) > 0;
    }

    /** Whether an earlier edition may name something that has been erased since. */
    public boolean voids(Edition earlier) {
        return isAfter(earlier) && (isWithdrawn() || terms.erased > earlier.terms.erased);
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof Edition that && Arrays.equals(bytes, that.bytes);
    }

    @Override
    public int hashCode() {
        return Arrays.hashCode(bytes);
    }
}

package angel.graph.listing;

import angel.base.Decoder;
import angel.base.Encoder;
import angel.base.Malformed;
import angel.graph.clone.GraphObject;
import angel.graph.clone.ObjectKind;
import angel.graph.clone.Ref;
import angel.graph.share.Brand;
import angel.graph.share.Descent;
import angel.graph.tree.Block;
import angel.keys.secret.SealingKey;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.function.BiConsumer;
import java.util.function.Function;

/** The sealed pages of a listing. Each is a list of {@link Line}s or of parts of a file, with their refs in the clear. */
final class Page {
    /** What a page's elements are written to. */
    record Out(Encoder body, List<Ref> refs) {
        /** A {@link Block} stands for a page too, if its ref says so, and then has the size of all below that. */
        void part(Block part) {
            refs.add(part.ref());
            part.key().write(body.varint(part.size()).bool(part.isCompressed()));
        }
    }

    record In(Decoder body, Iterator<Ref> refs) {
        Block part() {
            if (!refs.hasNext()) {
                throw new Malformed("A page has too few references.");
            }
            return new Block(refs.next(), body.varint(), body.bool(), SealingKey.read(body));
        }
    }

    record Sealed(GraphObject object, Block part) {}

    private Page() {}

    /** Equal pages come out equal, so that a new edition shares them with the one before. */
    static <T> Sealed seal(List<T> elements, BiConsumer<T, Out> write, long size, SealingKey secret, Brand brand) {
        Out out = new Out(new Encoder().varint(elements.size()), new ArrayList<>());
        elements.forEach(element -> write.accept(element, out));
        Encoder beginning = ObjectKind.PAGE.begin();
        Ref.writeAll(out.refs, beginning);
        return seal(beginning, out.body.toBytes(), size, secret, brand);
    }

    /** The same bytes make the same block for every owner. */
    static Sealed publicBlock(byte[] plain) {
        return seal(ObjectKind.DATA.begin(), plain, plain.length, SealingKey.PUBLIC, Brand.PUBLIC_FILE);
    }

    private static Sealed seal(Encoder beginning, byte[] plain, long size, SealingKey secret, Brand brand) {
        SealingKey key = secret.forMessage(plain);
        GraphObject object = new GraphObject(key.seal(beginning.toBytes(), plain, 0, plain.length), brand.tokenHash());
        return new Sealed(object, new Block(object.ref(), size, false, key));
    }

    static <T> List<T> open(GraphObject page, SealingKey key, Function<In, T> read) {
        if (page.kind() != ObjectKind.PAGE) {
            throw new Malformed("A block stands where a page should.");
        }
        GraphObject.Layout layout = page.layout();
        In in = new In(
                new Decoder(key.open(page.bytes(), layout.sealedOffset(), layout.sealedLength())),
                layout.refs().iterator());
        List<T> elements = in.body.list(Descent.MAX_REFS_PER_PAGE, () -> read.apply(in));
        in.body.end();
        if (in.refs.hasNext()) {
            throw new Malformed("A page has too many references.");
        }
        return elements;
    }
}

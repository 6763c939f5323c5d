package angel.formats;

import static angel.formats.Fields.require;

import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.function.Function;

/** An opened header or page: "Objects", and the refs, pointers and tables of "Sealed bodies", in docs/storage.md. */
@SuppressWarnings("ArrayRecordComponent") // These records are never compared.
final class Body {
    record Pointer(Ref ref, byte[] key) {}

    final Fields in;

    private final Owner owner;
    private final Holdings holdings;
    private final Iterator<Ref> refs;

    Body(Owner owner, Holdings holdings, Pointer pointer) {
        this.owner = owner;
        this.holdings = holdings;
        var bytes = holdings.object(pointer.ref());
        var object = new Fields(bytes);
        object.fixed(2);
        boolean header = pointer.ref().kind() == Ref.HEADER;
        if (header) {
            require(object.hex(16).equals(pointer.ref().child()), "a header is of the resource that its ref names");
            Ciphers.verify(owner.signingKey(object), "angel/1/header", bytes);
            skipHeaderFields(object);
        }
        refs = object.list(() -> Ref.read(object)).iterator();
        in = new Fields(Ciphers.open(pointer.key(), object.rest(header ? 64 : 0)));
    }

    private static void skipHeaderFields(Fields in) {
        in.varint(); // The revision.
        boolean root = in.u8() == 1;
        require(in.bool(), "a header is encrypted");
        in.fixed(32); // The token hash.
        in.varint(); // The expiry.
        in.fixed(16); // The root.
        in.list(() -> tip(in));
        if (root) {
            in.fixed(2); // The drive's spread, then those of folders, then the seats.
            in.list(() -> in.fixed(16 + 2));
            in.list(() -> in.hex(32) + in.u8() + in.varint());
        }
    }

    static List<Long> tip(Fields in) {
        return List.of(in.i64(), in.varint(), in.varint(), in.varint());
    }

    Ref ref() {
        return refs.next();
    }

    Pointer pointer() {
        return new Pointer(ref(), in.fixed(32));
    }

    Body open(Pointer pointer) {
        return new Body(owner, holdings, pointer);
    }

    /** All values of a table, in order. */
    <T> List<T> table(Function<Body, T> value) {
        if (in.bool()) {
            return in.list(() -> value.apply(this));
        }
        var values = new ArrayList<T>();
        for (long left = in.varint(); left > 0; left--) {
            in.bytes(); // The lowest key.
            var page = open(pointer());
            values.addAll(page.table(value));
            page.end();
        }
        return values;
    }

    void end() {
        in.end();
        require(!refs.hasNext(), "a body takes all the refs of its object");
    }
}

package angel.graph.tree;

import angel.base.Decoder;
import angel.base.Encoder;
import angel.graph.clone.Ref;

/** A change and the time at which it was made. */
record Intent(long time, Change change) {
    /** Unlike an object's, an intent's references are sealed with the rest. */
    byte[] encode(BodyWriter body) {
        body.varint(time);
        change.write(body);
        Encoder out = new Encoder();
        Ref.writeAll(body.refs(), out);
        return out.bytes(body.toBytes()).toBytes();
    }

    static Intent read(Decoder in) {
        BodyReader body = new BodyReader(Ref.readAll(in), in.bytes());
        return new Intent(body.amount(), Change.read(body));
    }

    Root applyTo(Root state, Vault vault) {
        Editor editor = new Editor(vault, state, time);
        change.apply(editor);
        return editor.root();
    }
}

package angel.graph.tree;

import angel.base.Decoder;
import angel.base.Encoder;
import angel.graph.clone.Ref;
import angel.keys.secret.SealingKey;

/** What the epoch key's slot holds: the one way into the tree, and into the changes made since. */
record EpochRecord(Pointer root, IntentLog.Position log) {
    private static final int VERSION = 1;

    byte[] toBytes() {
        Encoder out = new Encoder().u8(VERSION);
        root.ref().write(out);
        root.key().write(out);
        log.key().write(out.varint(log.number()));
        return out.toBytes();
    }

    static EpochRecord parse(byte[] bytes) {
        Decoder in = new Decoder(bytes);
        in.version(VERSION, "The epoch key");
        return new EpochRecord(
                new Pointer(Ref.read(in), SealingKey.read(in)),
                new IntentLog.Position(in.varint(), SealingKey.read(in)));
    }
}

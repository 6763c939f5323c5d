package angel.peer;

import angel.base.Decoder;
import angel.base.Encoder;
import angel.graph.share.Edition;
import java.util.List;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * What two nodes tell each other about one shared folder.
 *
 * @param editions the sender's, oldest first
 * @param self where the sender can be called, if it is the owner or a mirror of a public folder
 * @param holders others that the sender knows to have some of it
 * @param isWanting whether the sender lacks something that it would take
 */
public record Tidings(List<Edition> editions, @Nullable Whereabouts self, List<Contact> holders, boolean isWanting) {
    public static final Tidings NONE = new Tidings(List.of(), null, List.of(), false);
    public static final int MAX_HOLDERS = 64;

    static final int MAX_BYTES = 128 << 10;

    private static final int MAX_EDITIONS = 3;

    byte[] toBytes() {
        Encoder out = new Encoder().varint(editions.size());
        editions.forEach(edition -> out.bytes(edition.toBytes()));
        out.bool(self != null);
        Optional.ofNullable(self).ifPresent(known -> known.write(out));
        return Contact.writeAll(holders, out).bool(isWanting).toBytes();
    }

    static Tidings parse(byte[] bytes) {
        Decoder in = new Decoder(bytes);
        return new Tidings(
                in.list(MAX_EDITIONS, () -> Edition.parse(in.bytes())),
                in.bool() ? Whereabouts.read(in) : null,
                Contact.readAll(in, MAX_HOLDERS),
                in.bool());
    }
}

package angel.graph.tree;

import angel.base.Encoder;
import org.jspecify.annotations.Nullable;

/**
 * A resource as it was from {@code time} on.
 *
 * @param content null for a folder
 */
record Version(long time, Metadata metadata, @Nullable Content content) {
    static final Table.Codec<Version> BY_TIME =
            new Table.Codec<>(version -> key(version.time), Version::write, Version::read);

    static byte[] key(long time) {
        return new Encoder().i64(time).toBytes();
    }

    long size() {
        return content == null ? 0 : content.size();
    }

    void write(BodyWriter out) {
        out.varint(time);
        metadata.write(out);
        out.bool(content != null);
        if (content != null) {
            content.write(out);
        }
    }

    static Version read(BodyReader in) {
        return new Version(in.varint(), Metadata.read(in), in.bool() ? Content.read(in) : null);
    }
}

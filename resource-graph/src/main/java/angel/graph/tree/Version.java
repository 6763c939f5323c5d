package angel.graph.tree;

import angel.base.Malformed;
import angel.keys.ResourceId;
import org.jspecify.annotations.Nullable;

/**
 * A resource as it was from {@code time} on.
 *
 * @param written when the content was stored, which names it; before {@code time} if it came through a temporary file, or only its time was changed
 * @param shownUntil the end of the last span in which an entry pins this version, or 0
 * @param content null for a folder
 * @param through the temporary file that had the content first, whose blocks an erasure must find too
 */
record Version(
        long time,
        long written,
        long shownUntil,
        Metadata metadata,
        @Nullable Content content,
        @Nullable ResourceId through) {
    static final Table.Codec<Version> OF_FILE = byTime(true);
    static final Table.Codec<Version> OF_FOLDER = byTime(false);

    private static Table.Codec<Version> byTime(boolean hasContent) {
        return new Table.Codec<>(version -> Ticks.key(version.time), Version::write, in -> read(in, hasContent));
    }

    static Version of(long time, Metadata metadata, @Nullable Content content) {
        return new Version(time, time, 0, metadata, content, null);
    }

    long size() {
        return content == null ? 0 : content.size();
    }

    Version with(Metadata next) {
        return new Version(time, written, shownUntil, next, content, through);
    }

    Version shownAlsoUntil(long until) {
        return new Version(time, written, Math.max(shownUntil, until), metadata, content, through);
    }

    void write(BodyWriter out) {
        out.varint(time).varint(time - written).varint(shownUntil);
        metadata.write(out);
        out.bool(content != null);
        if (content != null) {
            content.write(out);
        }
        out.bool(through != null);
        if (through != null) {
            out.raw(through);
        }
    }

    private static Version read(BodyReader in, boolean hasContent) {
        long time = in.amount();
        Version version = new Version(
                time,
                time - in.varint(),
                in.varint(),
                Metadata.read(in),
                in.bool() ? Content.read(in) : null,
                in.bool() ? ResourceId.read(in) : null);
        if (version.written < 0 || hasContent != (version.content != null)) {
            throw new Malformed("A version does not suit its file or folder.");
        }
        return version;
    }
}

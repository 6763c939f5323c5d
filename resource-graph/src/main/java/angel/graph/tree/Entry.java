package angel.graph.tree;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;

import angel.base.Decoder;
import angel.base.Encoder;
import angel.base.Malformed;
import angel.keys.ResourceId;
import angel.keys.secret.SealingKey;
import java.util.function.UnaryOperator;
import org.jspecify.annotations.Nullable;

/**
 * A name in a folder, and the span in which a resource stood there.
 *
 * @param until when it was deleted, replaced or moved away; {@link #PRESENT} while it is there
 * @param link the resource's one owning link, or null if it has moved on and is to be found by its id
 * @param pinned the time of the one version that this name stood for, or {@link #UNPINNED}; see {@link Fold}
 */
record Entry(
        String name,
        ResourceId id,
        long since,
        long until,
        Summary summary,
        @Nullable Slot<Resource> link,
        long pinned) {
    static final long PRESENT = 0;
    static final long UNPINNED = 0;

    static final Table.Codec<Entry> BY_NAME =
            new Table.Codec<>(entry -> key(entry.name), Entry::write, Entry::readOwning);
    static final Table.Codec<Entry> BY_NAME_AND_TIME =
            new Table.Codec<>(entry -> key(entry.name, entry.since), Entry::write, Entry::read);

    /** Names one entry of a folder, present or past, for as long as it exists. */
    record Key(String name, long since) {
        void write(Encoder out) {
            out.text(name).varint(since);
        }

        static Key read(Decoder in) {
            return new Key(in.text(), in.varint());
        }
    }

    static Entry of(String name, long since, Resource resource) {
        return of(name, since, resource, Slot.of(resource));
    }

    static Entry of(String name, long since, Resource resource, Slot<Resource> link) {
        return new Entry(name, resource.id(), since, PRESENT, resource.summary(), link, UNPINNED);
    }

    static byte[] key(String name) {
        return TreePath.normalize(name).getBytes(UTF_8);
    }

    /** What the keys of all past entries with this name begin with. */
    static byte[] pastPrefix(String name) {
        return new Encoder().raw(key(name)).u8(0).toBytes();
    }

    static byte[] key(String name, long since) {
        return new Encoder().raw(pastPrefix(name)).i64(since).toBytes();
    }

    Key key() {
        return new Key(name, since);
    }

    boolean isFolder() {
        return summary.isFolder();
    }

    boolean isPresent() {
        return until == PRESENT;
    }

    /** Whether the resource was created under this name. */
    boolean isBirthplace() {
        return since == summary.created();
    }

    boolean spans(long time) {
        return since <= time && (isPresent() || time < until);
    }

    Resource load(Vault vault) {
        Resource resource = vault.resource(requireNonNull(link));
        if (resource.isFolder() != isFolder()) {
            throw new Malformed("An entry takes a file for a folder, or a folder for a file.");
        }
        return resource;
    }

    /** The same place, holding the resource as {@code edit} leaves it. */
    Entry edited(Vault vault, UnaryOperator<Resource> edit) {
        vault.editing(requireNonNull(link));
        Resource resource = edit.apply(load(vault));
        return new Entry(name, id, since, until, resource.summary(), Slot.of(resource), pinned);
    }

    Entry endedAt(long time) {
        return new Entry(name, id, since, time, summary, link, pinned);
    }

    Entry named(String newName) {
        return new Entry(newName, id, since, until, summary, link, pinned);
    }

    Entry movedAwayAt(long time) {
        return new Entry(name, id, since, time, summary, null, pinned);
    }

    Entry arrivingAs(String newName, long time) {
        return new Entry(newName, id, time, PRESENT, summary, link, UNPINNED);
    }

    /** The same name and span, standing for one version of a file that is owned elsewhere. */
    Entry pinnedTo(ResourceId file, long version) {
        return new Entry(name, file, since, until, summary, null, version);
    }

    void write(BodyWriter out) {
        out.text(name).varint(since).varint(until);
        summary.write(out);
        out.bool(link != null);
        if (link != null) {
            out.link(link);
        } else {
            out.raw(id).varint(pinned);
        }
    }

    /** For one that stands in the present, or is about to. */
    static Entry readOwning(BodyReader in) {
        Entry entry = read(in);
        if (entry.link == null) {
            throw pointless();
        }
        return entry;
    }

    private static Malformed pointless() {
        return new Malformed("A present entry points to nothing.");
    }

    private static Entry read(BodyReader in) {
        String name = in.text();
        long since = in.varint();
        long until = in.varint();
        Summary summary = Summary.read(in);
        if (!in.bool()) {
            if (until == PRESENT) {
                throw pointless();
            }
            return new Entry(name, ResourceId.read(in), since, until, summary, null, in.varint());
        }
        Pointer link = new Pointer(in.ref(), SealingKey.read(in));
        if (link.ref().child() == null) {
            throw new Malformed("A folder's entry points to a block.");
        }
        return new Entry(name, link.ref().child(), since, until, summary, Slot.sealed(link), UNPINNED);
    }
}

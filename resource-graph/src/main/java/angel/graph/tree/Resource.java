package angel.graph.tree;

import static java.util.Objects.requireNonNull;

import angel.graph.clone.Header;
import angel.keys.ResourceId;
import java.util.HashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/**
 * A file or a folder with its whole history: the sealed body of one header.
 *
 * @param children null for a file
 */
record Resource(
        ResourceId id,
        long created,
        Map<String, String> properties,
        Version current,
        Table<Version> earlier,
        @Nullable Children children) {
    private static final int MAX_PROPERTY_BYTES = 64 << 10;

    /** A folder if the version has no content, else a file. */
    static Resource create(ResourceId id, Version first, Map<String, String> properties) {
        Children children = first.content() == null ? Children.none(first.time()) : null;
        return new Resource(id, first.time(), properties, first, Table.empty(Version.BY_TIME), children);
    }

    boolean isFolder() {
        return children != null;
    }

    Children entries() {
        return requireNonNull(children);
    }

    Summary summary() {
        long changed = children != null ? children.changed() : current.time();
        Tally tally = children != null ? children.tally() : new Tally(1, current.size());
        return new Summary(
                isFolder(),
                created,
                changed,
                tally,
                children != null ? children.height() : 0,
                current.metadata(),
                !properties.isEmpty());
    }

    Resource withChildren(Children next) {
        return new Resource(id, created, properties, current, earlier, next);
    }

    Resource withVersion(Vault vault, Version next) {
        return new Resource(id, created, properties, next, earlier.put(vault, current), children);
    }

    Resource amended(Amendment amendment) {
        Map<String, String> next = new HashMap<>(properties);
        next.keySet().removeAll(amendment.removeProperties());
        next.putAll(amendment.setProperties());
        Version version =
                new Version(current.time(), current.metadata().updatedBy(amendment.metadata()), current.content());
        return new Resource(
                id,
                created,
                TextMaps.limited(next, MAX_PROPERTY_BYTES, "A file's properties"),
                version,
                earlier,
                children);
    }

    /** The content to build a new version on. Many clients empty a file just before they write it. */
    @Nullable
    Content donor(Vault vault) {
        if (current.size() > 0) {
            return current.content();
        }
        return earlier.floor(vault, Version.key(current.time())).orElse(current).content();
    }

    void write(BodyWriter out) {
        out.varint(created);
        TextMaps.write(properties, out);
        current.write(out);
        earlier.write(out);
        if (children != null) {
            children.write(out);
        }
    }

    static Resource read(Header header, BodyReader in) {
        return new Resource(
                header.resource(),
                in.varint(),
                TextMaps.read(in),
                Version.read(in),
                Table.read(Version.BY_TIME, in),
                header.kind() == Header.Kind.FOLDER ? Children.read(in) : null);
    }
}

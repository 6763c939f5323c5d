package angel.graph.tree;

import static java.util.Objects.requireNonNull;

import angel.graph.clone.Header;
import angel.keys.ObjectId;
import angel.keys.ResourceId;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import java.util.stream.StreamSupport;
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
    private static final long FRESH_FOR = Ticks.of(Duration.ofMinutes(10));

    /** A folder if the version has no content, else a file. */
    static Resource create(ResourceId id, Version first, Map<String, String> properties) {
        return first.content() == null
                ? new Resource(
                        id,
                        first.time(),
                        properties,
                        first,
                        Table.empty(Version.OF_FOLDER),
                        Children.none(first.time()))
                : new Resource(id, first.time(), properties, first, Table.empty(Version.OF_FILE), null);
    }

    boolean isFolder() {
        return children != null;
    }

    Children entries() {
        return requireNonNull(children);
    }

    Summary summary() {
        return summary(current);
    }

    /** As it looked in one version. What lies below a folder is counted as it last stood. */
    Summary summary(Version version) {
        return new Summary(
                isFolder(),
                created,
                Math.max(created, children != null ? children.changed() : version.written()),
                children != null ? children.tally() : new Tally(1, version.size()),
                children != null ? children.height() : 0,
                version.metadata(),
                !properties.isEmpty(),
                !earlier.isEmpty());
    }

    /** The newest version that is kept and is not after {@code time}. */
    Optional<Version> versionAt(Vault vault, long time) {
        return current.time() <= time ? Optional.of(current) : earlier.floor(vault, Ticks.key(time));
    }

    /** Oldest first. */
    Stream<Version> versions(Vault vault) {
        return Stream.concat(StreamSupport.stream(earlier.all(vault).spliterator(), false), Stream.of(current));
    }

    /** Those from {@code from} up to, but without, {@code until}, oldest first. */
    List<Version> versionsBetween(Vault vault, long from, long until) {
        return Stream.concat(
                        StreamSupport.stream(
                                earlier.between(vault, Ticks.key(from), Ticks.key(until))
                                        .spliterator(),
                                false),
                        Stream.of(current))
                .filter(version -> version.time() >= from && version.time() < until)
                .toList();
    }

    Resource withChildren(UnaryOperator<Children> edit) {
        return new Resource(id, created, properties, current, earlier, edit.apply(entries()));
    }

    /** Keeps the current version as an earlier one. */
    Resource withVersion(Vault vault, Version next) {
        return new Resource(id, created, properties, next, earlier.put(vault, current), children);
    }

    /** Sorts a version in by its time. That is raised if it is taken, or too early for a version that {@code isCurrent}. */
    Resource withVersionByTime(Vault vault, Version given, boolean isCurrent) {
        long time = isCurrent ? Math.max(given.time(), current.time()) : given.time();
        while (time == current.time() || earlier.get(vault, Ticks.key(time)).isPresent()) {
            time++;
        }
        Version version = time == given.time() ? given : Version.of(time, given.metadata(), given.content());
        return time > current.time()
                ? withVersion(vault, version)
                : new Resource(id, Math.min(created, time), properties, current, earlier.put(vault, version), children);
    }

    /** Forgets the current version. */
    Resource replacingVersion(Version next) {
        return new Resource(id, created, properties, next, earlier, children);
    }

    Resource withoutPages(Vault vault, Set<ObjectId> lost) {
        return new Resource(
                id,
                created,
                properties,
                current,
                earlier.withoutPages(vault, lost),
                children == null ? null : children.withoutPages(vault, lost));
    }

    /** If that is the current version, the one before it takes its place. */
    Resource withoutVersion(Vault vault, long time) {
        if (time == current.time()) {
            Version before = versionAt(vault, time - 1).orElseThrow(Change.TargetGone::new);
            return withoutVersion(vault, before.time()).replacingVersion(before);
        }
        Table<Version> rest = earlier.get(vault, Ticks.key(time))
                .map(version -> earlier.remove(vault, version))
                .orElse(earlier);
        return new Resource(id, created, properties, current, rest, children);
    }

    Resource withProperties(Map<String, String> next) {
        return new Resource(
                id,
                created,
                TextMaps.limited(next, MAX_PROPERTY_BYTES, "A file's properties"),
                current,
                earlier,
                children);
    }

    /**
     * A file's fresh version is corrected in place, since clients set its time just after writing it. Later on, a new time makes a new version of the same content, so that the old time is not lost.
     */
    Resource amended(Vault vault, Amendment amendment, long time) {
        Map<String, String> next = new HashMap<>(properties);
        next.keySet().removeAll(amendment.removeProperties());
        next.putAll(amendment.setProperties());
        Metadata metadata = current.metadata().updatedBy(amendment.metadata());
        boolean isNewVersion = isFolder()
                ? !metadata.equals(current.metadata())
                : !Objects.equals(metadata.modified(), current.metadata().modified())
                        && time - current.time() > FRESH_FOR;
        Version later = new Version(
                time, isFolder() ? time : current.written(), 0, metadata, current.content(), current.through());
        return (isNewVersion ? withVersion(vault, later) : replacingVersion(current.with(metadata)))
                .withProperties(next);
    }

    /** The version to build a new one on. Many clients empty a file just before they write it. */
    Version donor(Vault vault) {
        return current.size() > 0
                ? current
                : versionAt(vault, current.time() - 1).orElse(current);
    }

    boolean hasContentWritten(Vault vault, long written) {
        return current.written() == written || versions(vault).anyMatch(version -> version.written() == written);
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
        boolean isFolder = header.kind() == Header.Kind.FOLDER;
        Table.Codec<Version> versions = isFolder ? Version.OF_FOLDER : Version.OF_FILE;
        return new Resource(
                header.resource(),
                in.amount(),
                TextMaps.read(in),
                versions.read().apply(in),
                Table.read(versions, in),
                isFolder ? Children.read(in) : null);
    }
}

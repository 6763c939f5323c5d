package angel.formats;

import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;

/**
 * Restores files from friends' homes and the phrase, knowing only what docs/keys.md and docs/storage.md say. It proves
 * that those pages are enough, so it uses no class of Angel's. If it fails after a change, a format has changed.
 */
final class Reader {
    /** A folder's entry, which has a pointer if it owns its resource. */
    private record Entry(String name, boolean folder, Optional<Body.Pointer> pointer) {}

    private record Resource(List<Optional<Pieces>> versions, List<Entry> present, List<Entry> past) {}

    private final Holdings holdings;
    private final Body root;
    private final Entry top;

    /** One home is enough, but for blocks that are coded. */
    Reader(String phrase, List<String> bip39, List<Path> homes) throws IOException {
        var owner = new Owner(phrase, bip39);
        holdings = new Holdings(owner, homes);
        var head = holdings.head();
        var epochKey = owner.epochKey(head.envelope(), head.root().id());
        root = new Body(owner, holdings, new Body.Pointer(head.root(), epochKey));
        var in = root.in;
        in.varint(); // The last change.
        top = entry(root);
        root.table(place -> place.in.hex(16 + 16) + place.in.text() + place.in.varint());
        root.table(point -> point.in.varint());
        in.varint(); // Where thinning has got to.
        in.map(); // The notes.
        root.end();
    }

    List<String> names(String folder) {
        return find(folder).present().stream().map(Entry::name).toList();
    }

    List<String> formerNames(String folder) {
        return find(folder).past().stream().map(Entry::name).toList();
    }

    /** Writes the current version, or one that lies {@code back} before it. A deleted file is found too. */
    void restore(String file, int back, OutputStream out) throws IOException {
        var content = find(file).versions().get(back);
        if (content.isPresent()) {
            content.get().writeTo(out, holdings);
        }
    }

    private Resource find(String path) {
        var resource = resource(top);
        for (var name : path.split("/", -1)) {
            if (!name.isEmpty()) {
                var entries = new ArrayList<>(resource.present());
                entries.addAll(resource.past());
                resource = resource(entries.stream()
                        .filter(entry ->
                                entry.name().equals(name) && entry.pointer().isPresent())
                        .findFirst()
                        .orElseThrow());
            }
        }
        return resource;
    }

    private Resource resource(Entry entry) {
        var body = root.open(entry.pointer().orElseThrow());
        body.in.varint(); // When it was created.
        body.in.map(); // Its properties.
        var versions = new ArrayList<>(List.of(version(body)));
        body.table(Reader::version).forEach(earlier -> versions.add(1, earlier));
        var resource = new Resource(versions, List.of(), List.of());
        if (entry.folder()) {
            resource = new Resource(versions, body.table(Reader::entry), body.table(Reader::entry));
            skipVarints(body.in, 4); // The tally, the height, and the last change below.
        }
        body.end();
        return resource;
    }

    private static Entry entry(Body body) {
        var in = body.in;
        var name = in.text();
        skipVarints(in, 2); // Since and until.
        boolean folder = in.bool();
        skipVarints(in, 5); // Created, last changed, the tally, and the height.
        skipMetadata(in);
        in.fixed(2); // Whether it has properties, and earlier versions.
        var pointer = in.optional(body::pointer);
        if (pointer.isEmpty()) {
            in.fixed(16); // The resource, and the version that is pinned.
            in.varint();
        }
        return new Entry(name, folder, pointer);
    }

    private static Optional<Pieces> version(Body body) {
        var in = body.in;
        skipVarints(in, 3); // From when it is current, when it was written, and until when it is pinned.
        skipMetadata(in);
        var content = in.optional(() -> {
            in.fixed(16); // The chunking seed, and the next free leaf.
            in.varint();
            return Pieces.read(body);
        });
        in.optional(() -> in.fixed(16));
        return content;
    }

    private static void skipMetadata(Fields in) {
        in.optional(() -> in.i64() + in.varint());
        in.map();
    }

    private static void skipVarints(Fields in, int count) {
        for (int each = 0; each < count; each++) {
            in.varint();
        }
    }
}

package angel.graph.tree;

import static java.util.Objects.requireNonNull;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import angel.base.Decoder;
import angel.base.Encoder;
import angel.base.Failure;
import angel.base.Fuzzer;
import angel.base.LocalDisk;
import angel.graph.clone.GraphObject;
import angel.graph.clone.Header;
import angel.graph.clone.ObjectSource;
import angel.graph.clone.Ref;
import angel.keys.ResourceId;
import angel.keys.secret.RootList;
import angel.keys.secret.SealingKey;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.ByteBuffer;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.function.BiFunction;
import java.util.function.Consumer;
import org.assertj.core.api.ThrowableAssert.ThrowingCallable;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/**
 * Bodies and intents that are damaged before they are sealed, as a thief with the node's keys could leave them for a
 * recovery. Whatever parses is then browsed, and sealed as by the next epoch.
 */
class TreeFuzzTest {
    private static final TreePath FILE = TreePath.parse("/folder/file");
    private static final Metadata MARKED = new Metadata(Instant.ofEpochSecond(1 << 30, 5), Map.of("mode", "644"));
    private static final Amendment AMENDMENT =
            new Amendment(MARKED.modified(), MARKED.attributes(), Map.of("colour", "red"), Set.of("size"));

    @TempDir
    static Path folder;

    private static TestTree owner;
    private static Header header;
    private static Root sound;

    @BeforeAll
    static void writeATreeWithHistory() {
        owner = new TestTree(folder.resolve("home"), 1);
        owner.mkdir("/folder");
        owner.put("/folder/draft", "first");
        owner.put("/folder/deleted", "gone");
        owner.put("/saved", "original");
        owner.clock().advance(Duration.ofMinutes(5));
        owner.move("/folder/draft", FILE.toString());
        owner.put(FILE.toString(), "compresses ".repeat(20));
        owner.tree().amend(FILE, AMENDMENT, Precondition.NONE);
        owner.delete("/folder/deleted");
        owner.tree().policies().place(owner.tree().policies().placement());
        owner.tree().endEpoch();
        // A save that is yet to be folded.
        owner.put("/saving", "edited");
        owner.move("/saving", "/saved");
        header = Header.of(owner.own().read(owner.own().heads().get(0).root()).orElseThrow());
        try (Snapshot now = owner.tree().snapshot()) {
            sound = now.past().root();
        }
    }

    @AfterAll
    static void close() {
        owner.close();
    }

    private static GraphObject object(Ref ref) {
        return owner.own().read(ref.id()).orElseThrow();
    }

    private static Vault vault() {
        return new Vault(owner.own(), ObjectSource.NONE);
    }

    private static Sealer sealer() {
        return new Sealer(owner.parts(), vault(), header.root(), header.revision() + 1);
    }

    private static BodyWriter body() {
        return new BodyWriter(sealer(), header.root());
    }

    private static Entry entry(String path) {
        return sound.find(vault(), TreePath.parse(path)).orElseThrow();
    }

    private static Content content() {
        return requireNonNull(entry(FILE.toString()).load(vault()).current().content());
    }

    private static void use(Root state) throws IOException {
        Snapshot now = new Snapshot(vault(), state, null);
        browse(now, now, TreePath.ROOT, now.top());
        for (Instant time : now.pointsInTime().stream().limit(3).toList()) {
            Snapshot then = now.at(time);
            browse(now, then, TreePath.ROOT, then.top());
        }
        sealer().root(state, header.lineage(), SealingKey.PUBLIC);
    }

    private static void browse(Snapshot now, Snapshot view, TreePath path, Item item) throws IOException {
        assertThat(item.etag() + item.modified() + item.created() + item.lastSeen())
                .isNotEmpty();
        view.properties(item);
        if (view.equals(now)) {
            now.history(path).forEach(revision -> now.recall(path, revision.time()));
        }
        if (!item.isFolder()) {
            try (InputStream in = view.open(item, 1)) {
                in.transferTo(OutputStream.nullOutputStream());
            }
            return;
        }
        List<Item> children = new ArrayList<>(view.listDeleted(item, "").toList());
        view.list(item).forEach(children::add);
        for (Item child : children) {
            browse(now, view, path.child(child.name()), child);
        }
    }

    private static void fuzz(String name, BodyWriter sample, BiFunction<Vault, BodyReader, Root> read) {
        new Fuzzer(name, sample.toBytes()).run(bytes -> use(read.apply(vault(), new BodyReader(sample.refs(), bytes))));
    }

    /** The sound tree, with another resource at a path. */
    private static Root with(Vault vault, TreePath path, Resource resource) {
        Editor editor = new Editor(vault, sound, sound.time());
        editor.tidy(sound.trail(vault, path).orElseThrow(), before -> resource);
        return editor.root();
    }

    private static void fuzzResource(String name, TreePath path, Resource sample) {
        Header its = Header.of(object(sealer().resource(sample).ref()));
        BodyWriter body = body();
        sample.write(body);
        fuzz(name, body, (vault, in) -> with(vault, path, Resource.read(its, in)));
    }

    @Test
    void roots() {
        BodyWriter body = body();
        sound.write(body);
        fuzz("roots", body, (vault, in) -> Root.read(in));
    }

    @Test
    void folders() {
        fuzzResource("folders", FILE.parent(), entry("/folder").load(vault()));
    }

    @Test
    void files() {
        fuzzResource("files", FILE, entry(FILE.toString()).load(vault()));
    }

    @Test
    void tablesWithPages() {
        Vault vault = vault();
        Resource file = entry(FILE.toString()).load(vault);
        Table<Version> versions = file.earlier();
        for (int early = 1; early <= 70; early++) {
            versions = versions.put(vault, Version.of(early, Metadata.NONE, content()));
        }
        fuzzResource(
                "tables with pages",
                FILE,
                new Resource(file.id(), file.created(), Map.of(), file.current(), versions, null));
    }

    @Test
    void pagesOfPieces() {
        Resource file = entry(FILE.toString()).load(vault());
        Content content = content();
        Piece piece = content.top().pieces().get(0);
        PieceList twice = new PieceList(List.of(piece, piece), content.top().keys());
        RootList keys = RootList.fresh(new Random(1));
        BodyWriter body = body();
        twice.write(body);
        fuzz("pages of pieces", body, (vault, in) -> {
            Ref page = sealer().page(file.id(), keys.derive(0), PieceList.read(in)::write);
            PieceList top = new PieceList(List.of(new Piece(page, twice.size(), false, piece.fingerprint(), 0)), keys);
            Version version = Version.of(file.current().time(), MARKED, new Content(content.seed(), 1, top));
            return with(vault, FILE, file.replacingVersion(version));
        });
    }

    /** One of each kind that names no header, and each of them applies to the sound tree. */
    private static List<Change> changes() {
        TreePath fresh = TreePath.parse("/folder/new");
        ResourceId id = ResourceId.random(new Random(2));
        Entry file = entry(FILE.toString());
        Resource stored = file.load(vault());
        List<Entry.Key> route = List.of(entry("/folder").key(), file.key());
        Change.Expire version = new Change.Expire(route, List.of(stored.created()), List.of());
        Change.Expire name = new Change.Expire(route.subList(0, 1), List.of(), List.of(file.key()));
        Fold fold = Fold.plan(vault(), sound, TreePath.parse("/saved")).orElseThrow();
        return List.of(
                new Change.Put(fresh, id, true, 0, MARKED, content()),
                new Change.Put(FILE, file.id(), false, stored.current().written(), MARKED, content()),
                new Change.MakeFolder(fresh, id, MARKED),
                new Change.Delete(FILE.parent()),
                new Change.Move(FILE, fresh, false),
                new Change.Amend(FILE, AMENDMENT),
                new Change.Note("name", "Alice"),
                new Change.Absorb(
                        fold.path(),
                        fold.newcomer().id(),
                        fold.newcomer().summary().changed(),
                        fold.original().entry().id(),
                        content()),
                version,
                new Change.Retime(List.of(stored.created()), List.of(stored.created() + 1), stored.created()),
                new Change.DropPages(
                        false,
                        route,
                        List.of(content().top().pieces().get(0).ref().id())),
                new Change.DropTop(),
                new Change.Erase(
                        List.of(version, name),
                        List.of(Place.of(file, entry("/folder").id()))));
    }

    private static Intent next(Change change) {
        return new Intent(sound.time() + 1, change);
    }

    private static void fuzzChanges(String name, List<Change> changes) {
        List<Ref> refs = new ArrayList<>();
        byte[][] samples = changes.stream()
                .map(change -> {
                    BodyWriter body = body();
                    body.varint(sound.time() + 1);
                    change.write(body);
                    refs.addAll(body.refs());
                    return body.toBytes();
                })
                .toArray(byte[][]::new);
        new Fuzzer(name, samples).run(bytes -> {
            Encoder intent = new Encoder();
            Ref.writeAll(refs, intent);
            use(Intent.read(new Decoder(intent.bytes(bytes).toBytes())).applyTo(sound, vault()));
        });
    }

    @Test
    void intents() {
        fuzzChanges("intents", changes());
        fuzzChanges("grafts", List.of(new Change.Graft(TreePath.parse("/copy"), false, entry("/folder"))));
    }

    private static BodyReader reread(Consumer<BodyWriter> write) {
        BodyWriter body = body();
        write.accept(body);
        return new BodyReader(body.refs(), body.toBytes());
    }

    @Test
    void whatOnceBrokeTheReadersIsRefused() {
        Entry file = entry(FILE.toString());
        Resource stored = file.load(vault());
        Entry asFolder = new Entry("a", file.id(), 1, 2, entry("/folder").summary(), file.link(), Entry.UNPINNED);
        Change graft = new Change.Graft(FILE, true, file.movedAwayAt(1));
        Change expire = new Change.Expire(List.of(entry("/folder").key(), file.key()), List.of(), List.of(file.key()));
        List<ThrowingCallable> uses = List.of(
                () -> Metadata.read(reread(
                        out -> out.bool(true).i64(Long.MAX_VALUE).varint(0).varint(0))),
                () -> Tally.read(reread(new Tally(1, Long.MAX_VALUE)::write)),
                () -> Version.OF_FILE.read().apply(reread(Version.of(1, MARKED, null)::write)),
                () -> Change.read(reread(graft::write)),
                () -> next(expire).applyTo(sound, vault()),
                () -> asFolder.load(vault()));

        assertThat(uses).allSatisfy(use -> assertThatThrownBy(use).isInstanceOf(Failure.class));
        assertThat(sound.resolve(vault(), file.movedAwayAt(2)))
                .map(Resource::id)
                .contains(stored.id());
        assertThat(sound.resolve(vault(), asFolder.movedAwayAt(2))).isEmpty();
        assertThat(Tally.NOTHING.minus(new Tally(1, 1))).isEqualTo(Tally.NOTHING);
    }

    @Test
    void intentLogs() throws IOException {
        Path logs = folder.resolve("intents");
        Path file = logs.resolve("1.log");
        IntentLog.Position start = new IntentLog.Position(1, SealingKey.random(new Random(3)));
        List<byte[]> intents = changes().stream()
                .limit(3)
                .map(change -> next(change).encode(body()))
                .toList();
        GraphObject block = object(content().top().pieces().get(0).ref());
        try (IntentLog log = new IntentLog(new LocalDisk(), logs, new Random(4), start)) {
            log.append(List.of(block), intents);
            log.append(List.of(), intents.subList(0, 1));
        }
        byte[] written = Files.readAllBytes(file);
        Fuzzer.Parser<byte[]> replay = bytes -> {
            Files.write(file, bytes);
            try (IntentLog log = new IntentLog(new LocalDisk(), logs, new Random(4), start)) {
                log.replay(owner.own()::addAgain, intent -> intent.applyTo(sound, vault()));
            }
        };
        new Fuzzer("intent logs", written).run(replay);

        ByteBuffer head = ByteBuffer.wrap(written);
        int magic = head.getInt();
        int size = head.getInt();
        long salt = head.getLong();
        SealingKey key = start.key().derive("intent record", salt);
        new Fuzzer("batches of intents", key.open(written, head.position(), size)).run(bytes -> {
            byte[] record = key.seal(new byte[head.position()], bytes, 0, bytes.length);
            ByteBuffer.wrap(record)
                    .putInt(magic)
                    .putInt(record.length - head.position())
                    .putLong(salt);
            replay.parse(record);
        });
    }
}

package angel.graph.listing;

import static org.assertj.core.api.Assertions.assertThat;

import angel.base.Fuzzer;
import angel.graph.clone.GraphObject;
import angel.graph.share.Brand;
import angel.graph.share.Edition;
import angel.graph.tree.Block;
import angel.graph.tree.Guest;
import angel.keys.ObjectId;
import angel.keys.secret.SealingKey;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.UncheckedIOException;
import java.time.Instant;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.function.BiConsumer;
import java.util.function.Function;
import org.junit.jupiter.api.Test;

/** Pages that are damaged before they are sealed, as only the owner of a shared folder could make them. */
class ListingFuzzTest {
    private final Map<ObjectId, GraphObject> objects = new HashMap<>();
    private final ShareKeys.Reader key = ShareKeys.PUBLIC.forReader();
    private final Block block = keep(Page.publicBlock(new byte[10]));

    private Block keep(Page.Sealed sealed) {
        objects.put(sealed.object().id(), sealed.object());
        return sealed.part();
    }

    private Block page(long size, Line... lines) {
        return keep(Page.seal(List.of(lines), Line::write, size, SealingKey.PUBLIC, Brand.PUBLIC_FOLDER));
    }

    private Block parts() {
        return keep(Page.seal(
                List.of(block, block), (part, out) -> out.part(part), 20, SealingKey.PUBLIC, Brand.PUBLIC_FILE));
    }

    private static Line line(Line.Kind kind, String name, long files, Block part) {
        return new Line(kind, name, files, Instant.EPOCH, 1, part);
    }

    @Test
    void pagesOfFolders() {
        Block folder = page(
                40,
                line(Line.Kind.FILE, "a", 1, null),
                line(Line.Kind.PROGRAM, "b", 1, parts()),
                line(Line.Kind.FOLDER, "c", 1, page(10, line(Line.Kind.FILE, "é", 1, block))),
                line(Line.Kind.RANGE, "d", 1, page(10, line(Line.Kind.FILE, "d", 1, block))));
        fuzz("folder pages", folder, page -> line(Line.Kind.FOLDER, "", 4, page));
    }

    @Test
    void pagesOfFiles() {
        fuzz(
                "file pages",
                parts(),
                page -> line(Line.Kind.FOLDER, "", 1, page(20, line(Line.Kind.FILE, "a", 1, page))));
    }

    private void fuzz(String name, Block sample, Function<Block, Line> sharing) {
        GraphObject sound = objects.get(sample.ref().id());
        GraphObject.Layout layout = sound.layout();
        byte[] refs = Arrays.copyOf(sound.bytes(), layout.sealedOffset());
        byte[] body = sample.key().open(sound.bytes(), layout.sealedOffset(), layout.sealedLength());
        Set<ObjectId> before = Set.copyOf(objects.keySet());
        BiConsumer<byte[], byte[]> read = (clear, plain) -> {
            objects.keySet().retainAll(before);
            SealingKey sealing = SealingKey.PUBLIC.forMessage(plain);
            GraphObject object = new GraphObject(sealing.seal(clear, plain, 0, plain.length), sound.tokenHash());
            objects.put(object.id(), object);
            read(sharing.apply(new Block(object.ref(), sample.size(), false, sealing)));
        };
        new Fuzzer(name, body).run(bytes -> read.accept(refs, bytes));
        new Fuzzer("refs of " + name, refs).sparing(2).run(bytes -> read.accept(bytes, body));
    }

    private void read(Line shared) {
        Block top = page(shared.size(), shared);
        Listing listing = new Listing(
                new Edition.Contents(top.ref(), 0, 0, key.lock(top)),
                key,
                (refs, sink) -> refs.stream()
                        .map(ref -> objects.get(ref.id()))
                        .filter(Objects::nonNull)
                        .forEach(sink));
        Inspection.pass(listing);
        readAll(listing.folder());
    }

    private static void readAll(Guest guest) {
        if (guest.isFolder()) {
            guest.list("").forEachRemaining(ListingFuzzTest::readAll);
            return;
        }
        try (InputStream content = guest.open(0)) {
            assertThat(content.transferTo(OutputStream.nullOutputStream())).isEqualTo(guest.size());
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}

package angel.graph.listing;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import angel.base.Malformed;
import angel.graph.clone.GraphObject;
import angel.graph.clone.Ref;
import angel.graph.share.Brand;
import angel.graph.share.Descent;
import angel.graph.share.Edition;
import angel.graph.tree.Block;
import angel.graph.tree.Guest;
import angel.keys.ObjectId;
import angel.keys.secret.SealingKey;
import java.time.Instant;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

/** Listings that no honest owner writes. */
class HostileListingTest {
    private final Map<ObjectId, GraphObject> objects = new HashMap<>();
    private final ShareKeys.Reader key = ShareKeys.PUBLIC.forReader();

    private Block keep(Page.Sealed sealed) {
        objects.put(sealed.object().id(), sealed.object());
        return sealed.part();
    }

    private Line file(String name) {
        return file(name, keep(Page.publicBlock(new byte[10])));
    }

    private static Line file(String name, Block content) {
        return new Line(Line.Kind.FILE, name, 1, Instant.EPOCH, 1, content);
    }

    private Line folder(String name, Line... lines) {
        long size = Arrays.stream(lines).mapToLong(Line::size).sum();
        Block page = keep(Page.seal(List.of(lines), Line::write, size, SealingKey.PUBLIC, Brand.PUBLIC_FOLDER));
        return new Line(
                Line.Kind.FOLDER,
                name,
                Arrays.stream(lines).mapToLong(Line::files).sum(),
                Instant.EPOCH,
                1,
                page);
    }

    private static Block sized(Block part, long size) {
        return new Block(part.ref(), size, part.isCompressed(), part.key());
    }

    private Listing listing(Line shared) {
        Block top = folder("", shared).part();
        return new Listing(
                new Edition.Contents(top.ref(), 0, 0, key.lock(top)),
                key,
                (refs, sink) -> refs.forEach(ref -> sink.accept(objects.get(ref.id()))));
    }

    private void assertRefused(Line shared, String reason) {
        assertThatThrownBy(() -> Inspection.pass(listing(shared)))
                .isInstanceOf(Malformed.class)
                .hasMessageContaining(reason);
    }

    @Test
    void anHonestOnePasses() {
        assertThat(Inspection.pass(listing(folder("", file("..."), file("a\\b"), folder("c", file("d"))))))
                .isEqualTo(30);
    }

    @Test
    void namesThatLeadOutOfAFolderOrStandTwiceAreRefused() {
        for (String name : List.of("..", ".", "", "../x", "/etc/passwd", "a\0b", "x".repeat(1025))) {
            assertRefused(folder("", folder("sound", file(name))), "name that no file may have");
        }
        assertRefused(folder("", file("a"), folder("a", file("b"))), "twice");
        assertRefused(folder("", file("e\u0301"), file("é")), "twice");
        assertRefused(folder("", file("b"), file("a")), "out of order");
    }

    @Test
    void sizesThatDoNotAddUpAreRefused() {
        Block block = file("a").part();
        Line honest = folder("", file("a"));
        Block parts = keep(Page.seal(
                List.of(block, block), (part, out) -> out.part(part), 20, SealingKey.PUBLIC, Brand.PUBLIC_FILE));

        assertRefused(folder("", file("a", sized(block, 1L << 40))), "impossible size");
        assertRefused(folder("", file("a", sized(parts, 1))), "not of the size");
        assertRefused(new Line(Line.Kind.FOLDER, "", 1, Instant.EPOCH, 1, sized(honest.part(), 1)), "not of the size");
        assertRefused(new Line(Line.Kind.FOLDER, "", 0, Instant.EPOCH, 1, honest.part()), "not of the size");
    }

    @Test
    void aBlockThatIsLongerThanItsFileSaysIsNotServed() {
        Guest file = listing(folder("", file("a", sized(file("a").part(), 5))))
                .folder()
                .list("")
                .next();

        assertThatThrownBy(() -> file.open(0).readAllBytes()).isInstanceOf(Malformed.class);
    }

    @Test
    void endlessNestingIsRefused() {
        Line deep = file("a");
        for (int depth = 0; depth < 5000; depth++) {
            deep = folder("a", deep);
        }
        assertRefused(deep, "nested too deeply");
    }

    @Test
    void aFewPagesThatNameEachOtherOverAndOverDoNotStandForBillionsOfFiles() {
        Line level = file("a");
        for (int depth = 0; depth < 8; depth++) {
            Line below = level;
            level = folder(
                    "",
                    IntStream.range(100, 200)
                            .mapToObj(at ->
                                    new Line(below.kind(), "n" + at, below.files(), Instant.EPOCH, 1, below.part()))
                            .toArray(Line[]::new));
        }
        Ref top = level.part().ref();
        Function<ObjectId, Optional<GraphObject>> pages = id -> Optional.of(objects.get(id));

        assertThatThrownBy(() -> new Descent(top, 1 << 20, 1 << 20).forEach(pages, step -> {}))
                .hasMessageContaining("larger than its owner says");
        assertThatThrownBy(() -> new Descent(top, Long.MAX_VALUE, Long.MAX_VALUE).forEach(pages, step -> {}))
                .hasMessageContaining("more than 4");
    }

    @Test
    void datesAreBroughtWithinWhatClientsCanTake() {
        Line far = new Line(Line.Kind.FILE, "a", 1, Instant.MAX, 1, null);

        assertThat(listing(folder("", far)).folder().list("").next().metadata().modified())
                .isEqualTo("9999-12-30T00:00:00Z");
    }
}

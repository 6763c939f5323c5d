package angel.graph.tree;

import angel.graph.clone.ObjectKind;
import angel.graph.clone.Ref;
import angel.keys.ResourceId;
import angel.keys.secret.RootList;
import java.io.IOException;
import java.io.InputStream;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Deque;
import java.util.List;
import java.util.Optional;
import java.util.random.RandomGenerator;
import org.jspecify.annotations.Nullable;

/**
 * Stores one version: cuts, compresses and seals the blocks, and lists them in pages. Pages too are cut where their
 * content says to, so that versions share every page in which nothing changed.
 */
final class ContentWriter {
    /** The most pieces that a version lists without a page, and the fewest in any page but a level's last. */
    private static final int FEW_PIECES = 16;

    private final Sealer sealer;
    private final ResourceId resource;
    private final Chunker.Seed seed;
    private final Donor donor;
    private final RootList encryptingRoot;
    private final List<List<KeyedPiece>> levels = new ArrayList<>(List.of(new ArrayList<>()));
    /** In the order of the file. */
    private final Deque<Helpers.Job<KeyedPiece>> underWay = new ArrayDeque<>();

    private long nextLeaf;

    ContentWriter(Sealer sealer, Vault vault, ResourceId resource, @Nullable Content previous, RandomGenerator random) {
        this.sealer = sealer;
        this.resource = resource;
        this.seed = previous == null ? Chunker.Seed.random(random) : previous.seed();
        this.nextLeaf = previous == null ? 0 : previous.nextLeaf();
        this.donor = new Donor(vault, previous);
        this.encryptingRoot = RootList.fresh(random);
    }

    Content write(InputStream in) throws IOException {
        try (Chunker chunker = new Chunker(in, seed)) {
            for (int length = chunker.next(); length > 0; length = chunker.next()) {
                underWay.add(block(chunker.buffer(), length, !chunker.isAtEnd()));
                listAllBut(Helpers.PER_STREAM - 1);
            }
            listAllBut(0);
        } finally {
            // Nothing may be stored once the caller has given up its hold.
            underWay.forEach(Helpers.Job::abandon);
        }
        int level = 0;
        for (; level < levels.size() - 1 || levels.get(level).size() > FEW_PIECES; level++) {
            flush(level);
        }
        return new Content(seed, nextLeaf, PieceList.of(levels.get(level)));
    }

    private void listAllBut(int count) {
        while (underWay.size() > count) {
            add(0, underWay.remove().await());
        }
    }

    private Helpers.Job<KeyedPiece> block(byte[] chunk, int length, boolean moreFollows) {
        Fingerprint fingerprint = Fingerprint.ofData(chunk, 0, length);
        Optional<KeyedPiece> known = donor.find(ObjectKind.DATA, fingerprint);
        if (known.isPresent()) {
            return Helpers.done(known.get());
        }
        long leaf = nextLeaf++;
        Optional<Helpers.Job<KeyedPiece>> helped = !moreFollows
                ? Optional.empty()
                : Helpers.offer(() -> {
                    byte[] copy = Arrays.copyOf(chunk, length);
                    return () -> seal(copy, length, fingerprint, leaf);
                });
        return helped.orElseGet(() -> Helpers.done(seal(chunk, length, fingerprint, leaf)));
    }

    private KeyedPiece seal(byte[] chunk, int length, Fingerprint fingerprint, long leaf) {
        return Compressor.compress(chunk, length, (bytes, stored, compressed) -> {
            Ref ref = sealer.data(resource, encryptingRoot.derive(leaf), bytes, 0, stored);
            return new KeyedPiece(new Piece(ref, length, compressed, fingerprint, leaf), encryptingRoot);
        });
    }

    private void add(int level, KeyedPiece keyed) {
        if (level == levels.size()) {
            levels.add(new ArrayList<>());
        }
        List<KeyedPiece> open = levels.get(level);
        open.add(keyed);
        boolean endsPage = (keyed.piece().ref().id().bytes()[0] & 63) == 0;
        if (open.size() == PieceList.MAX_PIECES || (endsPage && open.size() > FEW_PIECES)) {
            flush(level);
        }
    }

    private void flush(int level) {
        if (levels.get(level).isEmpty()) {
            return;
        }
        PieceList list = PieceList.of(levels.get(level));
        levels.get(level).clear();
        Fingerprint fingerprint = Fingerprint.ofPage(list.pieces());
        add(level + 1, donor.find(ObjectKind.PAGE, fingerprint).orElseGet(() -> {
            long leaf = nextLeaf++;
            Ref ref = sealer.page(resource, encryptingRoot.derive(leaf), list::write);
            return new KeyedPiece(new Piece(ref, list.size(), false, fingerprint, leaf), encryptingRoot);
        }));
    }
}

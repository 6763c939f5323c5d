package angel.graph.tree;

import angel.base.Failure;
import angel.graph.clone.ObjectKind;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/**
 * The pieces that a new version can take over from the one before. It looks through a window that slides along the
 * old version, 4,096 pieces either way, so that its memory does not depend on the file's size.
 */
final class Donor {
    private static final int REACH = 4096;

    private record Key(ObjectKind kind, Fingerprint fingerprint) {}

    private record Offer(KeyedPiece keyed, long ordinal) {}

    private final Vault vault;
    private final Map<Key, Offer> window = new LinkedHashMap<>();
    private @Nullable PieceCursor cursor;
    private long loaded;
    private long expected;

    Donor(Vault vault, @Nullable Content previous) {
        this.vault = vault;
        this.cursor = previous == null ? null : new PieceCursor(vault, previous);
    }

    /** A piece with this fingerprint, if it is intact here: a write must not be acknowledged on a rotten block. */
    Optional<KeyedPiece> find(ObjectKind kind, Fingerprint fingerprint) {
        slide();
        Offer offer = window.get(new Key(kind, fingerprint));
        expected = (offer != null && kind == ObjectKind.DATA ? offer.ordinal : expected) + 1;
        return Optional.ofNullable(offer)
                .map(Offer::keyed)
                .filter(keyed -> vault.holds(keyed.piece().ref()));
    }

    private void slide() {
        while (cursor != null && loaded < expected + REACH) {
            KeyedPiece keyed = nextOrNull(cursor);
            if (keyed == null) {
                cursor = null;
                return;
            }
            Key key = new Key(keyed.piece().ref().kind(), keyed.piece().fingerprint());
            window.put(key, new Offer(keyed, loaded++));
            if (window.size() > 2 * REACH) {
                window.remove(window.keySet().iterator().next());
            }
        }
    }

    private static @Nullable KeyedPiece nextOrNull(PieceCursor cursor) {
        try {
            return cursor.next(0);
        } catch (Failure e) {
            // Damage in the old version must not keep the new one from being written.
            return null;
        }
    }
}

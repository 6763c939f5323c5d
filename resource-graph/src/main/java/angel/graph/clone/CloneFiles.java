package angel.graph.clone;

import angel.keys.OwnerId;
import java.nio.file.Path;

/** Where the parts of one owner's clone lie in a home, or in an export, which is laid out like one. */
record CloneFiles(Path home, OwnerId owner) {
    Path packs() {
        return in("store/packs");
    }

    Path orders() {
        return in("store/orders");
    }

    Path heads() {
        return in("keys/escrow");
    }

    Path shares() {
        return in("keys/shares");
    }

    Path hold() {
        return in("keys/hold");
    }

    private Path in(String folder) {
        return home.resolve(folder).resolve(owner.hex());
    }
}

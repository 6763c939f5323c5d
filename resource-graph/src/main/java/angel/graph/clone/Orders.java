package angel.graph.clone;

import angel.base.Decoder;
import angel.base.Disk;
import angel.base.DiskFile;
import angel.base.Encoder;
import angel.base.Failure;
import angel.base.Malformed;
import angel.keys.ErasureId;
import angel.keys.Sha256;
import java.nio.file.Path;
import java.time.Instant;
import java.util.Arrays;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The orders that a clone keeps, one file each, apart from the index so that tombstones survive its loss. Thread-safe. */
final class Orders {
    private static final Logger LOG = LoggerFactory.getLogger(Orders.class);
    private static final int VERSION = 1;
    /** The version, the stage, two times and a checksum. They are overwritten in place, which works on a full disk. */
    private static final int STATE_BYTES = 1 + 1 + 2 * Long.BYTES + Sha256.BYTES;

    /** How far an order has got here. The position is what is stored. */
    enum Stage {
        /** In the owner's own clone, until the tree has let go of the targets. */
        UNREAD,
        /** Until a hold has run out. */
        WAITING,
        /** Its tombstones are in force. */
        APPLIED,
        /** Its targets are zeroed, and the envelopes and shares from before it destroyed. */
        SETTLED;

        boolean isInForce() {
            return this == APPLIED || this == SETTLED;
        }
    }

    private static final List<Stage> CODES = List.of(Stage.values());

    /** An order, when it arrived by this node's clock, and since when it is at its stage. */
    record Filed(Order order, Instant arrived, Stage stage, Instant since) {}

    private final Disk disk;
    private final Path folder;
    private final Map<ErasureId, Filed> filed = new LinkedHashMap<>();
    private volatile List<Filed> all = List.of();

    Orders(Disk disk, Path folder, Instant now) {
        this.disk = disk;
        this.folder = folder;
        for (Path file : disk.listFinished(folder)) {
            try {
                Filed one = read(file, now);
                filed.put(one.order.id(), one);
            } catch (Malformed e) {
                LOG.warn("A damaged order is dropped. It comes back if there is a copy here or at another holder.");
                disk.delete(file);
            }
        }
        all = List.copyOf(filed.values());
    }

    private Filed read(Path file, Instant now) {
        byte[] start = new byte[STATE_BYTES + Order.MAX_BYTES];
        try (DiskFile opened = disk.openToRead(file)) {
            opened.read(0, start, 0, start.length);
        }
        Decoder in = new Decoder(start);
        byte[] state = in.raw(STATE_BYTES - Sha256.BYTES);
        boolean isSound = Arrays.equals(in.raw(Sha256.BYTES), Sha256.of(state));
        Order order = Order.parse(in.bytes());
        if (!file.equals(path(order.id()))) {
            throw new Malformed("An order is in another order's file.");
        }
        if (!isSound) {
            // Beginning again can only delay it.
            return new Filed(order, now, Stage.UNREAD, now);
        }
        Decoder fields = new Decoder(state);
        if (fields.u8() != VERSION) {
            throw new Failure("%s was written by a newer Angel: update Angel.".formatted(file));
        }
        Stage stage = CODES.get(fields.count(CODES.size() - 1));
        return new Filed(order, Instant.ofEpochMilli(fields.i64()), stage, Instant.ofEpochMilli(fields.i64()));
    }

    /** It never waits. */
    List<Filed> all() {
        return all;
    }

    synchronized Optional<Filed> find(ErasureId id) {
        return Optional.ofNullable(filed.get(id));
    }

    /** Empty for one that this much memory cannot take. Drops an order whose targets have rotted, so that it is fetched again. */
    synchronized Optional<Targets> targets(ErasureId id) {
        return find(id).filter(one -> one.order.subject().size() <= Targets.BUDGET_BYTES)
                .flatMap(one -> {
                    try {
                        Decoder in = new Decoder(disk.exists(path(id)) ? disk.readAll(path(id)) : new byte[0]);
                        in.raw(STATE_BYTES);
                        in.bytes();
                        return Optional.of(Targets.of(one.order, in.raw(in.remaining())));
                    } catch (Malformed e) {
                        LOG.warn(
                                "The tokens of an order are damaged. They come back if there is a copy here or at another holder.");
                        remove(id);
                        return Optional.empty();
                    }
                });
    }

    /** Replaces any with the same id. */
    synchronized void put(Filed one, Targets targets) {
        disk.createFolders(folder);
        disk.replace(
                path(one.order.id()),
                new Encoder()
                        .raw(state(one))
                        .bytes(one.order.toBytes())
                        .raw(targets.bytes())
                        .toBytes());
        remember(one);
    }

    synchronized void advance(Filed one, Stage stage, Instant now) {
        Filed next = new Filed(one.order, one.arrived, stage, now);
        try (DiskFile opened = disk.open(path(one.order.id()))) {
            opened.write(0, state(next));
            opened.sync();
        }
        remember(next);
    }

    synchronized void remove(ErasureId id) {
        disk.delete(path(id));
        filed.remove(id);
        all = List.copyOf(filed.values());
    }

    private void remember(Filed one) {
        filed.put(one.order.id(), one);
        all = List.copyOf(filed.values());
    }

    private static byte[] state(Filed one) {
        Encoder out = new Encoder()
                .u8(VERSION)
                .u8(CODES.indexOf(one.stage))
                .i64(one.arrived.toEpochMilli())
                .i64(one.since.toEpochMilli());
        return out.raw(Sha256.of(out.toBytes())).toBytes();
    }

    private Path path(ErasureId id) {
        return folder.resolve(id.hex());
    }
}

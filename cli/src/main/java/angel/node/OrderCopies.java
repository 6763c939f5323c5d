package angel.node;

import angel.base.Disk;
import angel.base.DiskFull;
import angel.base.Malformed;
import angel.graph.clone.Obliterator;
import angel.graph.clone.Order;
import angel.graph.clone.Refusal;
import angel.graph.clone.Targets;
import angel.keys.ErasureId;
import angel.maintainer.Receipts;
import java.nio.file.Path;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;

/**
 * Keeps a second copy of the targets of each erasure that is not final, and puts a damaged order back from it. Until a host
 * has the order nobody else can supply the targets, and the tree no longer knows them. Thread-safe.
 */
final class OrderCopies {
    private final Disk disk;
    private final Path folder;
    private final Obliterator own;
    private final Receipts receipts;

    /** The copies that were written or verified in this run. */
    private final Set<ErasureId> sound = new HashSet<>();

    OrderCopies(Home home, Obliterator own, Receipts receipts) {
        this.disk = home.disk();
        this.folder = home.path().resolve("store/order-copies");
        this.own = own;
        this.receipts = receipts;
    }

    /** An order comes back as one that the tree has yet to read, like an order from a host. */
    synchronized void restoreMissing() {
        try {
            missing().forEach(order -> read(order).ifPresent(targets -> own.draft(order, targets)));
        } catch (DiskFull | Refusal e) {
            // Other erasures must go on, and the next call tries again.
        }
    }

    /** The orders that hosts have yet to answer, and that this machine no longer has. */
    List<Order> missing() {
        return receipts.awaited().stream()
                .filter(order -> own.progress(order.id()).isEmpty())
                .toList();
    }

    /** Writes the copies that are lacking, and deletes those that are no longer needed. */
    synchronized void update() {
        List<Order> awaited = receipts.awaited();
        Set<Path> needed = awaited.stream().map(this::path).collect(Collectors.toSet());
        // The record of an order that is here may have been lost, and is then made anew.
        own.all().stream()
                .filter(order -> receipts.isAwaited(order.id()))
                .map(this::path)
                .forEach(needed::add);
        disk.list(folder).stream().filter(file -> !needed.contains(file)).forEach(disk::delete);
        sound.retainAll(awaited.stream().map(Order::id).collect(Collectors.toSet()));
        try {
            awaited.stream().filter(order -> !sound.contains(order.id())).forEach(this::keep);
        } catch (DiskFull e) {
            // The erasure goes on without a copy, and is likely to make room for one.
        }
    }

    private void keep(Order order) {
        if (read(order).isPresent()) {
            sound.add(order.id());
        } else {
            own.targets(order.id()).ifPresent(targets -> {
                disk.createFolders(folder);
                disk.replace(path(order), targets.bytes());
                sound.add(order.id());
            });
        }
    }

    private Optional<Targets> read(Order order) {
        try {
            return disk.exists(path(order)) && order.subject().size() <= Targets.BUDGET_BYTES
                    ? Optional.of(Targets.of(order, disk.readAll(path(order))))
                    : Optional.empty();
        } catch (Malformed e) {
            return Optional.empty();
        }
    }

    private Path path(Order order) {
        return folder.resolve(order.id().hex());
    }
}

package angel.maintainer;

import static java.util.Objects.requireNonNull;

import angel.base.DiskFull;
import angel.base.Malformed;
import angel.graph.clone.Clone;
import angel.graph.clone.Hold;
import angel.graph.clone.Obliterator;
import angel.graph.clone.Order;
import angel.keys.ErasureId;
import angel.keys.OwnerId;
import angel.peer.Inquiry;
import angel.peer.JsonFile;
import angel.peer.Letter;
import angel.peer.Receipt;
import java.nio.file.Path;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Base64;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The owner's records of erasures: which hosts each waits for, and the receipts of the others. Thread-safe. */
public final class Receipts {
    private static final Logger LOG = LoggerFactory.getLogger(Receipts.class);

    /** A record, with its order verified once. */
    public record Known(Order order, Erasure record) {
        public boolean isFinal() {
            return record.finalSince() > 0;
        }
    }

    private final Parts parts;
    private final Standings standings;
    private final Path folder;
    private final Map<ErasureId, Known> records = new HashMap<>();
    private final Set<ErasureId> unsaved = new HashSet<>();
    private volatile @Nullable Order stray;

    Receipts(Parts parts, Standings standings) {
        this.parts = parts;
        this.standings = standings;
        this.folder = parts.home().resolve("store/erasures");
        for (Path path : parts.disk().listFinished(folder)) {
            try {
                file(path)
                        .read()
                        .map(record -> new Known(record.parsedOrder(), record))
                        .filter(known -> path.equals(path(known.order.id())))
                        .ifPresent(known -> records.put(known.order.id(), known));
            } catch (Malformed | IllegalArgumentException e) {
                LOG.warn("The record of an erasure is damaged. Hosts are asked for their receipts again.");
            }
        }
    }

    /** Oldest first. */
    public synchronized List<Known> all() {
        review();
        return records.values().stream()
                .sorted(Comparator.comparing(
                                (Known known) -> known.order.subject().issued())
                        .thenComparing(known -> known.order.id().hex()))
                .toList();
    }

    /** Whether an erasure is not final, and something other than a removed host is in the way. */
    public synchronized boolean isAwaited(ErasureId id) {
        Known known = records.get(id);
        return known == null
                || !isDoneAtHome(known.order)
                || known.record.waitingFor().stream()
                        .anyMatch(host -> parts.friends()
                                .find(OwnerId.parse(host.owner()))
                                .isPresent());
    }

    /** This machine's orders that are {@link #isAwaited}, as recorded. */
    public synchronized List<Order> awaited() {
        return records.values().stream()
                .filter(known -> !known.isFinal()
                        && known.order.generation().equals(parts.generation())
                        && isAwaited(known.order.id()))
                .map(Known::order)
                .sorted(Comparator.comparing(order -> order.subject().issued()))
                .toList();
    }

    /** Brings the records up to date, and asks the hosts whose receipts are missing. */
    synchronized void review() {
        Obliterator own = parts.own().obliterator();
        for (Order order : own.applied()) {
            Known known = records.get(order.id());
            // A receipt is for the revision that the order names.
            if ((known == null
                            || known.order.effect().revision() != order.effect().revision())
                    && order.generation().equals(parts.generation())) {
                put(order, new Erasure(Base64.getEncoder().encodeToString(order.toBytes()), List.of(), 0));
            }
        }
        Map<String, List<ErasureId>> asked = new HashMap<>();
        for (Known known :
                records.values().stream().filter(each -> !each.isFinal()).toList()) {
            Erasure record = withAllHolders(known);
            if (record.waitingFor().isEmpty() && isDoneAtHome(known.order)) {
                record = new Erasure(
                        record.order(), record.holders(), parts.now().getEpochSecond());
            }
            put(known.order, record);
            record.waitingFor()
                    .forEach(host -> asked.computeIfAbsent(host.owner(), owner -> new ArrayList<>())
                            .add(known.order.id()));
        }
        parts.friends()
                .all()
                .forEach(friend ->
                        ask(friend.owner(), asked.getOrDefault(friend.owner().hex(), List.of())));
        save();
    }

    /** A host that joins meanwhile counts too, since a stale one may have passed it an older revision. */
    private Erasure withAllHolders(Known known) {
        Stream<Erasure.Holder> present = parts.friends().all().stream()
                .filter(standings::mayHoldSomething)
                .map(friend -> new Erasure.Holder(friend.owner().hex(), friend.name(), null, 0));
        Stream<Erasure.Holder> former = parts.friends().formerHosts().stream()
                .filter(host -> host.until() >= known.order.subject().born().getEpochSecond())
                .map(host -> new Erasure.Holder(host.owner(), host.name(), null, 0));
        Erasure record = known.record;
        for (Erasure.Holder host : Stream.concat(present, former).toList()) {
            record = record.with(record.holder(host.owner())
                    .map(line -> new Erasure.Holder(line.owner(), host.name(), line.receipt(), line.due()))
                    .orElse(host));
        }
        return record;
    }

    /** An order is dropped at home only after it has settled there. */
    private boolean isDoneAtHome(Order order) {
        Clone own = parts.own();
        return own.obliterator()
                        .progress(order.id())
                        .map(progress -> progress.settled() != null)
                        .orElse(true)
                && own.newest()
                        .filter(head -> order.destroysSharesOf(head.era()))
                        .isEmpty();
    }

    private void ask(OwnerId host, List<ErasureId> erasures) {
        if (erasures.isEmpty()) {
            parts.post().withdraw(host, Letter.Kind.INQUIRY);
            return;
        }
        List<ErasureId> oldest = erasures.stream()
                .sorted(Comparator.comparing((ErasureId id) ->
                                requireNonNull(records.get(id)).order.subject().issued())
                        .thenComparing(ErasureId::hex))
                .limit(Inquiry.MAX_ERASURES)
                .toList();
        parts.post().write(host, Letter.Kind.INQUIRY, new Inquiry(oldest).toBytes());
    }

    synchronized void take(OwnerId host, Inquiry.Answer answer) {
        review();
        // No hold is longer than this, and a date beyond the calendar could not be shown.
        Instant latest = parts.now().plus(Hold.LONGEST.multipliedBy(2));
        answer.due().forEach((id, time) -> amend(id, host, null, time.isAfter(latest) ? 0 : time.getEpochSecond() + 1));
        for (Receipt receipt : answer.receipts()) {
            Known known = records.get(receipt.erasure());
            if (known != null && receipt.host().equals(host) && receipt.isFor(known.order)) {
                amend(
                        receipt.erasure(),
                        host,
                        Base64.getEncoder().encodeToString(receipt.letter().toBytes()),
                        0);
            }
        }
        review();
    }

    private void amend(ErasureId id, OwnerId host, @Nullable String receipt, long due) {
        Known known = records.get(id);
        if (known != null) {
            known.record
                    .holder(host.hex())
                    .filter(line -> line.receipt() == null)
                    .ifPresent(line -> put(
                            known.order,
                            known.record.with(new Erasure.Holder(line.owner(), line.name(), receipt, due))));
        }
    }

    /** Notes an order that a host has shown and this node does not take. */
    synchronized void passedOver(Order order) {
        if (order.generation().owner().equals(parts.self())
                && order.generation().number() < parts.generation().number()
                && parts.own().obliterator().progress(order.id()).isEmpty()) {
            stray = order;
        }
    }

    /** An order of the machine before, which no host that the recovery reached had. */
    public Optional<Order> strayOrder() {
        return Optional.ofNullable(stray);
    }

    private void put(Order order, Erasure record) {
        Known known = new Known(order, record);
        if (!known.equals(records.put(order.id(), known))) {
            unsaved.add(order.id());
        }
    }

    private void save() {
        try {
            for (ErasureId id : List.copyOf(unsaved)) {
                parts.disk().createFolders(folder);
                file(path(id)).write(requireNonNull(records.get(id)).record);
                unsaved.remove(id);
            }
        } catch (DiskFull e) {
            // The next review tries again, and after a restart hosts are asked again.
        }
    }

    private Path path(ErasureId id) {
        return folder.resolve(id.hex() + ".json");
    }

    private JsonFile<Erasure> file(Path path) {
        return new JsonFile<>(parts.disk(), path, Erasure.class);
    }
}

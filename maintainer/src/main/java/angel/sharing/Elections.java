package angel.sharing;

import static java.util.Objects.requireNonNull;

import angel.election.Bid;
import angel.election.Campaign;
import angel.election.Candidate;
import angel.election.Custody;
import angel.election.Fellows;
import angel.election.Handover;
import angel.election.Protocol;
import angel.election.Sampler;
import angel.election.Search;
import angel.graph.share.ShareId;
import angel.keys.ObjectId;
import angel.keys.OwnerId;
import angel.peer.Tidings;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.BiConsumer;
import java.util.function.BooleanSupplier;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Has this mirror stand in the elections of its files, leave those that it loses, and watch over the keepers of those. */
final class Elections {
    private static final Duration FIRST_PAUSE = Duration.ofSeconds(4);

    /** With its jitter, still within what a mediator remembers. */
    private static final Duration LONGEST_PAUSE = Duration.ofHours(4);

    private static final Duration WATCH_EVERY = Duration.ofDays(1);
    private static final Duration WATCH_AGAIN = Duration.ofMinutes(10);

    /** A keeper that does not answer may be asleep. */
    private static final Duration GRACE = Duration.ofDays(1);

    private record Group(Set<ShareId> shares, boolean isThinned) {}

    private final Commons commons;
    private final Grounds grounds;
    private final Keeping keeping;

    /** Files for which this node has stood. So few are left after a first election that a quorum alone is best. */
    private final Set<ObjectId> stoodFor = new HashSet<>();

    private final Map<ObjectId, Instant> shortSince = new HashMap<>();
    private final Backoff pauses = new Backoff(FIRST_PAUSE, LONGEST_PAUSE);
    private Object news = List.of();
    private Instant lastWatch = Instant.EPOCH;

    Elections(Commons commons) {
        this.commons = commons;
        this.grounds = commons.grounds();
        this.keeping = commons.keeping();
    }

    /** With {@code now}, whether it is due or not. */
    synchronized void run(boolean now) {
        Stock stock = keeping.stock();
        Object latest = List.of(
                stock.basis(), commons.polling().neighbours(), grounds.pool().usedBytes(), commons.rules());
        if (!latest.equals(news)) {
            news = latest;
            pauses.hurry(grounds.now());
        }
        if (stock.files().isEmpty() || !(now || pauses.isDue(grounds.now()))) {
            return;
        }
        try {
            stoodFor.retainAll(stock.files().keySet());
            shortSince.keySet().retainAll(commons.ledger().left());
            if (now || grounds.hasPassed(shortSince.isEmpty() ? WATCH_EVERY : WATCH_AGAIN, lastWatch)) {
                lastWatch = grounds.now();
                watch(stock);
            }
            elect(stock);
        } finally {
            // Two that try to leave at the same time may each be the other's missing keeper.
            pauses.waitLonger(grounds.now(), grounds.random().nextDouble(1, 2));
        }
    }

    private void elect(Stock stock) {
        Custody.Copies<ObjectId> copies = keeping.copies(Set.of());
        List<Stock.File> held = stock.files().values().stream()
                .filter(file -> copies.has(file.top().id()))
                .toList();
        if (held.isEmpty()) {
            return;
        }
        Canvass canvass = new Canvass(commons);
        canvass.callFriends();
        Sampler<OwnerId> sampler = new Sampler<>(
                grounds.self(),
                canvass::neighbours,
                new SplittableRandom(grounds.random().nextLong()));
        int size = sampler.estimateSize();
        inBatches(held, file -> !file.isFirm() && !stoodFor.contains(file.top().id()), (group, files) -> {
            Fellows<OwnerId, ObjectId> fellows = canvass.fellows(group.shares, true);
            List<Bid<ObjectId>> bids = files.stream()
                    .map(file ->
                            new Bid<>(file.top().id(), copies.wanted(file.top().id()), file.isFirm()))
                    .toList();
            Protocol protocol = group.isThinned
                    ? Protocol.cheaper(
                            size,
                            bids.stream().mapToInt(Bid::copies).max().orElseThrow(),
                            likelyHolders(group.shares, size))
                    : Protocol.QUORUM;
            Campaign<OwnerId, ObjectId> campaign =
                    new Campaign<>(grounds.self(), fellows, Keeping::ticket, sampler, size, protocol, bids);
            finish(campaign::step);
            List<ObjectId> lost = new ArrayList<>();
            campaign.results().forEach((file, result) -> {
                stoodFor.add(file);
                keeping.setRivals(file, result.rivals());
                if (result.isLost()) {
                    lost.add(file);
                }
            });
            handOver(lost, group.shares, fellows);
        });
    }

    private int likelyHolders(Set<ShareId> shares, int size) {
        long known = shares.stream()
                .flatMap(share -> commons.holders().of(share, Holders.Credit.CLAIMED).stream())
                .distinct()
                .count();
        // A full list says only that there are many.
        return known >= Tidings.MAX_HOLDERS ? size : (int) known + 1;
    }

    private void handOver(List<ObjectId> lost, Set<ShareId> shares, Fellows<OwnerId, ObjectId> fellows) {
        try (Handover<OwnerId, ObjectId> handover = new Handover<>(
                grounds.self(), fellows, keeping.custody(), keeping.copies(shares), lost, keeping.leads(shares))) {
            finish(handover::step);
            Map<ObjectId, List<Candidate<OwnerId>>> settled = handover.settled();
            // A promise for another folder may have been made between the grouping and the beginning of this.
            settled.keySet()
                    .removeIf(file -> !shares.containsAll(commons.ledger().promisedFor(file)));
            // First, since a keeper that nobody can find is none.
            relyOn(settled, shares);
            commons.ledger().leave(settled.keySet());
        }
    }

    private void relyOn(Map<ObjectId, List<Candidate<OwnerId>>> keepers, Set<ShareId> shares) {
        keepers.forEach(keeping::setRivals);
        keepers.values().stream()
                .flatMap(List::stream)
                .map(Candidate::node)
                .distinct()
                .forEach(node -> shares.forEach(share -> commons.holders().note(share, node, Holders.Credit.KEEPER)));
        commons.saveHolders();
    }

    /** Renews the keepers' promises, and takes a file back that has twice had too few. */
    private void watch(Stock stock) {
        Canvass canvass = new Canvass(commons);
        Set<ObjectId> left = commons.ledger().left();
        Set<ObjectId> wantedBack = new HashSet<>();
        Set<OwnerId> relied = new HashSet<>();
        AtomicBoolean isAllWell = new AtomicBoolean(true);
        List<Stock.File> away = stock.files().values().stream()
                .filter(file -> left.contains(file.top().id()))
                .toList();
        inBatches(away, file -> false, (group, files) -> {
            List<Bid<ObjectId>> bids = files.stream()
                    .map(file -> new Bid<>(
                            file.top().id(),
                            Math.max(
                                    file.copies(),
                                    commons.ledger().promisedCopies(file.top().id())),
                            false))
                    .toList();
            Search<OwnerId, ObjectId> search = new Search<>(
                    grounds.self(), canvass.fellows(group.shares, false), bids, keeping.leads(group.shares));
            finish(search::step);
            Map<ObjectId, List<Candidate<OwnerId>>> keepers = search.keepers();
            for (Bid<ObjectId> bid : bids) {
                if (requireNonNull(keepers.get(bid.file())).size() >= bid.copies()) {
                    shortSince.remove(bid.file());
                    continue;
                }
                keepers.remove(bid.file());
                isAllWell.set(false);
                // With no answer from anyone, it is likely this machine that is offline.
                Instant since = canvass.wasAnswered() ? shortSince.putIfAbsent(bid.file(), grounds.now()) : null;
                if (since != null && (!canvass.metSilence() || grounds.hasPassed(GRACE, since))) {
                    wantedBack.add(bid.file());
                }
            }
            relyOn(keepers, group.shares);
            keepers.values().forEach(some -> some.forEach(keeper -> relied.add(keeper.node())));
        });
        commons.ledger().recall(wantedBack::contains);
        if (isAllWell.get()) {
            commons.holders().keepersAreOnly(relied);
        }
    }

    private Set<ShareId> sharesOf(Stock.File file) {
        return Stream.concat(
                        file.shares().stream(),
                        commons.ledger().promisedFor(file.top().id()).stream())
                .collect(Collectors.toSet());
    }

    private void inBatches(
            List<Stock.File> files, Predicate<Stock.File> isThinned, BiConsumer<Group, List<Stock.File>> work) {
        files.stream()
                .filter(file -> sharesOf(file).size() <= ElectionWire.MAX_SHARES)
                .collect(Collectors.groupingBy(
                        file -> new Group(sharesOf(file), isThinned.test(file)),
                        LinkedHashMap::new,
                        Collectors.toList()))
                .forEach((group, all) -> {
                    for (int from = 0; from < all.size(); from += ElectionWire.MAX_FILES) {
                        work.accept(group, all.subList(from, Math.min(all.size(), from + ElectionWire.MAX_FILES)));
                    }
                });
    }

    private void finish(BooleanSupplier step) {
        for (boolean hasMore = true; hasMore && commons.isRunning(); ) {
            hasMore = step.getAsBoolean();
        }
    }
}

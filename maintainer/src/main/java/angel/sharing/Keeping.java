package angel.sharing;

import static java.util.Objects.requireNonNull;

import angel.base.Encoder;
import angel.election.Bid;
import angel.election.Candidate;
import angel.election.Custody;
import angel.graph.clone.Ref;
import angel.graph.share.Descent;
import angel.graph.share.ShareId;
import angel.keys.ObjectId;
import angel.keys.OwnerId;
import angel.keys.Sha256;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Function;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** What this mirror has of the files that take part in elections, and may do with them. Thread-safe. */
final class Keeping {
    private final Grounds grounds;
    private final Ledger ledger;
    private final Holders holders;
    private final Supplier<Rules> rules;
    private final Map<ObjectId, List<Candidate<OwnerId>>> rivals = new ConcurrentHashMap<>();
    private final Custody<OwnerId, ObjectId> custody = new Custody<>(this::rivals);
    private volatile Stock stock = Stock.NONE;

    Keeping(Grounds grounds, Ledger ledger, Holders holders, Supplier<Rules> rules) {
        this.grounds = grounds;
        this.ledger = ledger;
        this.holders = holders;
        this.rules = rules;
    }

    static long ticket(OwnerId node, ObjectId file) {
        return ByteBuffer.wrap(Sha256.of(
                        new Encoder().text("angel/1/ticket").raw(node).raw(file).toBytes()))
                .getLong();
    }

    Rules rules() {
        return rules.get();
    }

    Custody<OwnerId, ObjectId> custody() {
        return custody;
    }

    synchronized Stock stock() {
        Stock next = stock.current(grounds, rules.get());
        if (!next.basis().equals(stock.basis())) {
            rivals.keySet().retainAll(next.files().keySet());
        }
        stock = next;
        // What is no longer up for election here is wanted again, if it is named at all.
        ledger.recall(file -> Optional.ofNullable(next.files().get(file))
                .map(Stock.File::isFirm)
                .orElse(true));
        return next;
    }

    /** The best other holders that elections and handovers have shown. */
    List<Candidate<OwnerId>> rivals(ObjectId file) {
        return rivals.getOrDefault(file, List.of());
    }

    void setRivals(ObjectId file, List<Candidate<OwnerId>> best) {
        rivals.put(file, best);
    }

    /** Whom to ask to keep a file: its rivals, and the other holders of its folders. */
    Function<ObjectId, List<Candidate<OwnerId>>> leads(Set<ShareId> shares) {
        List<OwnerId> others = shares.stream()
                .flatMap(share -> holders.of(share, Holders.Credit.ANSWERED).stream())
                .toList();
        return file -> Stream.concat(
                        rivals(file).stream(),
                        others.stream().map(node -> new Candidate<>(node, false, ticket(node, file))))
                .toList();
    }

    /** A file's pages and blocks, as far as the pages are here. */
    List<Ref> objectsOf(ObjectId file) {
        List<Ref> refs = new ArrayList<>();
        Optional.ofNullable(stock.files().get(file))
                .ifPresent(known ->
                        Descent.ofFile(known.top()).forEach(grounds.pool()::read, step -> refs.add(step.ref())));
        return refs;
    }

    /** Promises made through this are for the mirrors of {@code shares}. */
    Custody.Copies<ObjectId> copies(Set<ShareId> shares) {
        Map<ObjectId, Stock.File> files = stock().files();
        return new Custody.Copies<>() {
            @Override
            public boolean has(ObjectId file) {
                List<Ref> objects =
                        !files.containsKey(file) || ledger.left().contains(file) ? List.of() : objectsOf(file);
                return !objects.isEmpty()
                        && objects.stream().allMatch(ref -> grounds.pool().contains(ref.id()));
            }

            @Override
            public int wanted(ObjectId file) {
                return Math.max(requireNonNull(files.get(file)).copies(), ledger.promisedCopies(file));
            }

            @Override
            public Set<ObjectId> promise(List<Bid<ObjectId>> bids) {
                if (bids.isEmpty()) {
                    return Set.of();
                }
                // What has only just arrived must not be promised before it would survive a crash.
                grounds.pool().sync();
                return ledger.promise(
                        bids.stream()
                                .collect(Collectors.toMap(
                                        bid -> requireNonNull(files.get(bid.file())), Bid::copies, Math::max)),
                        shares,
                        rules().limit());
            }
        };
    }
}

package angel.election;

import angel.base.Durations;
import angel.base.Malformed;
import java.time.Duration;
import java.time.Instant;
import java.time.InstantSource;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashMap;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/**
 * A node's part in others' elections. It answers at once, from the bids that it has had so far, so no two nodes need to
 * agree on the time. All of it is in memory: forgetting can only leave too many copies. Thread-safe.
 */
public final class Mediator<N, F> {
    /** Longer than the longest pause between a holder's elections, so that any two holders' bids meet. */
    static final Duration MEMORY = Duration.ofHours(13);

    /** Beyond the number of copies, since some of the best may be gone or lying. */
    public static final int SPARE_LEADS = 8;

    private static final int MAX_ENTRIES = 200_000;

    private final class Ballot {
        private final Map<Integer, Candidate<N>> firstOfRound = new HashMap<>();
        private final Instant opened = clock.instant();
        private List<Candidate<N>> best = List.of();
        private int places;

        int entries() {
            return 1 + firstOfRound.size() + best.size();
        }

        List<Candidate<N>> takeFirst(int round, Candidate<N> bidder) {
            Candidate<N> first = firstOfRound.computeIfAbsent(round, key -> bidder);
            return first.node().equals(bidder.node()) ? List.of() : List.of(first);
        }

        List<Candidate<N>> takeBest(int copies, Candidate<N> bidder) {
            places = Math.max(places, copies + SPARE_LEADS);
            if (best.size() < places || bidder.outranks(best.get(best.size() - 1))) {
                List<Candidate<N>> next = new ArrayList<>(best);
                next.removeIf(earlier -> earlier.node().equals(bidder.node()));
                int found = Collections.binarySearch(next, bidder);
                next.add(found < 0 ? -found - 1 : found, bidder);
                best = List.copyOf(next.subList(0, Math.min(places, next.size())));
            }
            return best;
        }
    }

    private final Tickets<N, F> tickets;
    private final InstantSource clock;
    private final Map<F, Ballot> oldestFirst = new LinkedHashMap<>();
    private int entries;

    public Mediator(Tickets<N, F> tickets, InstantSource clock) {
        this.tickets = tickets;
        this.clock = clock;
    }

    /**
     * Takes the bids of one round, and gives the bidder's rivals for each file. In the first phase that is the one who came
     * before it, which means no. In a quorum it is the best so far, best first, and means no if enough of them outrank it.
     */
    public synchronized Map<F, List<Candidate<N>>> judge(N bidder, int round, List<Bid<F>> bids) {
        if (round < 0 || round > Protocol.MAX_ROUNDS) {
            throw new Malformed("An election has no such round.");
        }
        Map<F, List<Candidate<N>>> rivals = new HashMap<>();
        for (Bid<F> bid : bids) {
            makeRoom();
            Ballot known = oldestFirst.get(bid.file());
            Ballot ballot = known != null ? known : new Ballot();
            oldestFirst.putIfAbsent(bid.file(), ballot);
            entries -= known == null ? 0 : known.entries();
            Candidate<N> candidate = new Candidate<>(bidder, bid.isFirm(), tickets.of(bidder, bid.file()));
            rivals.put(
                    bid.file(),
                    round == Fellows.QUORUM
                            ? ballot.takeBest(bid.copies(), candidate)
                            : ballot.takeFirst(round, candidate));
            entries += ballot.entries();
        }
        return rivals;
    }

    private void makeRoom() {
        for (Iterator<Ballot> ballots = oldestFirst.values().iterator(); ballots.hasNext(); ) {
            Ballot oldest = ballots.next();
            if (entries < MAX_ENTRIES && !Durations.hasPassed(MEMORY, oldest.opened, clock.instant())) {
                return;
            }
            entries -= oldest.entries();
            ballots.remove();
        }
    }
}

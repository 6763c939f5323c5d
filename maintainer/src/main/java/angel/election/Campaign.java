package angel.election;

import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableSet;
import java.util.TreeSet;

/** One holder's run in the elections of many files at once. Each message names all those that it is still in the running for. */
public final class Campaign<N, F> {
    /**
     * How a file's election stands for this holder.
     *
     * @param rivals the best other holders that it has heard of, best first
     */
    public record Result<N>(boolean isLost, List<Candidate<N>> rivals) {}

    private final class Race {
        private final Bid<F> bid;
        private final Candidate<N> own;
        private final NavigableSet<Candidate<N>> rivals = new TreeSet<>();
        private boolean isLost;

        Race(Bid<F> bid) {
            this.bid = bid;
            this.own = new Candidate<>(self, bid.isFirm(), tickets.of(self, bid.file()));
        }

        void hear(List<Candidate<N>> answer, boolean isQuorum) {
            if (isLost) {
                return;
            }
            int places = bid.copies() + Mediator.SPARE_LEADS;
            for (Candidate<N> rival : answer) {
                if (rivals.size() == places && !rival.outranks(rivals.last())) {
                    break;
                }
                if (!rival.node().equals(self) && rivals.add(rival) && rivals.size() > places) {
                    rivals.pollLast();
                }
            }
            isLost =
                    !bid.isFirm() && (isQuorum ? rivals.headSet(own, false).size() >= bid.copies() : !answer.isEmpty());
        }
    }

    private final N self;
    private final Fellows<N, F> fellows;
    private final Tickets<N, F> tickets;
    private final Sampler<N>.Walk walk;
    private final int size;
    private final int rounds;
    private final List<Race> races;
    private int round = 1;

    /** {@code size} is that of the network.  */
    public Campaign(
            N self,
            Fellows<N, F> fellows,
            Tickets<N, F> tickets,
            Sampler<N> sampler,
            int size,
            Protocol protocol,
            List<Bid<F>> bids) {
        this.self = self;
        this.fellows = fellows;
        this.tickets = tickets;
        this.walk = sampler.new Walk();
        this.size = size;
        this.rounds =
                protocol.rounds(size, bids.stream().mapToInt(Bid::copies).max().orElse(1));
        this.races = bids.stream().map(Race::new).toList();
    }

    /**
     * Runs the next round, and returns whether there is another. The quorum is the last. It is to be asked again after a
     * while, since better holders may bid later: that is the paper's waiting period.
     */
    public boolean step() {
        boolean isQuorum = round > rounds;
        List<Race> open = races.stream().filter(race -> !race.isLost).toList();
        if (open.isEmpty()) {
            return false;
        }
        List<Bid<F>> bids = open.stream().map(race -> race.bid).toList();
        for (N mediator : walk.first(isQuorum ? Protocol.quorum(size) : Protocol.mediators(round))) {
            Map<F, List<Candidate<N>>> answers = fellows.bid(mediator, isQuorum ? Fellows.QUORUM : round, bids);
            open.forEach(race -> race.hear(answers.getOrDefault(race.bid.file(), List.of()), isQuorum));
        }
        round += isQuorum ? 0 : 1;
        return !isQuorum;
    }

    public Map<F, Result<N>> results() {
        Map<F, Result<N>> results = new LinkedHashMap<>();
        races.forEach(race -> results.put(race.bid.file(), new Result<>(race.isLost, List.copyOf(race.rivals))));
        return results;
    }
}

package angel.election;

import static java.util.Objects.requireNonNull;

import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.NavigableSet;
import java.util.Optional;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Function;

/** Looks for enough keepers of some files, best first, following the leads that holders give. */
public final class Search<N, F> {
    /** Bounds the work that lying holders can cause, in questions beyond the keepers needed. */
    private static final int MAX_IN_VAIN = 256;

    private final class Quest {
        private final Bid<F> bid;
        private final NavigableSet<Candidate<N>> leads = new TreeSet<>();
        private final Set<N> asked = new HashSet<>(Set.of(self));
        private final List<Candidate<N>> keepers = new ArrayList<>();

        Quest(Bid<F> bid) {
            this.bid = bid;
        }

        void learn(List<Candidate<N>> more) {
            more.stream().filter(lead -> !asked.contains(lead.node())).forEach(leads::add);
            while (leads.size() > bid.copies() + MAX_IN_VAIN) {
                leads.pollLast();
            }
        }

        Optional<Candidate<N>> next() {
            while (keepers.size() < bid.copies() && asked.size() - keepers.size() <= MAX_IN_VAIN && !leads.isEmpty()) {
                Candidate<N> lead = requireNonNull(leads.pollFirst());
                if (asked.add(lead.node())) {
                    return Optional.of(lead);
                }
            }
            return Optional.empty();
        }
    }

    private final N self;
    private final Fellows<N, F> fellows;
    private final List<Quest> quests;

    public Search(N self, Fellows<N, F> fellows, List<Bid<F>> files, Function<F, List<Candidate<N>>> leads) {
        this.self = self;
        this.fellows = fellows;
        this.quests = files.stream().map(Quest::new).toList();
        quests.forEach(quest -> quest.learn(leads.apply(quest.bid.file())));
    }

    /** Asks one more holder for each file that lacks keepers, in one message to each. Returns false if there was none to ask. */
    public boolean step() {
        Map<N, Map<Quest, Candidate<N>>> byHolder = new LinkedHashMap<>();
        quests.forEach(quest -> quest.next()
                .ifPresent(lead -> byHolder.computeIfAbsent(lead.node(), node -> new LinkedHashMap<>())
                        .put(quest, lead)));
        byHolder.forEach(this::ask);
        return !byHolder.isEmpty();
    }

    private void ask(N holder, Map<Quest, Candidate<N>> asked) {
        Map<F, Fellows.Pledge<N>> pledges = fellows.askToKeep(
                holder, asked.keySet().stream().map(quest -> quest.bid).toList());
        Set<F> pledged = new LinkedHashSet<>();
        for (Quest quest : asked.keySet()) {
            Fellows.Pledge<N> pledge = pledges.getOrDefault(quest.bid.file(), new Fellows.Pledge<>(false, List.of()));
            quest.learn(pledge.leads());
            if (pledge.isGiven()) {
                pledged.add(quest.bid.file());
            }
        }
        if (!pledged.isEmpty()) {
            pledged.retainAll(fellows.audit(holder, List.copyOf(pledged)));
        }
        for (Map.Entry<Quest, Candidate<N>> each : asked.entrySet()) {
            if (pledged.contains(each.getKey().bid.file())) {
                each.getKey().keepers.add(each.getValue());
            }
        }
    }

    /** For each file, the different holders that have pledged and passed the audit. */
    public Map<F, List<Candidate<N>>> keepers() {
        Map<F, List<Candidate<N>>> found = new LinkedHashMap<>();
        quests.forEach(quest -> found.put(quest.bid.file(), List.copyOf(quest.keepers)));
        return found;
    }
}

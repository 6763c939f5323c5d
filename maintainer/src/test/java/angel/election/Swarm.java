package angel.election;

import angel.election.Graph.Node;
import java.time.Instant;
import java.time.InstantSource;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Random;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.function.IntSupplier;
import java.util.function.Supplier;
import java.util.stream.Stream;

/** The product's election classes on a simulated network, for one file. Holders take their steps in a random order. */
final class Swarm {
    private static final Integer FILE = 0;

    /**
     * What goes wrong.
     *
     * @param lost the share of requests that are lost, and of answers
     * @param crashes the chance, at each step of a holder, that it forgets all but its copy and its promises
     * @param liars the share of nodes that lie
     */
    record Faults(double lost, double crashes, double liars) {
        static final Faults NONE = new Faults(0, 0, 0);
    }

    private final class Member implements Custody.Copies<Integer> {
        private final Node node;
        private final boolean isLiar = random.nextDouble() < faults.liars;
        private boolean hasFile;
        private boolean hasStood;
        private Mediator<Node, Integer> mediator;
        private Custody<Node, Integer> custody;
        private List<Candidate<Node>> rivals;

        Member(Node node) {
            this.node = node;
            restart();
        }

        void restart() {
            mediator = null;
            rivals = List.of();
            custody = new Custody<>(file -> rivals);
        }

        @Override
        public boolean has(Integer file) {
            return hasFile;
        }

        @Override
        public int wanted(Integer file) {
            return copies;
        }

        @Override
        public Set<Integer> promise(List<Bid<Integer>> files) {
            return files.isEmpty() ? Set.of() : Set.of(FILE);
        }
    }

    private final class Calls implements Fellows<Node, Integer> {
        private final Member caller;

        Calls(Member caller) {
            this.caller = caller;
        }

        private <T> T send(Supplier<T> request, T silence) {
            if (isLost()) {
                return silence;
            }
            T answer = request.get();
            return isLost() ? silence : answer;
        }

        private boolean isLost() {
            return faults.lost > 0 && random.nextDouble() < faults.lost;
        }

        @Override
        public Map<Integer, List<Candidate<Node>>> bid(Node mediator, int round, List<Bid<Integer>> bids) {
            bidMessages += 2;
            Member callee = members.get(mediator.number);
            if (callee.mediator == null) {
                callee.mediator = new Mediator<>(tickets, InstantSource.fixed(Instant.EPOCH));
            }
            return send(
                    () -> callee.isLiar
                            ? Map.of(FILE, madeUpLeads(caller))
                            : callee.mediator.judge(caller.node, round, bids),
                    Map.of());
        }

        @Override
        public Map<Integer, Pledge<Node>> askToKeep(Node holder, List<Bid<Integer>> files) {
            handoverMessages += 2;
            Member callee = members.get(holder.number);
            return send(
                    () -> callee.isLiar
                            ? Map.of(FILE, new Pledge<>(true, madeUpLeads(caller)))
                            : callee.custody.pledge(files, callee),
                    Map.of());
        }

        @Override
        public Set<Integer> audit(Node holder, List<Integer> files) {
            handoverMessages += 2;
            return send(() -> members.get(holder.number).hasFile ? Set.of(FILE) : Set.of(), Set.of());
        }
    }

    private final int copies;
    private final Faults faults;
    private final SplittableRandom random;
    private final Tickets<Node, Integer> tickets;
    private final List<Member> members;
    private final List<Member> liars;
    private final List<Member> holders;
    private int remaining;
    long bidMessages;
    long handoverMessages;
    long walkSteps;

    /** The fewest copies that there were just after an honest node had dropped its own. */
    int fewestAfterADrop = Integer.MAX_VALUE;

    Swarm(List<Node> graph, int holding, int copies, Faults faults, long seed) {
        this.copies = copies;
        this.faults = faults;
        this.random = new SplittableRandom(seed);
        long[] drawn = random.longs(graph.size()).toArray();
        this.tickets = (node, file) -> drawn[node.number];
        this.members = graph.stream().map(Member::new).toList();
        this.liars = members.stream().filter(member -> member.isLiar).toList();
        this.holders = random.ints(0, graph.size())
                .distinct()
                .limit(holding)
                .mapToObj(members::get)
                .toList();
        holders.forEach(holder -> holder.hasFile = true);
        remaining = holding;
    }

    int remaining() {
        return remaining;
    }

    /** Liars tell everyone that it has lost: to other liars, to one of those again and again, to itself, and to a real holder. */
    private List<Candidate<Node>> madeUpLeads(Member victim) {
        Member twice = liars.get(random.nextInt(liars.size()));
        return Stream.of(
                        Stream.generate(() -> liars.get(random.nextInt(liars.size())))
                                .limit(copies),
                        Stream.of(twice, twice, victim, holders.get(random.nextInt(holders.size()))))
                .flatMap(Function.identity())
                .map(member -> new Candidate<>(member.node, true, random.nextLong()))
                .sorted()
                .toList();
    }

    /**
     * Runs one election and its handovers. Returns how many holders it did not tell that they had lost.
     *
     * @param size gives each holder its estimate of the network's
     */
    int elect(Protocol protocol, IntSupplier size) {
        List<Member> standing = holders.stream()
                .filter(holder -> holder.hasFile && !holder.isLiar)
                .toList();
        List<BooleanSupplier> leaving = new ArrayList<>();
        List<BooleanSupplier> askingAgain = new ArrayList<>();
        AtomicInteger losers = new AtomicInteger();
        List<BooleanSupplier> campaigns = new ArrayList<>();
        for (Member holder : standing) {
            Campaign<Node, Integer> campaign =
                    campaign(holder, holder.hasStood ? Protocol.QUORUM : protocol, size.getAsInt());
            holder.hasStood = true;
            Consumer<Runnable> unlessLost = otherwise -> {
                Campaign.Result<Node> result = campaign.results().get(FILE);
                holder.rivals = result.rivals();
                if (result.isLost()) {
                    losers.incrementAndGet();
                    leaving.add(handover(holder));
                } else {
                    otherwise.run();
                }
            };
            BooleanSupplier secondTime = unlessCrashing(holder, campaign::step, () -> unlessLost.accept(() -> {}));
            campaigns.add(
                    unlessCrashing(holder, campaign::step, () -> unlessLost.accept(() -> askingAgain.add(secondTime))));
        }
        interleave(campaigns);
        interleave(askingAgain);
        interleave(leaving);
        return standing.size() - losers.get();
    }

    private Campaign<Node, Integer> campaign(Member holder, Protocol protocol, int size) {
        Sampler<Node> sampler = new Sampler<>(
                holder.node,
                node -> {
                    walkSteps++;
                    return node.neighbours;
                },
                random);
        return new Campaign<>(
                holder.node,
                new Calls(holder),
                tickets,
                sampler,
                size,
                protocol,
                List.of(new Bid<>(FILE, copies, false)));
    }

    /** It begins at its first step, so until then the holder pledges like any other. */
    private BooleanSupplier handover(Member holder) {
        AtomicReference<Handover<Node, Integer>> begun = new AtomicReference<>();
        return unlessCrashing(
                holder,
                () -> begun.updateAndGet(known -> known != null
                                ? known
                                : new Handover<>(
                                        holder.node,
                                        new Calls(holder),
                                        holder.custody,
                                        holder,
                                        List.of(FILE),
                                        file -> holder.rivals))
                        .step(),
                () -> {
                    try (Handover<Node, Integer> handover = begun.getAndSet(null)) {
                        Optional.ofNullable(handover.settled().get(FILE)).ifPresent(keepers -> {
                            holder.rivals = keepers;
                            holder.hasFile = false;
                            fewestAfterADrop = Math.min(fewestAfterADrop, --remaining);
                        });
                    }
                });
    }

    private BooleanSupplier unlessCrashing(Member holder, BooleanSupplier step, Runnable atTheEnd) {
        return () -> {
            if (faults.crashes > 0 && random.nextDouble() < faults.crashes) {
                holder.restart();
                return false;
            }
            boolean hasMore = step.getAsBoolean();
            if (!hasMore) {
                atTheEnd.run();
            }
            return hasMore;
        };
    }

    /** With at most 2,000 under way at a time, which bounds the memory. */
    private void interleave(List<BooleanSupplier> tasks) {
        Collections.shuffle(tasks, new Random(random.nextLong()));
        while (!tasks.isEmpty()) {
            int at = tasks.size() - 1 - random.nextInt(Math.min(2000, tasks.size()));
            if (!tasks.get(at).getAsBoolean()) {
                Collections.swap(tasks, at, tasks.size() - 1);
                tasks.remove(tasks.size() - 1);
            }
        }
    }
}

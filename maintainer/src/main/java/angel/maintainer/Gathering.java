package angel.maintainer;

import angel.graph.clone.Batches;
import angel.graph.clone.Challenge;
import angel.graph.clone.Clone;
import angel.graph.clone.Coverage;
import angel.graph.clone.GraphObject;
import angel.graph.clone.Head;
import angel.graph.clone.ObjectSource;
import angel.graph.clone.Order;
import angel.graph.clone.Ref;
import angel.graph.clone.Replica;
import angel.graph.clone.Targets;
import angel.graph.clone.Terms;
import angel.keys.ErasureId;
import angel.keys.Generation;
import angel.keys.ObjectId;
import angel.keys.OwnerId;
import angel.keys.Share;
import angel.peer.Address;
import angel.peer.Contact;
import angel.peer.Dialer;
import angel.peer.Letter;
import angel.peer.Notice;
import angel.peer.Peer;
import angel.peer.Post;
import angel.peer.Superseded;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Executor;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;
import java.util.function.LongConsumer;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Finds all the holders of an owner's clone, starting from any one of them, and fetches from all at once. It only reads. */
public final class Gathering implements ObjectSource {
    private static final Duration PATIENCE = Duration.ofSeconds(45);
    private static final long BATCH_BYTES = 8 << 20;

    /**
     * A friend who has answered, or a copy on a disk or in a bucket.
     *
     * @param generation null for a folder that is no target
     * @param address null for all but a friend
     * @param state the revision that was whole there at the time asked about
     */
    public record Holder(
            @Nullable Generation generation,
            @Nullable Address address,
            List<Head> heads,
            List<Share> shares,
            List<Order> orders,
            @Nullable Head state) {
        public Optional<OwnerId> owner() {
            return Optional.ofNullable(generation).map(Generation::owner);
        }

        public boolean hasHeardOf(Order order) {
            return orders.stream().anyMatch(known -> known.id().equals(order.id()));
        }
    }

    private record Answer(
            Holder holder, Replica replica, @Nullable Letter notice) {}

    private final OwnerId owner;
    private final @Nullable Instant before;
    private final Dialer dialer;
    private final Executor executor;
    private final List<Answer> answers = new ArrayList<>();
    private final Set<OwnerId> asked = new HashSet<>();

    private @Nullable Letter notice;

    /** With a time, each holder is also asked for the state that it had then. */
    public Gathering(OwnerId owner, @Nullable Instant before, Dialer dialer, Executor executor) {
        this.before = before;
        this.owner = owner;
        this.dialer = dialer;
        this.executor = executor;
    }

    /** Asks whoever is at an address, and throws if that fails. */
    public Holder ask(Address address) {
        Answer answer = query(dialer.dialUnknown(address), address);
        return holders().stream()
                .filter(known -> known.owner().equals(answer.holder.owner()))
                .findFirst()
                .orElseGet(() -> take(answer));
    }

    /** Adds a copy on a disk or in a bucket. {@code target} is null if it is none. */
    public Holder add(@Nullable Generation target, Replica copy, List<Share> shares) {
        return take(new Answer(new Holder(target, null, usableHeads(copy), shares, copy.orders(), null), copy, null));
    }

    /** A gathering of some of the holders alone. */
    public Gathering restrictedTo(List<Holder> some) {
        Gathering part = new Gathering(owner, before, dialer, executor);
        answers.stream().filter(answer -> some.contains(answer.holder)).forEach(part.answers::add);
        return part;
    }

    /** Takes a notice into account, if it is the owner's and the newest so far. */
    public void learn(Letter letter) {
        if (Post.isNoticeOf(owner, letter)
                && (notice == null
                        || letter.postmark()
                                .isAfter(
                                        notice.postmark().generation(),
                                        notice.postmark().stamp()))) {
            notice = letter;
        }
    }

    /**
     * Asks every host that a notice names, until no answer names a new one.
     *
     * @throws Superseded if one of them knows a newer generation than the caller's
     */
    public void askTheOthers() {
        for (List<Contact> next = unasked(); !next.isEmpty(); next = unasked()) {
            next.forEach(contact -> asked.add(contact.owner()));
            List<CompletableFuture<Answer>> calls = next.stream()
                    .map(contact -> CompletableFuture.supplyAsync(
                            () -> Caller.firstToAnswer(
                                    contact.addresses(),
                                    address -> query(
                                            dialer.dial(address, contact.owner(), contact.generation()), address)),
                            executor))
                    .toList();
            Patience.await(CompletableFuture.allOf(calls.toArray(CompletableFuture<?>[]::new)), () -> 0, PATIENCE);
            for (CompletableFuture<Answer> call : calls) {
                try {
                    Optional.ofNullable(call.getNow(null)).ifPresent(this::take);
                } catch (CompletionException e) {
                    if (e.getCause() instanceof Superseded superseded) {
                        throw superseded;
                    }
                }
            }
        }
    }

    private List<Contact> unasked() {
        return Stream.ofNullable(notice)
                .flatMap(letter -> Notice.in(letter).hosts().stream())
                .filter(host -> !asked.contains(host.owner()))
                .map(host -> new Contact(host.owner(), host.generation(), host.addresses()))
                .toList();
    }

    private Answer query(Peer peer, Address address) {
        Peer.Lookup lookup = peer.lookUp(before);
        Replica replica = peer.replica(owner);
        Holder holder = new Holder(
                lookup.peer(),
                address,
                usableHeads(replica),
                lookup.shares(),
                replica.orders(),
                Optional.ofNullable(lookup.state()).filter(this::isUsable).orElse(null));
        return new Answer(holder, replica, lookup.notice());
    }

    private List<Head> usableHeads(Replica replica) {
        return replica.heads().stream().filter(this::isUsable).toList();
    }

    private boolean isUsable(Head head) {
        return head.envelope().generation().owner().equals(owner)
                && head.envelope().hasKey();
    }

    private Holder take(Answer answer) {
        answer.holder.owner().ifPresent(asked::add);
        answers.add(answer);
        Optional.ofNullable(answer.notice).ifPresent(this::learn);
        return answer.holder;
    }

    public List<Holder> holders() {
        return answers.stream().map(Answer::holder).toList();
    }

    public Optional<Holder> holderCalled(OwnerId host) {
        return holders().stream()
                .filter(holder -> holder.owner().filter(host::equals).isPresent())
                .findFirst();
    }

    public List<Head> heads() {
        return holders().stream().flatMap(holder -> holder.heads.stream()).toList();
    }

    public List<Share> shares() {
        return holders().stream().flatMap(holder -> holder.shares.stream()).toList();
    }

    /** The number of the newest generation that any head is of, or 0. */
    public long newestGeneration() {
        return heads().stream()
                .mapToLong(head -> head.envelope().generation().number())
                .max()
                .orElse(0);
    }

    /** The owner's orders of one generation or a later one, each in its newest form, from the first holder that has it intact. */
    public Map<Order, Targets> orders(long generation) {
        Map<ErasureId, Map.Entry<Order, Targets>> found = new ConcurrentHashMap<>();
        Predicate<Order> isNews = order -> order.isNewerThan(Optional.ofNullable(found.get(order.id()))
                .map(Map.Entry::getKey)
                .orElse(null));
        CompletableFuture<?>[] calls = answers.stream()
                .map(answer -> CompletableFuture.runAsync(
                        () -> answer.holder.orders.stream()
                                .filter(order -> order.generation().owner().equals(owner)
                                        && order.generation().number() >= generation
                                        && !order.isDraft()
                                        && order.subject().size() <= Targets.BUDGET_BYTES)
                                .filter(isNews)
                                .forEach(order -> answer.replica
                                        .targets(order)
                                        .ifPresent(targets -> found.merge(
                                                order.id(),
                                                Map.entry(order, targets),
                                                (known, other) -> order.isNewerThan(known.getKey()) ? other : known))),
                        executor))
                .toArray(CompletableFuture<?>[]::new);
        Patience.await(CompletableFuture.allOf(calls), found::size, PATIENCE);
        Map<Order, Targets> orders = new LinkedHashMap<>();
        found.values().forEach(entry -> orders.put(entry.getKey(), entry.getValue()));
        return orders;
    }

    /** A header, from the first holder that has it intact. */
    public Optional<GraphObject> header(ObjectId id) {
        CompletableFuture<GraphObject> found = new CompletableFuture<>();
        Patience.await(
                CompletableFuture.anyOf(
                        found,
                        everywhere(replica -> replica.header(id)
                                .filter(header -> header.id().equals(id))
                                .ifPresent(found::complete))),
                () -> 0,
                PATIENCE);
        return Optional.ofNullable(found.getNow(null));
    }

    /** Asks the holders in turn, and joins blocks from their fragments. */
    @Override
    public void fetch(List<Ref> refs, Consumer<GraphObject> sink) {
        for (List<Ref> batch : Batches.of(refs, Challenge.MAX_IDS, BATCH_BYTES)) {
            Harvest harvest = new Harvest(owner, batch, true);
            CompletableFuture<Void> calls = harvest.askInTurn(
                    answers.stream().<ObjectSource>map(Answer::replica).toList(), executor);
            Patience.await(CompletableFuture.anyOf(harvest.complete(), calls), harvest::arrivals, PATIENCE);
            harvest.found().forEach(sink);
        }
    }

    /** Brings in the blocks of one of a clone's heads that holders have only as fragments. */
    public void fillFromFragments(Clone clone, ObjectId root, LongConsumer moved) {
        new Transfer(clone.replica(Terms.OWN, this), clone.replica(Terms.OWN), () -> true, moved)
                .fill(root, Coverage.WHOLE);
    }

    /** Brings one of a clone's heads as far towards {@code goal} as all holders together can, and returns whether it got there. */
    public boolean fill(Clone clone, ObjectId root, Coverage goal, LongConsumer moved) {
        Replica here = clone.replica(Terms.OWN);
        Claims claims = new Claims(clone);
        AtomicLong objects = new AtomicLong();
        AtomicBoolean wanted = new AtomicBoolean(true);
        // One holder may have the parent and another the child, so it goes round until a round brings nothing.
        for (long used = -1;
                clone.usedBytes() != used && !here.wanted(root, goal, 0).isEmpty(); ) {
            used = clone.usedBytes();
            CompletableFuture<Boolean> done = new CompletableFuture<>();
            CompletableFuture<Void> round = everywhere(there -> {
                Transfer transfer = new Transfer(there, here, wanted::get, bytes -> {
                    objects.incrementAndGet();
                    moved.accept(bytes);
                });
                if (transfer.sharing(claims).fill(root, goal) == Transfer.Result.DONE) {
                    done.complete(true);
                }
            });
            Patience.await(CompletableFuture.anyOf(done, round), objects::get, PATIENCE);
        }
        wanted.set(false);
        return here.wanted(root, goal, 0).isEmpty();
    }

    /** Runs a call on each holder at once. One that fails is no help, and no hindrance. */
    private CompletableFuture<Void> everywhere(Consumer<Replica> call) {
        List<CompletableFuture<Void>> calls = new ArrayList<>();
        answers.forEach(answer -> calls.add(CompletableFuture.runAsync(() -> call.accept(answer.replica), executor)));
        return CompletableFuture.allOf(calls.toArray(CompletableFuture<?>[]::new));
    }
}

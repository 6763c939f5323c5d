package angel.node.simulation;

import static java.util.Objects.requireNonNull;

import angel.base.Failure;
import angel.graph.clone.Coverage;
import angel.graph.clone.GraphObject;
import angel.graph.clone.Head;
import angel.graph.clone.Header;
import angel.graph.clone.Lineage;
import angel.graph.clone.Replica;
import angel.keys.Envelope;
import angel.keys.OwnerId;
import angel.keys.secret.EraKey;
import angel.keys.secret.SealingKey;
import angel.peer.Card;
import angel.peer.Holding;
import angel.peer.Letter;
import angel.peer.Mail;
import angel.peer.Unreachable;
import java.time.Duration;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The hostile member, if a run has one: a real node, whose words are changed on their way. It never reforms. */
final class Adversary {
    /** A way to be hostile. */
    enum Trick {
        /** Stores nothing more, and says that it has every owner's newest revision. */
        PRETEND,
        /** Stores headers, drops content, and says the same. */
        SKIMP,
        FALSE_HEADS,
        FALSE_PROOFS,
        STALL,
        WANT_FOR_EVER,
        FALSE_ORDERS,
        GARBAGE
    }

    private final World world;
    private final Set<Trick> tricks = EnumSet.noneOf(Trick.class);
    private final List<Letter> lettersSeen = new ArrayList<>();
    private @Nullable Member member;
    private int longestStallSeconds = 300;

    Adversary(World world) {
        this.world = world;
    }

    /** It behaves until it learns a trick. */
    void recruit(Member hostile) {
        member = hostile;
        world.journal.note(hostile + " is hostile");
    }

    void learnTrick() {
        learn(world.pick(List.of(Trick.values())));
    }

    void learn(Trick trick) {
        if (member != null) {
            tricks.add(trick);
            world.journal.note(member + " plays " + tricks);
        }
    }

    /** All nodes share one thread here, so a long stall would stop those too that have their own in the product. */
    void keepStallsShort() {
        longestStallSeconds = 2;
    }

    boolean is(Member other) {
        return other.equals(member);
    }

    /** Its machine, while that is on. */
    Optional<Machine> machine() {
        return Optional.ofNullable(member).map(hostile -> hostile.machine).filter(Machine::isOn);
    }

    boolean plays(Trick trick) {
        return tricks.contains(trick);
    }

    void mayStall(Member callee) {
        if (is(callee) && plays(Trick.STALL) && world.chance(40)) {
            world.journal.count(Event.STALL);
            world.journal.clock.advance(Duration.ofSeconds(1 + world.random.nextInt(longestStallSeconds)));
            throw new Unreachable("no answer", null);
        }
    }

    /** Whether a caller throws away what it fetches. */
    boolean withholdsFrom(Member caller) {
        return is(caller) && plays(Trick.PRETEND);
    }

    Replica replicaAt(Member holder, Member owner, Replica honest) {
        return is(holder) && !is(owner) ? new HostileReplica(world, owner, honest) : honest;
    }

    Card cardFrom(Member sender, Card card) {
        if (!is(sender) || tricks.isEmpty()) {
            lettersSeen.addAll(card.mail().letters());
            return card;
        }
        boolean lies = plays(Trick.FALSE_HEADS);
        Map<OwnerId, Holding> holdings = new LinkedHashMap<>();
        card.holdings()
                .forEach((owner, held) -> holdings.put(
                        owner,
                        is(world.member(owner))
                                ? held
                                : new Holding(
                                        // As parsing a card does.
                                        heads(world.member(owner), held.heads()).stream()
                                                .filter(head -> head.envelope()
                                                        .generation()
                                                        .owner()
                                                        .equals(owner))
                                                .toList(),
                                        lies ? world.random.nextLong(1 << 20) : held.bytes(),
                                        lies || plays(Trick.FALSE_ORDERS) ? world.random.nextLong() : held.orders(),
                                        held.hold(),
                                        lies ? world.chance(50) : held.hearsOwner(),
                                        held.refusal(),
                                        held.sightings())));
        Mail mail = card.mail();
        if (plays(Trick.GARBAGE)) {
            mail = new Mail(world.pickAny(lettersSeen).map(this::forge).stream().toList(), mail.held());
        }
        return new Card(
                card.name(),
                card.addresses(),
                card.port(),
                card.quota(),
                card.hold(),
                lies ? world.chance(50) : card.callsYou(),
                card.stamp(),
                holdings,
                card.shares(),
                mail);
    }

    /** An old letter of anyone's, replayed as it is or altered, which parsing has to refuse. */
    private Letter forge(Letter letter) {
        world.journal.count(Event.FORGED_LETTER);
        return world.chance(90) ? letter : Letter.parse(altered(letter.toBytes()));
    }

    List<Head> heads(Member owner, List<Head> held) {
        List<Envelope> made = List.copyOf(owner.archive.envelopes.values());
        if (plays(Trick.PRETEND) || plays(Trick.SKIMP)) {
            world.journal.count(Event.FALSE_CLAIM);
            Envelope newest = made.get(made.size() - 1);
            return List.of(new Head(newest, tip(owner, newest), Coverage.WHOLE, Coverage.WHOLE));
        } else if (plays(Trick.FALSE_HEADS)) {
            world.journal.count(Event.FALSE_HEAD);
            Envelope any = world.pick(made);
            Head invented = new Head(
                    world.chance(15) ? forge(any) : any,
                    world.chance(50)
                            ? tip(owner, any)
                            : new Lineage.Tip(
                                    world.random.nextLong(), any.revision(), 0, world.random.nextLong(Long.MAX_VALUE)),
                    world.pick(List.of(Coverage.values())),
                    world.pick(List.of(Coverage.values())));
            return Stream.concat(Stream.of(invented), held.stream().filter(head -> world.chance(50)))
                    .toList();
        }
        return held;
    }

    private static Lineage.Tip tip(Member owner, Envelope head) {
        return Header.of(owner.archive.object(head.root())).lineage().own();
    }

    /** For the same root, but under the hostile member's own signature. */
    private Envelope forge(Envelope genuine) {
        Machine machine = requireNonNull(member).machine;
        if (machine == null || !machine.isOn()) {
            return genuine;
        }
        world.journal.count(Event.FORGED_ENVELOPE);
        return world.provenance.forged(machine.node()
                .keys()
                .escrow(
                        SealingKey.random(world.random),
                        EraKey.FIRST,
                        genuine.root(),
                        genuine.revision(),
                        world.random));
    }

    GraphObject objectFrom(Member sender, GraphObject object) {
        return is(sender) ? objectFor(object) : object;
    }

    /** In its place perhaps an altered one, one that nobody asked for, or another owner's. */
    GraphObject objectFor(GraphObject object) {
        if (!plays(Trick.GARBAGE) || world.chance(40)) {
            return object;
        }
        world.journal.count(Event.GARBAGE_OBJECT);
        return world.chance(50)
                ? world.provenance.forged(new GraphObject(altered(object.bytes()), object.tokenHash()))
                : anyObjectOf(world.pick(world.members));
    }

    GraphObject anyObjectOf(Member owner) {
        return world.pick(List.copyOf(owner.archive.objects.values()));
    }

    byte[] altered(byte[] genuine) {
        byte[] bytes = genuine.clone();
        bytes[world.random.nextInt(2, bytes.length)] ^= (byte) (1 << world.random.nextInt(8));
        return bytes;
    }

    /** Calls on a friend unasked, with orders for an owner's clone. */
    void giveOrders(Member owner) {
        machine().filter(any -> plays(Trick.FALSE_ORDERS)).ifPresent(machine -> {
            Member victim = world.pick(machine.member.friends);
            Optional.ofNullable(victim.machine)
                    .ifPresent(there -> world.forger.pester(replicaOf(owner, machine, victim), there, owner));
        });
    }

    private Replica replicaOf(Member owner, Machine caller, Member victim) {
        return world.network
                .dialerOf(caller.member, caller.node().keys().generation())
                .dialUnknown(victim.address)
                .replica(owner.owner());
    }

    /** Calls on a friend unasked, with any head of anyone's, old or forged, and with objects to match or not. */
    void pester() {
        Machine machine = member == null ? null : member.machine;
        if (machine == null || !machine.isOn() || !plays(Trick.GARBAGE)) {
            return;
        }
        Member victim = world.pick(machine.member.friends);
        Member owner = world.pick(world.honest());
        Member author = world.chance(70) ? owner : world.pick(world.members);
        Envelope head = world.pick(List.copyOf(author.archive.envelopes.values()));
        Replica there = replicaOf(owner, machine, victim);
        world.journal.note(
                "%s offers %s revision %d of %s as %s's".formatted(machine, victim, head.revision(), author, owner));
        List<Runnable> attempts = List.of(
                () -> there.offer(forge(head), author.archive.object(head.root())),
                () -> there.offer(head, objectFor(author.archive.object(head.root()))),
                () -> there.receive(List.of(), (refs, sink) -> sink.accept(anyObjectOf(author))));
        for (Runnable attempt : attempts) {
            try {
                attempt.run();
            } catch (Failure e) {
                // What counts is what reaches the disk, which is watched.
            }
        }
    }
}

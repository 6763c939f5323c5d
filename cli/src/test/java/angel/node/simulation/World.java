package angel.node.simulation;

import static java.util.Objects.requireNonNull;

import angel.admin.FriendRoutes;
import angel.keys.OwnerId;
import angel.node.OpenNode;
import angel.node.Setup;
import angel.peer.Address;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.SplittableRandom;
import java.util.function.Consumer;
import java.util.function.Predicate;
import java.util.random.RandomGenerator;

/** One circle: its members, who is friends with whom, and what lies between them. */
final class World {
    /** Which simulation a world is for. */
    enum Kind {
        /** Equal owners under faults and attacks. No history expires, and the origin of every record is checked. */
        CIRCLE,
        /** One owner's ordinary life. Nodes run every background job. */
        HOUSEHOLD
    }

    final Kind kind;
    final Journal journal;
    final RandomGenerator random;
    final List<Member> members = new ArrayList<>();
    final Provenance provenance = new Provenance(this);
    final Network network = new Network(this);
    final Adversary adversary = new Adversary(this);
    final Forger forger = new Forger(this);
    private final Map<Address, Member> byAddress = new HashMap<>();
    private final Map<OwnerId, Member> byOwner = new HashMap<>();

    World(long seed) {
        this(Kind.CIRCLE, seed, new Journal());
    }

    World(Kind kind, long seed, Journal journal) {
        this.kind = kind;
        this.journal = journal;
        random = new SplittableRandom(seed);
    }

    MemoryDisk.Watcher watcherFor(Member holder) {
        return kind == Kind.CIRCLE
                ? (path, file, position, written) -> provenance.wrote(holder, path, file, position, written)
                : MemoryDisk.Watcher.NONE;
    }

    /** Sets up three to five owners, connected by friendships, and has each hear of the others' friends. */
    void populate() {
        int size = 3 + random.nextInt(3);
        for (int number = 0; number < size; number++) {
            addMember(number > 0 && chance(35));
        }
        for (int number = 1; number < size; number++) {
            Member member = members.get(number);
            List<Member> earlier = members.subList(0, number);
            Member first = pick(earlier.stream().filter(member::canMeet).toList());
            earlier.stream()
                    .filter(other -> other.equals(first) || chance(45))
                    .forEach(other -> befriend(member, other));
        }
        tick(Duration.ofSeconds(5));
        tick(Duration.ofSeconds(5));
        members.forEach(member -> journal.note(
                member + (member.isBehindNat ? ", behind NAT," : "") + " has the friends " + member.friends));
    }

    void addMember(boolean isBehindNat) {
        setUp(new Member(members.size(), isBehindNat));
    }

    /** Gives a new member a machine and an identity. It takes its address over from any earlier member. */
    Member setUp(Member member) {
        Machine machine = new Machine(this, member);
        member.machine = machine;
        Setup.run(machine.home(), member.name, machine.surroundings(), member::identify);
        enrol(member);
        machine.start();
        return member;
    }

    /** Adds a member of another world, with an image of their disk in a machine that is off. */
    Member addCopyOf(Member original) {
        Member copy = new Member(original.name, original.address, original.isBehindNat);
        copy.identify(original.phrase());
        if (original.machine != null) {
            copy.machine = new Machine(this, copy);
            copy.machine.disk = original.machine.disk.image();
            copy.machine.clockError = original.machine.clockError;
        }
        enrol(copy);
        return copy;
    }

    private void enrol(Member member) {
        members.add(member);
        byAddress.put(member.address, member);
        byOwner.put(member.owner(), member);
    }

    /** Two who are both behind NAT pair while they are on one network. */
    void befriend(Member one, Member other) {
        String code = requireNonNull(other.machine)
                .node()
                .api()
                .call(FriendRoutes.INVITE, new FriendRoutes.Invite(null, null, null))
                .code();
        network.withoutNat(() -> requireNonNull(one.machine)
                .node()
                .api()
                .call(FriendRoutes.ACCEPT, new FriendRoutes.Accept(code, null, null)));
        one.friends.add(other);
        other.friends.add(one);
    }

    /** Lets time pass, then gives every running node a turn, in an order of the seed's choosing. */
    void tick(Duration passing) {
        tick(passing, machine -> true, OpenNode::tick);
    }

    void tick(Duration passing, Predicate<Machine> hasTurn, Consumer<OpenNode> turn) {
        journal.clock.advance(passing);
        List<Machine> waiting =
                new ArrayList<>(running().stream().filter(hasTurn).toList());
        while (!waiting.isEmpty()) {
            Machine machine = waiting.remove(random.nextInt(waiting.size()));
            network.renewBudget();
            turn.accept(machine.node());
            journal.endIfBroken();
        }
    }

    List<Machine> running() {
        return members.stream().flatMap(Member::machines).filter(Machine::isOn).toList();
    }

    List<Member> honest() {
        return members.stream().filter(this::isHonest).toList();
    }

    boolean isHonest(Member member) {
        return !adversary.is(member);
    }

    Member member(OwnerId owner) {
        return requireNonNull(byOwner.get(owner));
    }

    Optional<Member> at(Address address) {
        return Optional.ofNullable(byAddress.get(address));
    }

    boolean chance(int percent) {
        return random.nextInt(100) < percent;
    }

    <T> T pick(List<T> choices) {
        return choices.get(random.nextInt(choices.size()));
    }

    <T> Optional<T> pickAny(List<T> choices) {
        return choices.isEmpty() ? Optional.empty() : Optional.of(pick(choices));
    }
}

package angel.node.simulation;

import static java.util.Objects.requireNonNull;

import angel.keys.ObjectId;
import angel.keys.OwnerId;
import angel.keys.secret.Phrase;
import angel.peer.Address;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** One owner in the circle, across all the machines that they have. */
final class Member {
    final String name;
    final Address address;
    final boolean isBehindNat;
    final List<Member> friends = new ArrayList<>();
    final Archive archive = new Archive();
    final Model model = new Model();
    final Erasings erased = new Erasings();
    /** Every object that was ever on a disk of theirs. */
    final Set<ObjectId> everHeld = new HashSet<>();

    /** How many requests have been made about a clone of theirs, by anyone. */
    long requests;

    /** When their disk was last put back or replaced, and so lost the orders that it had. */
    Instant diskReplaced = Instant.EPOCH;

    /** Null from the loss of a disk until a recovery succeeds. */
    @Nullable
    Machine machine;

    /** One that was given up for lost. It can dial out, but the address is no longer its own. */
    @Nullable
    Machine oldMachine;

    private @Nullable Phrase phrase;
    private @Nullable OwnerId owner;

    Member(int number, boolean isBehindNat) {
        this(
                nameFor(number),
                new Address("198.18.%d.%d".formatted(number / 250, number % 250 + 1), Address.DEFAULT_PORT),
                isBehindNat);
    }

    Member(String name, Address address, boolean isBehindNat) {
        this.name = name;
        this.address = address;
        this.isBehindNat = isBehindNat;
    }

    static String nameFor(int number) {
        return (char) ('A' + number % 26) + (number < 26 ? "" : String.valueOf(number / 26));
    }

    void identify(Phrase shown) {
        phrase = shown;
        owner = shown.owner();
    }

    boolean isSetUp() {
        return phrase != null;
    }

    Phrase phrase() {
        return requireNonNull(phrase);
    }

    OwnerId owner() {
        return requireNonNull(owner);
    }

    Stream<Machine> machines() {
        return Stream.concat(Stream.ofNullable(machine), Stream.ofNullable(oldMachine));
    }

    /** Whether either can dial the other when nothing is at fault. */
    boolean canMeet(Member other) {
        return !(isBehindNat && other.isBehindNat);
    }

    @Override
    public String toString() {
        return name;
    }
}

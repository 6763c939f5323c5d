package angel.peer;

import angel.base.Failure;
import angel.base.Malformed;
import angel.base.Texts;
import angel.keys.OwnerId;
import angel.keys.Share;
import java.time.Duration;
import java.util.List;
import java.util.Map;

/**
 * What two nodes tell each other each time they meet. If it shows nothing new, the meeting is over.
 *
 * @param port where the sender listens, to be tried with the address that it called from; 0 if it does not know
 * @param quota the bytes that the sender grants the receiver
 * @param hold how long the sender asks the receiver to delay every destructive step
 * @param callsYou whether the sender can dial the receiver
 * @param stamp orders this card among the sender's letters
 * @param holdings the sender's clones of each owner whom both hold, the two of them included
 * @param shares those that the sender has dealt the receiver, and those of the receiver's that it holds
 * @param mail letters for the receiver to read or pass on
 */
public record Card(
        String name,
        List<Address> addresses,
        int port,
        long quota,
        Duration hold,
        boolean callsYou,
        long stamp,
        Map<OwnerId, Holding> holdings,
        List<Share> shares,
        Mail mail) {
    public static final int MAX_NAME_LENGTH = 64;
    static final int MAX_ADDRESSES = 8;

    public Card {
        name = Texts.printable(name, MAX_NAME_LENGTH);
        addresses = addresses.stream().limit(MAX_ADDRESSES).toList();
        if (quota < 0 || hold.isNegative() || port < 0 || port > 65_535) {
            throw new Malformed("A friend's card has a quota, a hold or a port that is out of range.");
        }
    }

    /** Throws unless a card would carry the name as it is. */
    public static void requireValidName(String name) {
        if (name.isEmpty() || !Texts.printable(name, MAX_NAME_LENGTH).equals(name)) {
            throw new Failure(
                    "A name must be one line of 1 to %d characters: choose another.".formatted(MAX_NAME_LENGTH));
        }
    }

    public Holding holding(OwnerId owner) {
        return holdings.getOrDefault(owner, Holding.NOTHING);
    }
}

package angel.peer;

import angel.base.Malformed;
import angel.base.Texts;
import angel.keys.ObjectId;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What two friends tell each other each time they meet. If it shows nothing new, the meeting is over.
 *
 * @param port where the sender listens, to be tried with the address that it called from; 0 if it does not know
 * @param quota the bytes that the sender grants the receiver
 * @param callsYou whether the sender can dial the receiver, and so delivers its own revisions
 * @param root the sender's newest revision
 * @param holding what the sender holds of the receiver's
 */
public record Card(
        String name,
        List<Address> addresses,
        int port,
        long quota,
        boolean callsYou,
        @Nullable ObjectId root,
        Holding holding) {
    public static final int MAX_NAME_LENGTH = 64;
    public static final int MAX_ADDRESSES = 8;

    public Card {
        name = Texts.printable(name, MAX_NAME_LENGTH);
        addresses = addresses.stream().limit(MAX_ADDRESSES).toList();
        if (quota < 0 || port < 0 || port > 65_535) {
            throw new Malformed("A friend's card has a quota or a port that is out of range.");
        }
    }
}

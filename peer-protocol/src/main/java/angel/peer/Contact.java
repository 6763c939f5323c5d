package angel.peer;

import angel.base.Decoder;
import angel.base.Encoder;
import angel.keys.OwnerId;
import java.util.List;

/**
 * A node that this one deals with: a friend, another host of a friend's, or a holder of a shared folder.
 *
 * @param generation the oldest of its generations that is still accepted
 */
public record Contact(OwnerId owner, long generation, List<Address> addresses) {
    /** Of a node's addresses, so many are told to third parties. */
    public static final int MAX_PASSED_ON = 4;

    public static Contact of(Friend friend) {
        return new Contact(friend.owner(), friend.generation().number(), friend.addresses());
    }

    public static Encoder writeAll(List<Contact> contacts, Encoder out) {
        out.varint(contacts.size());
        contacts.forEach(contact -> Address.writeAll(
                contact.addresses.stream().limit(MAX_PASSED_ON).toList(),
                out.raw(contact.owner).varint(contact.generation)));
        return out;
    }

    public static List<Contact> readAll(Decoder in, int limit) {
        return in.list(
                limit,
                () -> new Contact(
                        OwnerId.read(in),
                        in.varint(),
                        Address.readAll(in).stream().limit(MAX_PASSED_ON).toList()));
    }
}

package angel.peer;

import angel.base.Decoder;
import angel.base.Encoder;
import angel.keys.OwnerId;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicInteger;

/**
 * An owner's signed word on where it can be reached and who its friends are. With it, its hosts can trust and find one
 * another while it is away, and a recovery can find them all.
 */
public record Notice(List<Address> addresses, List<Member> members) {
    static final Notice EMPTY = new Notice(List.of(), List.of());

    /** Keeps the notice of the largest circle within the size of a letter. */
    private static final int ADDRESS_BYTES_EACH = 400;

    /**
     * A friend of the owner's.
     *
     * @param generation the newest of theirs that the owner has met
     */
    public record Member(OwnerId owner, long generation, boolean isHost, List<Address> addresses) {}

    static Notice of(List<Address> addresses, List<Friend> friends) {
        return new Notice(
                addresses,
                friends.stream()
                        .map(friend -> new Member(
                                friend.owner(),
                                friend.generation().number(),
                                friend.isHost(),
                                fitting(friend.addresses())))
                        .toList());
    }

    private static List<Address> fitting(List<Address> addresses) {
        AtomicInteger bytes = new AtomicInteger();
        return addresses.stream()
                .takeWhile(address -> bytes.addAndGet(address.host().length() + 5) <= ADDRESS_BYTES_EACH)
                .toList();
    }

    public Optional<Member> member(OwnerId owner) {
        return members.stream().filter(member -> member.owner.equals(owner)).findFirst();
    }

    public List<Member> hosts() {
        return members.stream().filter(Member::isHost).toList();
    }

    byte[] toBytes() {
        Encoder out = new Encoder();
        Address.writeAll(addresses, out);
        out.varint(members.size());
        members.forEach(member -> Address.writeAll(
                member.addresses,
                out.raw(member.owner).varint(member.generation).bool(member.isHost)));
        return out.toBytes();
    }

    public static Notice in(Letter letter) {
        Decoder in = new Decoder(letter.body());
        return new Notice(
                Address.readAll(in),
                in.list(
                        Friends.MAX_FRIENDS,
                        () -> new Member(OwnerId.read(in), in.varint(), in.bool(), Address.readAll(in))));
    }
}

package angel.peer;

import angel.base.Disk;
import angel.graph.clone.Refusal;
import angel.keys.OwnerId;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.Set;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** The friends and their contracts, kept apart from the index so that they survive its loss. Thread-safe. */
public final class Friends {
    private static final int MAX_FRIENDS = 200;

    record Saved(List<SavedFriend> friends) {}

    record SavedFriend(String name, String generation, List<String> addresses, long quotaHere, long quotaThere) {
        static SavedFriend of(Friend friend) {
            List<String> addresses =
                    friend.addresses().stream().map(Address::toString).toList();
            return new SavedFriend(
                    friend.name(),
                    Certificates.format(friend.generation()),
                    addresses,
                    friend.quotaHere(),
                    friend.quotaThere());
        }

        Friend restore() {
            return new Friend(
                    Certificates.parse(generation),
                    name,
                    addresses.stream().map(Address::parse).toList(),
                    quotaHere,
                    quotaThere);
        }
    }

    private final JsonFile<Saved> file;
    private volatile List<Friend> friends;

    public Friends(Disk disk, Path home) {
        file = new JsonFile<>(disk, home.resolve("friends.json"), Saved.class);
        friends = file.read().map(Friends::restore).orElse(List.of());
    }

    public List<Friend> all() {
        return friends;
    }

    public Optional<Friend> find(OwnerId owner) {
        return friends.stream().filter(friend -> friend.owner().equals(owner)).findFirst();
    }

    /** Makes a friend of whoever sent the greeting, or renews the contract with one. */
    public synchronized Friend add(Greeting greeting, List<Address> addresses, long quotaHere) {
        Optional<Friend> known = find(greeting.sender().owner());
        if (known.isEmpty() && friends.size() >= MAX_FRIENDS) {
            throw new Refusal(Refusal.Reason.FULL, "A node can have %d friends at most.".formatted(MAX_FRIENDS));
        }
        Friend friend = new Friend(
                        known.map(Friend::generation).orElse(greeting.sender()),
                        known.map(Friend::name)
                                .orElseGet(() -> unusedName(greeting.card().name())),
                        known.map(Friend::addresses).orElse(List.of()),
                        quotaHere,
                        0)
                .updatedBy(greeting, addresses);
        save(Stream.concat(friends.stream().filter(other -> !other.owner().equals(friend.owner())), Stream.of(friend))
                .toList());
        return friend;
    }

    public synchronized void update(OwnerId owner, UnaryOperator<Friend> change) {
        save(friends.stream()
                .map(friend -> friend.owner().equals(owner) ? change.apply(friend) : friend)
                .toList());
    }

    private String unusedName(String wish) {
        String base = wish.isEmpty() ? "friend" : wish;
        Set<String> taken = friends.stream()
                .map(friend -> friend.name().toLowerCase(Locale.ROOT))
                .collect(Collectors.toSet());
        String name = base;
        for (int n = 2; taken.contains(name.toLowerCase(Locale.ROOT)); n++) {
            name = base + "-" + n;
        }
        return name;
    }

    /** The whole list as text, for the owner's tree to keep. */
    public String export() {
        return file.format(saved(friends));
    }

    /** Takes over a list that {@link #export} gave. */
    public synchronized void adopt(String exported) {
        save(restore(file.parse(exported)));
    }

    private void save(List<Friend> next) {
        if (!next.equals(friends)) {
            file.write(saved(next));
            friends = next;
        }
    }

    private static Saved saved(List<Friend> friends) {
        return new Saved(friends.stream().map(SavedFriend::of).toList());
    }

    private static List<Friend> restore(Saved saved) {
        return saved.friends().stream().map(SavedFriend::restore).toList();
    }
}

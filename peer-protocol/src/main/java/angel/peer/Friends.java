package angel.peer;

import angel.base.Disk;
import angel.base.Failure;
import angel.base.Texts;
import angel.graph.clone.Refusal;
import angel.keys.Generation;
import angel.keys.OwnerId;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.Collections;
import java.util.List;
import java.util.Locale;
import java.util.Optional;
import java.util.Set;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The friends and their contracts, kept apart from the index so that they survive its loss. Thread-safe. */
public final class Friends {
    static final int MAX_FRIENDS = 200;

    static final int MAX_REMOVED = 1000;
    private static final int MAX_FORMER_HOSTS = 200;

    /** Those removed are remembered, so that no older list brings them back. */
    record Saved(List<SavedFriend> friends, List<String> removed, List<FormerHost> formerHosts)
            implements SavedJson.Checked {
        @Override
        public void check() {
            for (Friend friend : restore(this)) {
                SavedJson.require(friend.quotaHere() >= 0 && friend.quotaThere() >= 0);
                SavedJson.requireSeconds(friend.hold().toSeconds());
            }
            removed.forEach(OwnerId::parse);
            formerHosts.forEach(host -> OwnerId.parse(host.owner));
        }
    }

    /** One who was removed while they had a clone, and may have it still. {@code until} is in seconds since 1970. */
    public record FormerHost(String owner, String name, long until) {}

    record SavedFriend(
            String name,
            String generation,
            List<String> addresses,
            long quotaHere,
            long quotaThere,
            Rates rates,
            long holdSeconds,
            boolean target) {
        static SavedFriend of(Friend friend) {
            List<String> addresses =
                    friend.addresses().stream().map(Address::toString).toList();
            return new SavedFriend(
                    friend.name(),
                    Certificates.format(friend.generation()),
                    addresses,
                    friend.quotaHere(),
                    friend.quotaThere(),
                    friend.rates(),
                    friend.hold().toSeconds(),
                    friend.isTarget());
        }

        Friend restore() {
            return new Friend(
                    Certificates.parse(generation),
                    name,
                    addresses.stream().map(Address::parse).toList(),
                    quotaHere,
                    quotaThere,
                    rates,
                    Duration.ofSeconds(holdSeconds),
                    target);
        }
    }

    private final JsonFile<Saved> file;
    private final FormerFriends former;
    private final boolean wasSaved;
    private volatile List<String> removed;
    private volatile List<FormerHost> formerHosts;
    private volatile List<Friend> friends;

    public Friends(Disk disk, Path home) {
        file = new JsonFile<>(disk, home.resolve("friends.json"), Saved.class);
        Optional<Saved> saved = file.read();
        wasSaved = saved.isPresent();
        removed = saved.map(Saved::removed).orElse(List.of());
        formerHosts = saved.map(Saved::formerHosts).orElse(List.of());
        friends = saved.map(Friends::restore).orElse(List.of());
        former = new FormerFriends(disk, home, owner -> find(owner).isPresent());
    }

    public FormerFriends former() {
        return former;
    }

    public List<Friend> all() {
        return friends;
    }

    public Optional<Friend> find(OwnerId owner) {
        return friends.stream().filter(friend -> friend.owner().equals(owner)).findFirst();
    }

    /** The friend or target with that owner id, which no renaming changes, or else of that name, in any case. */
    public Optional<Friend> called(String name) {
        return Stream.concat(
                        friends.stream().filter(friend -> friend.owner().hex().equals(name)),
                        friends.stream().filter(friend -> friend.name().equalsIgnoreCase(name.strip())))
                .findFirst();
    }

    public Friend named(String name) {
        return called(name)
                .orElseThrow(() -> new Failure("You have no friend called '%s': 'angel friend list' shows their names."
                        .formatted(Texts.printable(name, Card.MAX_NAME_LENGTH))));
    }

    /** Makes a friend, or grants one another quota. What they grant in turn is for their next card to say. */
    public synchronized void add(Generation generation, String wishedName, Offer offer) {
        Duration hold = Duration.ofSeconds(offer.holdSeconds());
        if (find(generation.owner()).isPresent()) {
            update(
                    generation.owner(),
                    known -> known.granted(offer.quota()).holdingFor(Collections.max(List.of(known.hold(), hold))));
        } else {
            append(new Friend(generation, wishedName, List.of(), offer.quota(), 0, Rates.UNLIMITED, hold, false));
        }
    }

    /** Adds a disk or a bucket, or gives one that is known another name and quota. */
    public synchronized void addTarget(Generation generation, String name, long quota) {
        requireFree(generation.owner(), name);
        if (find(generation.owner()).isPresent()) {
            update(generation.owner(), known -> known.called(name).granting(quota));
        } else {
            append(new Friend(generation, name, List.of(), 0, quota, Rates.UNLIMITED, Duration.ZERO, true));
        }
    }

    /** Those who are other owners, not targets. */
    public List<Friend> people() {
        return friends.stream().filter(friend -> !friend.isTarget()).toList();
    }

    public List<Friend> hosts() {
        return friends.stream().filter(Friend::isHost).toList();
    }

    public boolean isTarget(OwnerId owner) {
        return find(owner).filter(Friend::isTarget).isPresent();
    }

    private void append(Friend friend) {
        if (friends.size() >= MAX_FRIENDS) {
            throw new Refusal(
                    Refusal.Reason.FULL,
                    "A node can have %d friends at most: remove one first.".formatted(MAX_FRIENDS));
        }
        save(Stream.concat(friends.stream(), Stream.of(friend.called(unusedName(friend.name()))))
                .toList());
    }

    public synchronized void rename(OwnerId owner, String name) {
        requireFree(owner, name);
        update(owner, friend -> friend.called(name));
    }

    /** Throws unless {@code owner}, or with null a new one, can go by that name. */
    public void requireFree(@Nullable OwnerId owner, String name) {
        Card.requireValidName(name);
        if (friends.stream()
                .anyMatch(other -> !other.owner().equals(owner) && other.name().equalsIgnoreCase(name))) {
            throw new Failure("Another friend or target is called '%s' already: choose another name.".formatted(name));
        }
    }

    public boolean wasRemoved(OwnerId owner) {
        return find(owner).isEmpty() && removed.contains(owner.hex());
    }

    public List<OwnerId> removed() {
        return removed.stream().map(OwnerId::parse).filter(this::wasRemoved).toList();
    }

    public List<FormerHost> formerHosts() {
        return formerHosts.stream()
                .filter(host -> find(OwnerId.parse(host.owner)).isEmpty())
                .toList();
    }

    private void remember(List<FormerHost> more) {
        formerHosts = Stream.concat(more.stream(), formerHosts.stream())
                .distinct()
                .limit(MAX_FORMER_HOSTS)
                .toList();
    }

    /** {@code heldUntil} is now if they have a clone of this owner's. */
    public synchronized void remove(OwnerId owner, @Nullable Instant heldUntil) {
        // They may have been removed once before.
        formerHosts = formerHosts.stream()
                .filter(host -> !host.owner.equals(owner.hex()))
                .toList();
        if (heldUntil != null) {
            remember(
                    find(owner)
                            .map(host -> new FormerHost(owner.hex(), host.name(), heldUntil.getEpochSecond()))
                            .stream()
                            .toList());
        }
        removed = Stream.concat(Stream.of(owner.hex()), removed.stream())
                .distinct()
                .limit(MAX_REMOVED)
                .toList();
        save(friends.stream().filter(friend -> !friend.owner().equals(owner)).toList());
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
        return SavedJson.format(saved(friends));
    }

    /** The friends on a list from {@link #export}. */
    public static List<Friend> listedIn(String exported) {
        return restore(parse(exported));
    }

    private static Saved parse(String exported) {
        return SavedJson.parse(exported, Saved.class, "The list of friends");
    }

    /** Adds those on a list from {@link #export} who are not friends here, and were not removed. */
    public synchronized void adopt(String exported) {
        Saved other = parse(exported);
        remember(other.formerHosts);
        removed = Stream.concat(removed.stream(), other.removed.stream())
                .distinct()
                .limit(MAX_REMOVED)
                .toList();
        restore(other).stream()
                .filter(friend -> find(friend.owner()).isEmpty() && !wasRemoved(friend.owner()))
                .forEach(this::append);
    }

    /** False after a recovery, and if the list's file was lost. */
    public boolean wasSaved() {
        return wasSaved;
    }

    private void save(List<Friend> next) {
        if (!next.equals(friends)) {
            file.write(saved(next));
            friends = next;
        }
    }

    private Saved saved(List<Friend> current) {
        Set<String> back = current.stream().map(friend -> friend.owner().hex()).collect(Collectors.toSet());
        return new Saved(
                current.stream().map(SavedFriend::of).toList(),
                removed.stream().filter(owner -> !back.contains(owner)).toList(),
                formerHosts.stream().filter(host -> !back.contains(host.owner)).toList());
    }

    private static List<Friend> restore(Saved saved) {
        return saved.friends().stream().map(SavedFriend::restore).toList();
    }
}

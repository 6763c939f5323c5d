package angel.peer;

import angel.base.CountedTime;
import angel.base.Disk;
import angel.keys.OwnerId;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.time.LocalDate;
import java.time.ZoneOffset;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.Predicate;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;

/** The friends who were removed lately: whether their node has been told, and how long their copy stays here. Thread-safe. */
public final class FormerFriends {
    public static final Duration KEPT_FOR = Duration.ofDays(14);

    /**
     * One removal.
     *
     * @param removed in seconds since 1970
     * @param time counts the days since then, so that a clock that leaps ahead deletes nothing
     * @param keepsCopy false if the user had the copy deleted at once
     */
    public record Entry(Friends.SavedFriend contract, long removed, CountedTime time, boolean keepsCopy, boolean told) {
        public Friend friend() {
            return contract.restore();
        }

        /** For the former friend's status. */
        public String explanation() {
            return "It has ended the friendship, and %s: find another host, and run 'angel friend remove'."
                    .formatted(
                            keepsCopy
                                    ? "keeps your copy until %s, for a recovery only"
                                            .formatted(LocalDate.ofInstant(
                                                    keptUntil(Instant.ofEpochSecond(time.seen())), ZoneOffset.UTC))
                                    : "deleted your copy");
        }

        public Instant keptUntil(Instant now) {
            return time.seeing(now).after(Instant.ofEpochSecond(removed), KEPT_FOR);
        }
    }

    record Saved(List<Entry> entries) implements SavedJson.Checked {
        @Override
        public void check() {
            entries.forEach(Entry::friend);
            entries.forEach(entry -> SavedJson.requireSeconds(entry.removed));
        }
    }

    private final JsonFile<Saved> file;
    private final Predicate<OwnerId> isFriend;
    private volatile List<Entry> entries;

    FormerFriends(Disk disk, Path home, Predicate<OwnerId> isFriend) {
        this.file = new JsonFile<>(disk, home.resolve("former-friends.json"), Saved.class);
        this.isFriend = isFriend;
        this.entries = file.readHint().map(Saved::entries).orElse(List.of());
    }

    /** Without those who are friends again. */
    public List<Entry> all() {
        return entries.stream()
                .filter(entry -> !isFriend.test(entry.friend().owner()))
                .toList();
    }

    public Optional<Entry> find(OwnerId owner) {
        return isFriend.test(owner)
                ? Optional.empty()
                : entries.stream().filter(entry -> isOf(owner, entry)).findFirst();
    }

    /** The entry of one whose copy is still here. */
    public Optional<Entry> withCopy(OwnerId owner) {
        return find(owner).filter(Entry::keepsCopy);
    }

    /** Those whose copy is still here, by owner id or by the name that they had. */
    public List<Friend> withCopyCalled(String name) {
        return all().stream()
                .filter(Entry::keepsCopy)
                .map(Entry::friend)
                .filter(friend ->
                        friend.owner().hex().equals(name) || friend.name().equalsIgnoreCase(name.strip()))
                .toList();
    }

    public synchronized void add(Friend friend, boolean keepsCopy, Instant now) {
        Entry entry = new Entry(
                Friends.SavedFriend.of(friend), now.getEpochSecond(), CountedTime.since(now), keepsCopy, false);
        save(Stream.concat(Stream.of(entry), without(friend.owner()))
                .limit(Friends.MAX_REMOVED)
                .toList());
    }

    public void markTold(OwnerId owner) {
        update(entry -> isOf(owner, entry)
                ? new Entry(entry.contract, entry.removed, entry.time, entry.keepsCopy, true)
                : entry);
    }

    /** To be called at least daily. */
    public void countTime(Instant now) {
        update(entry -> entry.time.isStale(now)
                ? new Entry(entry.contract, entry.removed, entry.time.seeing(now), entry.keepsCopy, entry.told)
                : entry);
    }

    /** Drops the entries whose time is over, each after {@code deleteCopy} has had it, unless it is of a friend again. */
    public synchronized void expire(Instant now, Consumer<OwnerId> deleteCopy) {
        for (Entry entry : entries) {
            if (!now.isBefore(entry.keptUntil(now))) {
                OwnerId owner = entry.friend().owner();
                if (!isFriend.test(owner)) {
                    deleteCopy.accept(owner);
                }
                save(without(owner).toList());
            }
        }
    }

    private static boolean isOf(OwnerId owner, Entry entry) {
        return entry.friend().owner().equals(owner);
    }

    private Stream<Entry> without(OwnerId owner) {
        return entries.stream().filter(entry -> !isOf(owner, entry));
    }

    private synchronized void update(UnaryOperator<Entry> change) {
        save(entries.stream().map(change).toList());
    }

    private void save(List<Entry> next) {
        if (!next.equals(entries)) {
            file.write(new Saved(next));
            entries = next;
        }
    }
}

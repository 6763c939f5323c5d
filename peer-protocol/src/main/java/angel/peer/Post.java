package angel.peer;

import static java.util.Objects.requireNonNull;

import angel.base.Disk;
import angel.base.Failure;
import angel.graph.clone.Order;
import angel.keys.DeviceKey;
import angel.keys.OwnerId;
import java.nio.file.Path;
import java.time.Instant;
import java.time.InstantSource;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collections;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Stream;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The letters that this node has written, received or is carrying between two of its friends. Notices are kept on
 * disk. The others are not: their writers send them again to a carrier that has lost them.
 */
public final class Post {
    private static final Logger LOG = LoggerFactory.getLogger(Post.class);
    private static final int MAX_BYTES_PER_CARD = 128 << 10;
    /** For each friend who writes to others through this node. */
    private static final int MAX_CARRIED_BYTES = 1 << 20;

    private static final int MAX_HELD_PER_CARD = 1024;

    private final Disk disk;
    private final Path home;
    private final DeviceKey device;
    private final OwnerId self;
    private final Friends friends;
    private final Stamps stamps;
    private final Map<Letter.Box, Letter> letters = new LinkedHashMap<>();
    private final Map<OwnerId, Notice> notices = new ConcurrentHashMap<>();
    private final Map<OwnerId, Map<Letter.Box, Letter.Postmark>> heldBy = new HashMap<>();
    private final Map<OwnerId, Integer> cardsWritten = new HashMap<>();

    public Post(Disk disk, Path home, DeviceKey device, Friends friends, InstantSource clock) {
        this.disk = disk;
        this.home = home;
        this.device = device;
        this.self = device.generation().owner();
        this.friends = friends;
        Stream.concat(Stream.of(self), friends.all().stream().map(Friend::owner))
                .forEach(owner -> savedNotice(disk, home, owner).ifPresent(this::file));
        this.stamps = new Stamps(
                disk,
                home,
                clock,
                noticeLetter(self).map(letter -> letter.postmark().stamp()).orElse(0L));
    }

    /** An owner's notice in a folder that is laid out like a home. */
    public static Optional<Letter> savedNotice(Disk disk, Path folder, OwnerId owner) {
        try {
            Path path = noticeFile(folder, owner);
            return disk.exists(path)
                    ? Optional.of(Letter.parse(disk.readAll(path))).filter(letter -> isNoticeOf(owner, letter))
                    : Optional.empty();
        } catch (Failure e) {
            // Its owner, or another holder, sends it again.
            return Optional.empty();
        }
    }

    public static boolean isNoticeOf(OwnerId owner, Letter letter) {
        return letter.postmark().box().equals(noticeBox(owner));
    }

    public static void saveNotice(Disk disk, Path folder, Letter notice) {
        Path path = noticeFile(folder, notice.sender().owner());
        disk.createFolders(requireNonNull(path.getParent()));
        disk.replace(path, notice.toBytes());
    }

    private static Path noticeFile(Path folder, OwnerId owner) {
        return folder.resolve("store/notices").resolve(owner.hex());
    }

    private static Letter.Box noticeBox(OwnerId owner) {
        return new Letter.Box(owner, owner, Letter.Kind.NOTICE);
    }

    public Notice notice(OwnerId owner) {
        return notices.getOrDefault(owner, Notice.EMPTY);
    }

    public synchronized Optional<Letter> noticeLetter(OwnerId owner) {
        return Optional.ofNullable(letters.get(noticeBox(owner)));
    }

    /** The last letter of a kind that a friend has written to this node. */
    public synchronized Optional<Letter> received(OwnerId from, Letter.Kind kind) {
        return Optional.ofNullable(letters.get(new Letter.Box(from, self, kind)));
    }

    public DeviceKey device() {
        return device;
    }

    public Receipt receipt(Order order, Instant done) {
        return Receipt.sign(device, order, done);
    }

    /** Rises with each call. */
    public long stamp() {
        return stamps.next();
    }

    /** Brings this node's own notice up to date. */
    public void announce(List<Address> addresses) {
        write(self, Letter.Kind.NOTICE, Notice.of(addresses, friends.people()).toBytes());
    }

    /** Posts a letter, unless the last of its kind said the same. */
    public synchronized void write(OwnerId to, Letter.Kind kind, byte[] body) {
        Letter last = letters.get(new Letter.Box(self, to, kind));
        if (last == null || !last.sender().equals(device.generation()) || !Arrays.equals(last.body(), body)) {
            keep(Letter.sign(device, to, kind, stamp(), body));
        }
    }

    /** Takes back a letter that direct contact has made needless. */
    public synchronized void withdraw(OwnerId to, Letter.Kind kind) {
        letters.remove(new Letter.Box(self, to, kind));
    }

    /** What to hand to a node: the letters that it should have and lacks, and a list of those that it need not send. */
    public synchronized Mail mailFor(OwnerId peer) {
        List<Letter> due = new ArrayList<>();
        int bytes = 0;
        // From another one each time, so that letters which the receiver keeps refusing cannot hold up the rest.
        List<Letter> waiting = new ArrayList<>(dueTo(peer));
        Collections.rotate(waiting, -cardsWritten.merge(peer, 1, Integer::sum));
        for (Letter letter : waiting) {
            if (bytes + letter.size() <= MAX_BYTES_PER_CARD) {
                bytes += letter.size();
                due.add(letter);
            }
        }
        List<Letter.Postmark> held = letters.values().stream()
                .filter(letter -> concerns(peer, letter))
                .map(Letter::postmark)
                .limit(MAX_HELD_PER_CARD)
                .toList();
        return new Mail(due, held);
    }

    /** Names the letters that wait for a node. It changes when there is a reason to call. */
    public synchronized List<Letter.Postmark> waitingFor(OwnerId peer) {
        return dueTo(peer).stream().map(Letter::postmark).toList();
    }

    private List<Letter> dueTo(OwnerId peer) {
        Map<Letter.Box, Letter.Postmark> theirs = heldBy.getOrDefault(peer, Map.of());
        return letters.values().stream()
                .filter(letter -> isFor(peer, letter)
                        && letter.postmark()
                                .isAfter(theirs.get(letter.postmark().box())))
                .toList();
    }

    private boolean isFor(OwnerId peer, Letter letter) {
        Letter.Box box = letter.postmark().box();
        if (box.kind() == Letter.Kind.NOTICE) {
            // A target has it so that a recovery from there finds the friends.
            return notice(box.from()).member(peer).isPresent() || (box.from().equals(self) && friends.isTarget(peer));
        }
        return box.to().equals(peer)
                || (box.from().equals(self) && notice(peer).member(box.to()).isPresent());
    }

    private boolean concerns(OwnerId peer, Letter letter) {
        Letter.Box box = letter.postmark().box();
        return box.from().equals(peer)
                || isFor(peer, letter)
                || (box.to().equals(self) && notice(peer).member(box.from()).isPresent());
    }

    /** Notes what a node that this one deals with holds. With {@link Mail#NONE}, everything is sent to it again. */
    public synchronized void heldBy(OwnerId peer, Mail mail) {
        Map<Letter.Box, Letter.Postmark> theirs = new HashMap<>();
        mail.held().stream().limit(MAX_HELD_PER_CARD).forEach(postmark -> theirs.put(postmark.box(), postmark));
        heldBy.put(peer, theirs);
    }

    /** Keeps the letters that are news and come from friends, and returns those of them that are for this node. */
    public synchronized List<Letter> receive(List<Letter> arriving) {
        List<Letter> news = new ArrayList<>();
        for (Letter letter : arriving) {
            Letter.Box box = letter.postmark().box();
            Letter known = letters.get(box);
            boolean fromFriend = friends.find(box.from())
                    .filter(friend ->
                            friend.generation().number() <= letter.sender().number())
                    .isPresent();
            if (!fromFriend || (known != null && !letter.postmark().isAfter(known.postmark()))) {
                continue;
            }
            boolean forThisNode = box.kind() == Letter.Kind.NOTICE
                    ? isNoticeOf(box.from(), letter)
                    : box.to().equals(self);
            if (forThisNode && keep(letter)) {
                news.add(letter);
            } else if (!forThisNode && box.kind() != Letter.Kind.NOTICE && hasRoomToCarry(letter)) {
                keep(letter);
            }
        }
        return news;
    }

    private boolean hasRoomToCarry(Letter letter) {
        Letter.Box box = letter.postmark().box();
        long carried = letters.values().stream()
                .filter(other -> other.postmark().box().from().equals(box.from())
                        && !other.postmark().box().equals(box))
                .mapToLong(Letter::size)
                .sum();
        return friends.find(box.to()).isPresent() && carried + letter.size() <= MAX_CARRIED_BYTES;
    }

    private boolean keep(Letter letter) {
        if (!file(letter)) {
            return false;
        }
        try {
            if (letter.kind() == Letter.Kind.NOTICE) {
                saveNotice(disk, home, letter);
            }
        } catch (Failure e) {
            LOG.warn("A notice is kept in memory only: {}", e.getMessage());
        }
        return true;
    }

    private boolean file(Letter letter) {
        try {
            if (letter.kind() == Letter.Kind.NOTICE) {
                notices.put(letter.sender().owner(), Notice.in(letter));
            }
        } catch (Failure e) {
            return false;
        }
        letters.put(letter.postmark().box(), letter);
        return true;
    }

    /** Drops everything from and for a former friend, but for their notice on disk, which a recovery from their copy needs. */
    public synchronized void forget(OwnerId owner) {
        letters.keySet().removeIf(box -> box.from().equals(owner) || box.to().equals(owner));
        notices.remove(owner);
        heldBy.remove(owner);
    }

    Optional<Letter> savedNotice(OwnerId owner) {
        return savedNotice(disk, home, owner);
    }

    public void deleteSavedNotice(OwnerId owner) {
        disk.delete(noticeFile(home, owner));
    }
}

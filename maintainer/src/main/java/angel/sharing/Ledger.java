package angel.sharing;

import static java.util.Objects.requireNonNull;

import angel.base.Decoder;
import angel.base.Encoder;
import angel.graph.clone.Ref;
import angel.graph.share.Edition;
import angel.graph.share.Library;
import angel.graph.share.ShareId;
import angel.graph.share.Shelf;
import angel.keys.ObjectId;
import angel.keys.Sha256;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.Arrays;
import java.util.Collection;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Which public files this mirror has left to others, and which it has promised to keep. Thread-safe. */
final class Ledger {
    /** How long a promise binds once this node's own folders no longer name the file. Those who rely on it renew it daily. */
    static final Duration LEASE = Duration.ofDays(30);

    private static final Logger LOG = LoggerFactory.getLogger(Ledger.class);
    private static final int VERSION = 1;
    private static final Duration RENEWED_AFTER = Duration.ofDays(3);
    private static final int MAX_SHARES_PER_FILE = ElectionWire.MAX_SHARES;

    /** The rest of those places are for the folders that this node follows itself. */
    private static final int MAX_OTHER_SHARES_PER_FILE = MAX_SHARES_PER_FILE / 2;

    /** {@code shares} are those for whose mirrors it is kept. */
    private record Promise(Ref file, long bytes, int copies, Instant until, Set<ShareId> shares) {
        Promise without(Set<ShareId> ended) {
            return new Promise(
                    file,
                    bytes,
                    copies,
                    until,
                    shares.stream().filter(share -> !ended.contains(share)).collect(Collectors.toUnmodifiableSet()));
        }
    }

    private final Grounds grounds;
    private final Path path;
    private final AtomicInteger recalls = new AtomicInteger();
    private volatile Set<ObjectId> left = Set.of();
    private volatile Map<ObjectId, Promise> promises = Map.of();

    Ledger(Grounds grounds) {
        this.grounds = grounds;
        this.path = grounds.home().resolve("store/shared/ledger");
        if (grounds.disk().exists(path)) {
            load(grounds.disk().readAll(path));
        }
    }

    private void load(byte[] bytes) {
        int length = Math.max(0, bytes.length - Sha256.BYTES);
        if (!Arrays.equals(Sha256.of(bytes, 0, length), Arrays.copyOfRange(bytes, length, bytes.length))) {
            LOG.warn("The record of which public files other mirrors keep is damaged, so all are fetched again.");
            return;
        }
        Decoder in = new Decoder(bytes);
        in.version(VERSION, "The record of mirrored files");
        left = Set.copyOf(in.list(in.remaining(), () -> ObjectId.read(in)));
        List<ShareId> shares = in.list(in.remaining(), () -> ShareId.read(in));
        promises = in
                .list(
                        in.remaining(),
                        () -> new Promise(
                                Ref.read(in),
                                in.varint(),
                                in.count(Edition.MAX_COPIES),
                                in.time(),
                                Set.copyOf(
                                        in.list(MAX_SHARES_PER_FILE, () -> shares.get(in.count(shares.size() - 1))))))
                .stream()
                .collect(Collectors.toMap(promise -> promise.file.id(), promise -> promise));
    }

    private void save(Set<ObjectId> nextLeft, Map<ObjectId, Promise> nextPromises) {
        if (nextLeft.equals(left) && nextPromises.equals(promises)) {
            return;
        }
        Map<ShareId, Integer> numbers = new LinkedHashMap<>();
        nextPromises
                .values()
                .forEach(promise -> promise.shares.forEach(share -> numbers.putIfAbsent(share, numbers.size())));
        Encoder out = new Encoder().u8(VERSION).varint(nextLeft.size());
        nextLeft.forEach(out::raw);
        out.varint(numbers.size());
        numbers.keySet().forEach(share -> share.write(out));
        out.varint(nextPromises.size());
        for (Promise promise : nextPromises.values()) {
            promise.file.write(out);
            out.varint(promise.bytes).varint(promise.copies).time(promise.until).varint(promise.shares.size());
            promise.shares.forEach(share -> out.varint(requireNonNull(numbers.get(share))));
        }
        grounds.disk().createFolders(requireNonNull(path.getParent()));
        grounds.disk().replace(path, out.raw(Sha256.of(out.toBytes())).toBytes());
        left = nextLeft;
        promises = nextPromises;
    }

    /** Rises whenever files are wanted back. */
    int recalls() {
        return recalls.get();
    }

    boolean hasPromises() {
        return !promises.isEmpty();
    }

    Set<ObjectId> left() {
        return left;
    }

    synchronized void leave(Collection<ObjectId> files) {
        save(Stream.concat(left.stream(), files.stream()).collect(Collectors.toSet()), promises);
        grounds.library().note(files.isEmpty() ? Library.Litter.NONE : Library.Litter.SOME);
    }

    /** Has them fetched again. */
    synchronized void recall(Predicate<ObjectId> files) {
        if (left.stream().anyMatch(files)) {
            save(left.stream().filter(files.negate()).collect(Collectors.toSet()), promises);
            recalls.incrementAndGet();
        }
    }

    /** Returns the files for which it could. Those that are kept for folders which this node does not follow may take {@code mostBytes}. */
    synchronized Set<ObjectId> promise(Map<Stock.File, Integer> copies, Set<ShareId> shares, long mostBytes) {
        Set<ShareId> followed = grounds.keyholder().interests().keySet();
        Map<ObjectId, Promise> next = new HashMap<>(promises);
        Set<ObjectId> made = new HashSet<>();
        Instant until = grounds.now().plus(LEASE);
        long room = mostBytes
                - promises.values().stream()
                        .filter(promise -> !followed.containsAll(promise.shares))
                        .mapToLong(Promise::bytes)
                        .sum();
        for (Map.Entry<Stock.File, Integer> asked : copies.entrySet()) {
            Stock.File file = asked.getKey();
            Promise before =
                    next.getOrDefault(file.top().id(), new Promise(file.top(), file.bytes(), 0, until, Set.of()));
            Promise after = new Promise(
                    file.top(),
                    file.bytes(),
                    Math.max(asked.getValue(), before.copies),
                    before.until.isBefore(until.minus(RENEWED_AFTER)) ? until : before.until,
                    Stream.concat(before.shares.stream(), shares.stream()).collect(Collectors.toUnmodifiableSet()));
            long taken = followed.containsAll(before.shares) && !followed.containsAll(shares) ? file.bytes() : 0;
            if (after.shares.size() <= MAX_SHARES_PER_FILE
                    && after.without(followed).shares.size() <= MAX_OTHER_SHARES_PER_FILE
                    && (taken == 0 || taken <= room)
                    && (next.containsKey(file.top().id()) || next.size() < 2 * Stock.MAX_FILES)) {
                next.put(file.top().id(), after);
                made.add(file.top().id());
                room -= taken;
            }
        }
        save(left, next);
        return made;
    }

    int promisedCopies(ObjectId file) {
        Promise promise = promises.get(file);
        return promise == null ? 0 : promise.copies;
    }

    /** The folders for whose mirrors a file is kept. Whoever takes it over must promise for those too. */
    Set<ShareId> promisedFor(ObjectId file) {
        Promise promise = promises.get(file);
        return promise == null ? Set.of() : promise.shares;
    }

    /** Files promised for a folder whose newest edition is not here, and which so cannot tell this node when they may go. */
    List<Ref> leased() {
        Set<ShareId> current = grounds.library().shelves().stream()
                .filter(shelf -> grounds.interest(shelf.id()).isPresent()
                        && shelf.state().shown() != null
                        && shelf.state().coming().isEmpty())
                .map(Shelf::id)
                .collect(Collectors.toSet());
        return promises.values().stream()
                .filter(promise -> !current.containsAll(promise.shares) && !left.contains(promise.file.id()))
                .map(Promise::file)
                .toList();
    }

    /** Ends the promises that have run out, and those to the mirrors of {@code broken}. */
    synchronized void release(Set<ShareId> broken) {
        Predicate<Promise> isOver = promise -> promise.until.isBefore(grounds.now());
        if (broken.isEmpty() && promises.values().stream().noneMatch(isOver)) {
            return;
        }
        save(
                left,
                promises.values().stream()
                        .map(promise -> promise.without(broken))
                        .filter(promise -> !promise.shares.isEmpty() && !isOver.test(promise))
                        .collect(Collectors.toMap(promise -> promise.file.id(), promise -> promise)));
        grounds.library().note(Library.Litter.URGENT);
    }
}

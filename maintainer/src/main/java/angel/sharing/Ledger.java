package angel.sharing;

import static java.util.Objects.requireNonNull;

import angel.base.Decoder;
import angel.base.Durations;
import angel.base.Encoder;
import angel.graph.clone.Ref;
import angel.graph.share.Edition;
import angel.graph.share.Library;
import angel.graph.share.ShareId;
import angel.keys.ObjectId;
import angel.keys.Sha256;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.Arrays;
import java.util.Collection;
import java.util.Collections;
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
    private static final int MAX_SHARES_PER_FILE = 16;

    /** {@code shares} are those for whose mirrors it is kept. */
    private record Promise(Ref file, int copies, Instant until, Set<ShareId> shares) {}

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
            out.varint(promise.copies).time(promise.until).varint(promise.shares.size());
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

    /** Returns the files for which it could. */
    synchronized Set<ObjectId> promise(Map<Ref, Integer> copies, Set<ShareId> shares) {
        Map<ObjectId, Promise> next = new HashMap<>(promises);
        Set<ObjectId> made = new HashSet<>();
        Instant until = grounds.now().plus(LEASE);
        copies.forEach((file, wanted) -> {
            Promise before = next.getOrDefault(file.id(), new Promise(file, 0, until, Set.of()));
            Set<ShareId> all =
                    Stream.concat(before.shares.stream(), shares.stream()).collect(Collectors.toUnmodifiableSet());
            if (all.size() <= MAX_SHARES_PER_FILE
                    && (next.containsKey(file.id()) || next.size() < 2 * Stock.MAX_FILES)) {
                boolean isFresh = !Durations.hasPassed(RENEWED_AFTER, before.until, until);
                next.put(
                        file.id(),
                        new Promise(file, Math.max(wanted, before.copies), isFresh ? before.until : until, all));
                made.add(file.id());
            }
        });
        save(left, next);
        return made;
    }

    int promisedCopies(ObjectId file) {
        Promise promise = promises.get(file);
        return promise == null ? 0 : promise.copies;
    }

    /** Files promised for a folder whose editions this node does not follow, and which so cannot tell it when they may go. */
    List<Ref> leased() {
        Set<ShareId> followed = grounds.keyholder().interests().keySet();
        return promises.values().stream()
                .filter(promise -> !followed.containsAll(promise.shares) && !left.contains(promise.file.id()))
                .map(Promise::file)
                .toList();
    }

    /** Drops promises that have run out, and all those for {@code broken}. */
    synchronized void release(Set<ShareId> broken) {
        Map<ObjectId, Promise> next = new HashMap<>(promises);
        // One that ends too far ahead was made by a wrong clock.
        next.values()
                .removeIf(promise -> promise.until.isBefore(grounds.now())
                        || promise.until.isAfter(grounds.now().plus(LEASE.multipliedBy(2)))
                        || !Collections.disjoint(promise.shares, broken));
        if (next.size() < promises.size()) {
            save(left, next);
            grounds.library().note(Library.Litter.URGENT);
        }
    }
}

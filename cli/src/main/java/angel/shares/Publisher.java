package angel.shares;

import angel.base.Durations;
import angel.base.Failure;
import angel.graph.listing.Listing;
import angel.graph.listing.ListingWriter;
import angel.graph.listing.ShareKeys;
import angel.graph.share.Edition;
import angel.graph.share.Library;
import angel.graph.share.ShareId;
import angel.graph.share.Shelf;
import angel.graph.tree.FolderFinder;
import angel.graph.tree.Item;
import angel.graph.tree.Snapshot;
import angel.graph.tree.Tree;
import angel.keys.OwnerId;
import angel.keys.Purpose;
import java.time.Duration;
import java.time.Instant;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.BooleanSupplier;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Signs a new edition of each own shared folder whenever a revision has changed it. */
final class Publisher {
    private static final Duration RETRY_AFTER = Duration.ofMinutes(10);

    /** All that editions follow from. */
    private record Basis(long revision, long erased, long mishaps, List<OwnerId> removed) {}

    private record Attempt(
            Basis basis, Instant time, @Nullable String trouble) {}

    /** {@code skipped} counts what could not be read. */
    private record Writing(boolean mayBeDamaged, BooleanSupplier goOn, AtomicLong skipped) {}

    private final Sharer.Parts parts;
    private final Tree tree;
    private final Register register;
    private final Library library;
    private final BooleanSupplier running;
    private final Map<ShareId, Edition> seenElsewhere = new ConcurrentHashMap<>();
    private final Map<ShareId, Attempt> attempts = new ConcurrentHashMap<>();
    private final AtomicInteger commandsWaiting = new AtomicInteger();

    Publisher(Sharer.Parts parts, Register register, Library library, BooleanSupplier running) {
        this.parts = parts;
        this.tree = parts.tree();
        this.register = register;
        this.library = library;
        this.running = running;
    }

    void sawLater(Edition edition) {
        if (edition.generation().equals(parts.keys().generation())) {
            seenElsewhere.merge(edition.share(), edition, (one, other) -> one.isAfter(other) ? one : other);
        }
    }

    Optional<String> trouble(ShareId share) {
        return Optional.ofNullable(attempts.get(share)).map(Attempt::trouble);
    }

    /** The revision from which the last erasure holds. */
    private long erased() {
        return parts.clones().of(parts.keys().owner()).obliterator().applied().stream()
                .mapToLong(order -> order.effect().revision())
                .max()
                .orElse(0);
    }

    /** Whether its edition may still name something that has been erased. */
    boolean isBehindAnErasure(Register.Given given) {
        return library.shelf(register.idOf(given))
                .state()
                .newest()
                .filter(edition -> !edition.isWithdrawn() && edition.terms().erased() < erased())
                .isPresent();
    }

    /** Publishes what is due, unless a command comes in between. What has failed is not tried again at once. */
    void publishWhatIsDue() {
        publish(given -> true, false);
    }

    /** For a command, which need not wait for a large public folder that is being read in the background. */
    void publishNow(Predicate<Register.Given> which) {
        commandsWaiting.incrementAndGet();
        try {
            publish(which, true);
        } finally {
            commandsWaiting.decrementAndGet();
        }
    }

    private synchronized void publish(Predicate<Register.Given> which, boolean now) {
        if (register.entries().given().isEmpty()) {
            return;
        }
        // Before the revision is opened, so that no edition claims an erasure that it does not reflect.
        Basis basis = new Basis(
                tree.revision(),
                erased(),
                library.pool().mishaps(),
                parts.roster().friends().removed());
        Predicate<Register.Given> isDue = which.and(given -> isDue(register.idOf(given), basis, now));
        if (register.entries().given().stream().noneMatch(isDue)) {
            return;
        }
        BooleanSupplier goOn = () -> running.getAsBoolean() && (now || commandsWaiting.get() == 0);
        try (Snapshot revision = tree.lastRevision()) {
            // Public ones last, since their new files must be read.
            register.in(revision).given().stream()
                    .filter(isDue)
                    .sorted(Comparator.comparing(given -> given.reader() == null && !given.isWithdrawn()))
                    .forEach(given -> attempt(revision, given, basis, goOn));
        }
    }

    private boolean isDue(ShareId share, Basis basis, boolean now) {
        Attempt last = attempts.get(share);
        if (last == null || seenElsewhere.containsKey(share)) {
            return true;
        }
        return last.trouble == null
                ? !last.basis.equals(basis)
                : now
                        || last.basis.erased != basis.erased
                        || Durations.hasPassed(
                                RETRY_AFTER, last.time, parts.clock().instant());
    }

    private void attempt(Snapshot revision, Register.Given given, Basis basis, BooleanSupplier goOn) {
        ShareId share = register.idOf(given);
        Attempt last = attempts.get(share);
        boolean mayBeDamaged = last == null || last.trouble != null || last.basis.mishaps != basis.mishaps;
        AtomicLong skipped = new AtomicLong();
        String trouble;
        try {
            library.betweenSweeps(() -> publish(revision, given, basis, new Writing(mayBeDamaged, goOn, skipped)));
            trouble = skipped.get() == 0
                    ? null
                    : "%d files or folders in it cannot be read, and are left out: run 'angel check'."
                            .formatted(skipped.get());
        } catch (Failure e) {
            if (!goOn.getAsBoolean()) {
                return;
            }
            trouble = String.valueOf(e.getMessage());
        }
        attempts.put(share, new Attempt(basis, parts.clock().instant(), trouble));
    }

    private boolean publish(Snapshot revision, Register.Given given, Basis basis, Writing writing) {
        ShareId share = register.idOf(given);
        Shelf shelf = library.shelf(share);
        Edition before = shelf.state().shown();
        Edition elsewhere = seenElsewhere.remove(share);
        ShareKeys keys = given.keys();
        FolderFinder.Folder folder = keys == null
                ? null
                : tree.folders().find(revision, Set.of(given.folder())).get(given.folder());
        if (keys != null
                && (folder == null
                        || basis.removed.contains(given.reader())
                        || (elsewhere != null && elsewhere.isWithdrawn()))) {
            register.withdraw(given::equals);
            folder = null;
        }
        List<Edition> earlier =
                Stream.of(before, elsewhere).filter(Objects::nonNull).toList();
        long erased = Math.max(
                basis.erased,
                earlier.stream()
                        .mapToLong(edition -> edition.terms().erased())
                        .max()
                        .orElse(0));
        boolean isErasure = before != null && erased > before.terms().erased();
        Edition.Contents contents =
                keys == null || folder == null ? null : contents(revision, folder, keys, before, isErasure, writing);
        if (before != null
                && elsewhere == null
                && before.generation().equals(parts.keys().generation())
                && before.contents().equals(Optional.ofNullable(contents))
                && (contents == null || (!isErasure && before.terms().copies() == given.copies()))) {
            return false;
        }
        long stamp = Math.max(
                parts.clock().millis(),
                earlier.stream()
                        .mapToLong(edition -> edition.terms().stamp() + 1)
                        .max()
                        .orElse(0));
        shelf.show(
                Edition.sign(
                        parts.keys().generation(),
                        given.serial(),
                        new Edition.Terms(stamp, erased, given.reader(), given.copies()),
                        contents,
                        bytes -> parts.keys().sign(Purpose.EDITION, bytes)),
                true);
        return true;
    }

    private Edition.Contents contents(
            Snapshot revision,
            FolderFinder.Folder folder,
            ShareKeys keys,
            @Nullable Edition before,
            boolean isErasure,
            Writing writing) {
        Item item = folder.isPresent() ? revision.find(folder.path()).orElseThrow() : null;
        // So that a mirror can say what it mirrors. A friend chooses a name when it mounts.
        String name = keys.isPublic() ? folder.path().name() : "";
        Edition.Contents old = before == null ? null : before.contents().orElse(null);
        Listing listing = old == null ? null : new Listing(old, keys.forReader(), library.pool());
        // An erasure must go out even if another file cannot be read. Anything else waits, or mirrors would drop that
        // file.
        ListingWriter writer = new ListingWriter(revision, library.pool(), keys, isErasure, writing.goOn);
        Edition.Contents contents;
        try {
            contents = old != null
                            && listing != null
                            && item != null
                            && !writing.mayBeDamaged
                            && listing.isOf(item)
                            && listing.folder().name().equals(name)
                    ? old
                    : writer.write(item, name, listing);
        } catch (Listing.Missing e) {
            contents = writer.write(item, name, null);
        }
        writing.skipped.set(writer.skipped());
        return contents;
    }
}

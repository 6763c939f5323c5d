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
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.BooleanSupplier;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Signs a new edition of each own shared folder whenever a revision has changed it. */
final class Publisher {
    private static final Duration RETRY_AFTER = Duration.ofMinutes(1);

    /** All that editions follow from. */
    private record Basis(long revision, long erased, long mishaps, List<OwnerId> removed) {}

    private final Sharer.Parts parts;
    private final Tree tree;
    private final Register register;
    private final Library library;
    private final BooleanSupplier running;
    private final Map<ShareId, Edition> seenElsewhere = new ConcurrentHashMap<>();
    private final Map<ShareId, String> troubles = new ConcurrentHashMap<>();
    private @Nullable Basis published;
    private Instant lastTry = Instant.EPOCH;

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
        return Optional.ofNullable(troubles.get(share));
    }

    /** The revision from which the last erasure holds. */
    private long erased() {
        return parts.clones().of(parts.keys().owner()).obliterator().applied().stream()
                .mapToLong(order -> order.effect().revision())
                .max()
                .orElse(0);
    }

    /** Whether an edition here may still name something that has been erased. */
    boolean isBehindAnErasure() {
        return register.entries()
                .open()
                .flatMap(given -> library.shelf(register.idOf(given)).state().newest().stream())
                .anyMatch(edition -> edition.terms().erased() < erased());
    }

    /** Unless {@code now}, what has failed is not tried again at once. */
    synchronized void publish(boolean now) {
        if (register.entries().given().isEmpty()) {
            return;
        }
        // Before the revision is opened, so that no edition claims an erasure that it does not reflect.
        Basis basis = new Basis(
                tree.revision(),
                erased(),
                library.pool().mishaps(),
                parts.roster().friends().removed());
        boolean isRetryDue = !troubles.isEmpty()
                && (now
                        || Durations.hasPassed(
                                RETRY_AFTER, lastTry, parts.clock().instant()));
        if (basis.equals(published) && seenElsewhere.isEmpty() && !isRetryDue) {
            return;
        }
        boolean isDamaged = published != null && published.mishaps != basis.mishaps;
        lastTry = parts.clock().instant();
        try (Snapshot revision = tree.lastRevision()) {
            for (Register.Given given : register.in(revision).given()) {
                ShareId share = register.idOf(given);
                try {
                    troubles.remove(share);
                    library.betweenSweeps(() -> publish(revision, given, basis, isDamaged));
                } catch (Failure e) {
                    troubles.put(share, String.valueOf(e.getMessage()));
                }
            }
        }
        published = basis;
    }

    private boolean publish(Snapshot revision, Register.Given given, Basis basis, boolean isDamaged) {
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
        boolean isErasure =
                before == null ? basis.erased > 0 : erased > before.terms().erased();
        Edition.Contents contents = keys == null || folder == null
                ? null
                : contents(revision, folder, keys, before, isErasure, isDamaged, share);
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
            boolean isDamaged,
            ShareId share) {
        Item item = folder.isPresent() ? revision.find(folder.path()).orElseThrow() : null;
        Edition.Contents old = before == null ? null : before.contents().orElse(null);
        Listing listing = old == null ? null : new Listing(old, keys.forReader(), library.pool());
        // An erasure must go out even if another file cannot be read. Anything else waits, or mirrors would drop that
        // file.
        ListingWriter writer = new ListingWriter(revision, library.pool(), keys, isErasure && before != null, running);
        Edition.Contents contents;
        try {
            contents = old != null && listing != null && item != null && !isDamaged && listing.isOf(item)
                    ? old
                    : writer.write(item, listing);
        } catch (Listing.Missing e) {
            contents = writer.write(item, null);
        }
        if (writer.skipped() > 0) {
            troubles.put(
                    share,
                    "%d files or folders in it cannot be read, and are left out: run 'angel check'."
                            .formatted(writer.skipped()));
        }
        return contents;
    }
}

package angel.sharing;

import angel.base.Failure;
import angel.base.Malformed;
import angel.base.Sizes;
import angel.graph.clone.GraphObject;
import angel.graph.clone.Ref;
import angel.graph.share.Brand;
import angel.graph.share.Descent;
import angel.graph.share.Edition;
import angel.graph.share.Shelf;
import angel.peer.Friend;
import angel.peer.Lender;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Deque;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * One pass over all that a shelf lacks, a batch at a time, whether this node fetches that or a friend brings it. An edition
 * takes the place of the one before once it is whole, or as soon as it can be read if something was erased in between.
 */
final class Wishlist {
    private static final long SPARE_DISK_BYTES = 256 << 20;
    private static final long SPARE_DISK_BYTES_FOR_PAGES = 32 << 20;
    private static final long LEAST_CARRIED_BYTES = 4 << 20;
    private static final int CARRIED_SHARE_OF_QUOTA = 32;

    /** An edition that is sound, but too large. */
    private static final class TooLarge extends Failure {
        TooLarge(String message) {
            super(message);
        }
    }

    /** The walk over one edition: first for its pages, then for its blocks. */
    private static final class Walk {
        private final Edition edition;
        private final Progress.Wholeness basis;
        private final boolean isForBlocks;
        private final Descent descent;
        private boolean hasGaps;

        Walk(Edition edition, Progress.Wholeness basis, boolean isForBlocks) {
            this.edition = edition;
            this.basis = basis;
            this.isForBlocks = isForBlocks;
            this.descent = new Descent(edition.contents().orElseThrow());
        }
    }

    private final Commons commons;
    private final Grounds grounds;
    private final Shelf shelf;
    private final Progress progress;
    private final Optional<Interest> interest;
    private final Deque<Edition> newestLast;
    private final List<Descent.Step> asked = new ArrayList<>();
    private final Set<Ref> awaited = new LinkedHashSet<>();
    private @Nullable Walk walk;

    Wishlist(Commons commons, Shelf shelf) {
        this.commons = commons;
        this.grounds = commons.grounds();
        this.shelf = shelf;
        this.progress = commons.progress(shelf.id());
        this.interest = grounds.interest(shelf.id());
        this.newestLast = new ArrayDeque<>(shelf.state().all());
    }

    /** Empty at the end. What did not arrive of the batch before is passed over. */
    synchronized List<Ref> next() {
        return grounds.library().betweenSweeps(() -> {
            awaited.clear();
            while (awaited.isEmpty() && commons.isRunning() && (walk != null || !newestLast.isEmpty())) {
                advance(walk != null ? walk.edition : newestLast.removeLast());
            }
            return List.copyOf(awaited);
        });
    }

    private void advance(Edition edition) {
        try {
            if (!isWorthIt(edition)) {
                giveUp();
            } else if (walk == null) {
                admit(edition);
                walk = new Walk(edition, commons.wholeness(edition), false);
            } else if (!gather(walk)) {
                walk = conclude(walk);
            }
        } catch (Malformed e) {
            progress.rejected = edition;
            refuse("Its owner has sent something that cannot be used. " + e.getMessage());
            progress.admitted.remove(edition);
            shelf.dropWhatIsVoidedBy(edition);
        } catch (TooLarge e) {
            refuse(String.valueOf(e.getMessage()));
        }
    }

    private void giveUp() {
        walk = null;
        asked.clear();
        awaited.clear();
    }

    private void refuse(String reason) {
        giveUp();
        progress.trouble = reason;
    }

    /** After an erasure the pages come even if the blocks may not, since they tell which of the blocks here can stay. */
    private void admit(Edition edition) {
        Edition.Contents contents = edition.contents().orElseThrow();
        progress.admitted.retainAll(shelf.state().all());
        try {
            requireRoomFor(interest.isEmpty() || voidsWhatIsShown(edition) ? contents.pageBytes() : contents.bytes());
        } catch (TooLarge e) {
            progress.admitted.remove(edition);
            shelf.dropWhatIsVoidedBy(edition);
            throw e;
        }
        progress.admitted.add(edition);
    }

    private boolean voidsWhatIsShown(Edition edition) {
        return Optional.ofNullable(shelf.state().shown()).filter(edition::voids).isPresent();
    }

    private boolean isWorthIt(Edition edition) {
        Shelf.State state = shelf.state();
        return !edition.isWithdrawn()
                && !edition.equals(progress.rejected)
                && state.all().contains(edition)
                && state.all().stream().noneMatch(later -> later.voids(edition))
                && !progress.isWhole(commons.wholeness(edition), grounds.now());
    }

    private void requireRoomFor(long needed) {
        boolean isCarried = interest.isEmpty();
        long others = grounds.library().shelves().stream()
                .filter(other -> !other.id().equals(shelf.id()))
                .filter(other -> grounds.interest(other.id())
                        .map(known -> !isCarried && !known.isOwn())
                        .orElse(isCarried
                                && other.id().owner().equals(shelf.id().owner())))
                .mapToLong(other -> claim(other, isCarried))
                .sum();
        long limit = isCarried
                ? Math.max(
                        LEAST_CARRIED_BYTES,
                        grounds.friend(shelf.id().owner())
                                        .map(Friend::quotaHere)
                                        .orElse(0L)
                                / CARRIED_SHARE_OF_QUOTA)
                : commons.rules().limit();

        if (needed > limit - others) {
            throw new TooLarge(
                    "It takes %s, and other owners' folders may take %s in all, of which %s are in use: raise share.limit with 'angel config'."
                            .formatted(Sizes.format(needed), Sizes.format(limit), Sizes.format(others)));
        }
    }

    /** What another shelf has, or has been allowed to fetch. */
    private long claim(Shelf other, boolean isCarried) {
        Shelf.State state = other.state();
        return state.all().stream()
                .filter(edition -> edition.equals(state.shown())
                        || commons.progress(other.id()).admitted.contains(edition))
                .flatMap(edition -> edition.contents().stream())
                .mapToLong(contents -> isCarried || (state.shown() != null && !state.isInspected())
                        ? contents.pageBytes()
                        : contents.bytes())
                .max()
                .orElse(0);
    }

    /** Returns whether there is something to ask for. */
    private boolean gather(Walk now) {
        for (Descent.Step step : asked) {
            if (!grounds.library().has(now.edition, step.ref())) {
                now.hasGaps = true;
            } else if (step.isPage()) {
                now.descent.again(step);
            }
        }
        asked.clear();
        long bytes = 0;
        int pages = 0;
        while (asked.size() < Lender.MAX_REFS
                && pages < Descent.MAX_REFS_PER_PAGE
                && bytes <= Lender.MAX_BATCH_BYTES - GraphObject.MAX_BYTES) {
            Descent.Step step = now.descent.next();
            if (step == null) {
                break;
            } else if (isLacking(now, step)) {
                asked.add(step);
                awaited.add(step.ref());
                bytes += step.ref().size();
                pages += step.isPage() ? 1 : 0;
            }
        }
        if (bytes > 0
                && grounds.pool().freeBytes() - bytes
                        < (now.isForBlocks ? SPARE_DISK_BYTES : SPARE_DISK_BYTES_FOR_PAGES)) {
            throw new TooLarge(
                    "The disk is nearly full, and what is left is for your own files: free some space on it.");
        }
        return !asked.isEmpty();
    }

    private boolean isLacking(Walk now, Descent.Step step) {
        if (!step.isPage()) {
            return now.isForBlocks
                    && commons.wants(interest, step)
                    && !grounds.library().has(now.edition, step.ref());
        }
        Optional<GraphObject> page = grounds.pool().read(step.ref().id());
        page.ifPresent(found -> now.descent.enter(step, found));
        return page.isEmpty();
    }

    /** Returns the walk that follows, if any. */
    private @Nullable Walk conclude(Walk done) {
        Edition edition = done.edition;
        Shelf.State state = shelf.state();
        boolean isShown = edition.equals(state.shown());
        boolean isInspected = isShown && state.isInspected();
        grounds.pool().sync();
        if (done.hasGaps) {
            return !done.isForBlocks && isInspected ? new Walk(edition, done.basis, true) : null;
        } else if (done.isForBlocks || interest.isEmpty()) {
            shelf.show(edition, done.isForBlocks || isInspected);
            progress.setWhole(done.basis, grounds.now());
            progress.trouble = state.newest().filter(edition::equals).isPresent() ? null : progress.trouble;
            return null;
        }
        if (!isInspected) {
            requireRoomForAllOf(edition);
            Edition oldest = state.all().get(0);
            if (edition.equals(oldest) || edition.voids(oldest) || (state.shown() != null && !state.isInspected())) {
                shelf.show(edition, true);
            }
        }
        return new Walk(edition, done.basis, true);
    }

    private void requireRoomForAllOf(Edition edition) {
        Map.Entry<Edition, Long> known = progress.inspected;
        long unpacked = known != null && known.getKey().equals(edition)
                ? known.getValue()
                : grounds.keyholder().inspect(edition);
        progress.inspected = Map.entry(edition, unpacked);
        try {
            requireRoomFor(Math.max(unpacked, edition.contents().orElseThrow().bytes()));
        } catch (TooLarge e) {
            if (voidsWhatIsShown(edition)) {
                // It cannot be read, but what it names stays, and the rest goes.
                shelf.show(edition, false);
            }
            throw e;
        }
    }

    /** Stores one of the last batch. */
    synchronized void take(GraphObject object) {
        // Or a public folder could have this node serve a private one's objects to anyone.
        if (walk == null || !awaited.remove(object.ref()) || Brand.isPublic(object) != walk.edition.isPublic()) {
            throw new Malformed("An object was not asked for, or is not as its folder describes it.");
        }
        grounds.pool().add(object);
    }
}

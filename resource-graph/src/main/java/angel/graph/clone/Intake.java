package angel.graph.clone;

import angel.base.Malformed;
import angel.base.Sizes;
import angel.graph.clone.Refusal.Reason;
import angel.keys.Envelope;
import angel.keys.ObjectId;
import java.time.InstantSource;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.BiPredicate;

/**
 * The one door through which objects from other nodes enter a clone. Whoever delivers them, only the owner decides. The
 * caller holds the {@link CloneLock}, but for {@link #surveyReadOnly} and {@link #mended}.
 */
final class Intake {
    private static final int MAX_REMEMBERED = 3 * Replica.WANTED_LIMIT;

    private final Clone clone;
    private final ObjectStore store;
    private final Heads heads;
    private final InstantSource clock;
    private final Overdraft overdraft;

    /** Missing objects that a verified header or page was seen to name. */
    private final Map<ObjectId, Ref> named = new LinkedHashMap<>();

    private final AtomicLong mended = new AtomicLong();
    private List<Heads.Kept> headsAtLastCollection = List.of();
    private boolean isOverdrawn;

    Intake(Clone clone, ObjectStore store, Heads heads, InstantSource clock) {
        this.clock = clock;
        this.clone = clone;
        this.store = store;
        this.heads = heads;
        this.overdraft = new Overdraft(store, clone.portion());
    }

    long mended() {
        return mended.get();
    }

    /** Each head with what is here of it now. */
    List<Head> survey() {
        List<Head> found = new ArrayList<>();
        for (Heads.Kept head : heads.newestFirst()) {
            // A newer head may have replaced this one a moment ago.
            if (heads.find(head.root().id()).isPresent()) {
                Coverage coverage = Gaps.coverage(store, head.root(), clone.portion());
                recordProgress(head, coverage);
                found.add(new Head(
                        head.envelope(),
                        head.tip(),
                        coverage,
                        head.reached().reaches(coverage) ? head.reached() : coverage));
            }
        }
        return found;
    }

    /** The same for a time when the lock cannot be had. It records no progress, so a host claims none that is not recorded. */
    List<Head> surveyReadOnly() {
        List<Head> found = new ArrayList<>();
        for (Heads.Kept head : heads.newestFirst()) {
            Coverage seen = Gaps.coverageReadOnly(store, head.root(), clone.portion());
            if (!seen.reaches(Coverage.WHOLE) && heads.find(head.root().id()).isEmpty()) {
                // The head was replaced, and perhaps collected, during the walk.
                return surveyReadOnly();
            }
            Coverage coverage = clone.portion().host() == null ? seen : seen.atMost(head.reached());
            found.add(new Head(
                    head.envelope(),
                    head.tip(),
                    coverage,
                    head.reached().reaches(coverage) ? head.reached() : coverage));
        }
        return found;
    }

    void offer(Envelope envelope, GraphObject root, Terms terms) {
        Header header = verify(root);
        if (header.kind() != Header.Kind.ROOT
                || !envelope.hasKey()
                || !envelope.root().equals(root.id())
                || !envelope.generation().equals(header.generation())
                || envelope.revision() != header.revision()
                || header.lineage().own().revision() != header.revision()) {
            throw new Refusal(Reason.INVALID, "The envelope and the header do not describe the same root.");
        }
        if (heads.find(root.id()).isPresent()) {
            return;
        }
        Heads.Kept head = Heads.Kept.of(envelope, root, Coverage.PARTIAL, clock.instant());
        if (terms.isOwn()) {
            if (clone.lineage().includes(head.tip()) || heads.newestFirst().isEmpty()) {
                throw new Refusal(Reason.STALE, "The owner's own revision descends from that one.");
            }
            store(root, terms, this::mayOverdraw);
            store.sync();
            clone.obliterator().reopenFor(header);
            heads.addAside(head);
            return;
        }
        if (header.generation().number() < terms.generation()) {
            throw new Refusal(
                    Reason.SUPERSEDED,
                    "The root was signed by a machine that a recovery has since replaced: use the recovered one.");
        }
        clone.newest().filter(newest -> Head.AGE.compare(envelope, newest) <= 0).ifPresent(newest -> {
            throw new Refusal(
                    Reason.STALE,
                    "Revision %d is not newer than revision %d, which is held."
                            .formatted(envelope.revision(), newest.revision()));
        });
        if (clone.obliterator().forbids(header)) {
            throw new Refusal(Reason.STALE, "That revision is from before an erasure.");
        }
        boolean isRecovery = clone.newest()
                .filter(newest -> !newest.generation().equals(header.generation()))
                .isPresent();
        store(root, terms, isRecovery ? overdraft::grantsRecovery : this::mayOverdraw);
        store.sync();
        clone.obliterator().cancelBefore(header.generation().number());
        heads.add(head);
        named.clear();
    }

    List<Ref> wanted(ObjectId root, Coverage goal, int skip) {
        Heads.Kept head = heads.find(root)
                .orElseThrow(() -> new Refusal(Reason.STALE, "That revision is not one of those held."));
        List<Ref> wanted = Gaps.below(store, head.root(), clone.portion(), goal, skip, Replica.WANTED_LIMIT);
        if (wanted.isEmpty() && skip == 0) {
            // Also after a repair, which is no progress.
            store.sync();
            recordProgress(head, goal);
            // Under a spread placement the revision before may be the last that hosts have between them.
            if (isOverdrawn && goal == Coverage.WHOLE && clone.placement().isEverywhere()) {
                isOverdrawn = false;
                clone.collectGarbage();
            }
        }
        remember(wanted);
        return wanted;
    }

    private void remember(List<Ref> wanted) {
        for (Ref ref : wanted) {
            // Removed first, so that it moves to the young end.
            named.remove(ref.id());
            named.put(ref.id(), ref);
            if (named.size() > MAX_REMEMBERED) {
                named.remove(named.keySet().iterator().next());
            }
        }
    }

    void accept(GraphObject object, Terms terms) {
        if (store.find(object.id()) != null || store.tombstones().covers(object)) {
            return;
        }
        // The sender may have asked before a restart, or be sending children right behind their parents.
        for (Heads.Kept head : heads.newestFirst()) {
            if (!named.containsKey(object.id())) {
                remember(Gaps.below(
                        store,
                        head.root(),
                        clone.portion(),
                        object.kind().isContent() ? Coverage.WHOLE : Coverage.OUTLINE,
                        0,
                        Replica.WANTED_LIMIT));
            }
        }
        Ref ref = named.get(object.id());
        if (ref == null) {
            throw new Refusal(Reason.INVALID, "No header names the object %s.".formatted(object.id()));
        }
        if (object.kind() == ObjectKind.HEADER) {
            verify(object);
        } else if (object.kind() == ObjectKind.STUB
                || (object.kind() == ObjectKind.FRAGMENT
                        && Fragment.of(object, clone.owner()).isEmpty())) {
            throw new Refusal(
                    Reason.INVALID, "The object %s does not bear its owner's signature.".formatted(object.id()));
        }
        try {
            object.layout();
        } catch (Malformed e) {
            throw invalid(e);
        }
        if (!object.ref().equals(ref)) {
            throw new Refusal(Reason.INVALID, "The object %s is not what its parent says.".formatted(object.id()));
        }
        store(object, terms, this::mayOverdraw);
        named.remove(object.id());
        if (terms.isOwn() || heads.newestFirst().get(0).reached() == Coverage.WHOLE) {
            mended.incrementAndGet();
        }
    }

    private Header verify(GraphObject header) {
        try {
            return Header.verified(header, clone.owner());
        } catch (Malformed e) {
            throw invalid(e);
        }
    }

    private static Refusal invalid(Malformed e) {
        return new Refusal(Reason.INVALID, String.valueOf(e.getMessage()));
    }

    private void store(GraphObject object, Terms terms, BiPredicate<GraphObject, Terms> mayExceedQuota) {
        long room = terms.limitFor(object.kind()) - Frame.BYTES - object.bytes().length;
        if (store.liveBytes() > room && !headsAtLastCollection.equals(heads.newestFirst())) {
            // Revisions that were overtaken on their way here must not keep the newest from fitting.
            heads.keepUnfinished(1);
            headsAtLastCollection = heads.newestFirst();
            clone.collectGarbage();
        }
        if (store.liveBytes() > room && !mayExceedQuota.test(object, terms)) {
            throw new Refusal(
                    Reason.FULL,
                    "The quota of %s has no room for more: its host can raise it with 'angel friend set'."
                            .formatted(Sizes.format(terms.quotaBytes())));
        }
        clone.requireRoom(object);
        store.add(object);
    }

    /** What a hold keeps counts against the quota, as it does for everything else. */
    private boolean mayOverdraw(GraphObject object, Terms terms) {
        if (heads.newestFirst().isEmpty() || !clone.hold().states().isEmpty()) {
            return false;
        }
        // The root that is being offered is not yet a head, and is all that is known of its revision.
        boolean isGranted = overdraft.grants(
                object,
                named.containsKey(object.id()) ? heads.newestFirst().get(0).root() : object.ref(),
                terms);
        isOverdrawn |= isGranted;
        return isGranted;
    }

    private void recordProgress(Heads.Kept head, Coverage coverage) {
        if (!head.reached().reaches(coverage)) {
            store.read(head.root().id()).ifPresent(root -> {
                // What is about to replace an older revision must be durable first.
                store.sync();
                heads.advance(head, coverage, Header.of(root).lineage());
            });
        }
    }
}

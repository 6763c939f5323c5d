package angel.sharing;

import angel.base.Failure;
import angel.graph.clone.GraphObject;
import angel.graph.clone.ObjectSource;
import angel.graph.clone.Ref;
import angel.graph.share.Edition;
import angel.graph.share.Library;
import angel.graph.share.ShareId;
import angel.graph.share.Shelf;
import angel.keys.Generation;
import angel.keys.OwnerId;
import angel.maintainer.Background;
import angel.peer.JsonFile;
import angel.peer.Lender;
import angel.peer.SavedJson;
import java.net.InetAddress;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.LongSummaryStatistics;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.Semaphore;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The maintainer of shared folders: it decides when to call other holders, to hold elections, and to free space. Thread-safe. */
public final class Sharing {
    private static final Duration ROUTINE = Duration.ofMinutes(1);
    private static final Duration CHORES_EVERY = Duration.ofSeconds(2);
    private static final Duration SWEEP_EVERY = Duration.ofSeconds(30);
    private static final Duration SWEEP_AGAIN = Duration.ofMinutes(10);
    private static final Duration SCRUB_EVERY = Duration.ofDays(7);
    private static final int MAX_ROUNDS_AT_ONCE = 16;

    /** When all objects were last read, in seconds since 1970. */
    record Scrubbed(long time) implements SavedJson.Checked {
        @Override
        public void check() {
            SavedJson.requireSeconds(time);
        }
    }

    private final Grounds grounds;
    private final Commons commons;
    private final Background background;
    private final Desk desk;
    private final Needs needs;
    private final Elections elections;
    private final JsonFile<Scrubbed> scrubbed;
    private final Semaphore rounds = new Semaphore(MAX_ROUNDS_AT_ONCE);
    private final AtomicBoolean isTidying = new AtomicBoolean();
    private final AtomicBoolean isElecting = new AtomicBoolean();
    private volatile Instant lastChores = Instant.EPOCH;
    private volatile Instant lastSweep = Instant.EPOCH;
    private volatile @Nullable Instant lastScrub;
    private volatile Map<ShareId, Interest> sweptFor = Map.of();

    public Sharing(Grounds grounds) {
        this.grounds = grounds;
        this.commons = new Commons(grounds);
        this.background = new Background("Work on a shared folder", grounds.executor(), commons::isRunning);
        this.desk = new Desk(commons);
        this.needs = new Needs(commons);
        this.elections = new Elections(commons);
        this.scrubbed =
                new JsonFile<>(grounds.disk(), grounds.home().resolve("store/shared/walk.json"), Scrubbed.class);
    }

    public void setRules(Rules rules) {
        commons.setRules(rules);
    }

    public Lender facing(Generation caller, InetAddress origin) {
        return desk.facing(caller, origin);
    }

    /** Starts whatever is due, and waits for nothing. */
    public void tick() {
        Map<ShareId, Interest> interests = grounds.keyholder().interests();
        interests.forEach(this::startRoundIfDue);
        boolean hasAny =
                !grounds.library().shelves().isEmpty() || grounds.library().litter() != Library.Litter.NONE;
        if ((hasAny || !sweptFor.isEmpty() || commons.ledger().hasPromises())
                && grounds.hasPassed(CHORES_EVERY, lastChores)) {
            lastChores = grounds.now();
            background.startUnless(isTidying, () -> {
                tidy(false);
                scrubIfDue();
            });
            if (interests.values().stream().anyMatch(Interest::isMirrored)) {
                background.startUnless(isElecting, () -> elections.run(false));
            }
        }
    }

    private Object news(ShareId share, Interest interest) {
        return List.of(
                interest,
                grounds.library().shelf(share).state(),
                commons.holders().of(share, Holders.Credit.ANSWERED),
                commons.ledger().recalls(),
                grounds.pool().mishaps(),
                commons.rules());
    }

    private void startRoundIfDue(ShareId share, Interest interest) {
        Progress progress = commons.progress(share);
        if (commons.holders().of(share, Holders.Credit.CLAIMED).size()
                > commons.holders().of(share, Holders.Credit.ANSWERED).size()) {
            progress.pauses.hurry(grounds.now());
        }
        boolean isDue =
                progress.pauses.isDue(grounds.now()) || !news(share, interest).equals(progress.newsAtLastRound);
        if (isDue && !progress.isScheduled.get() && rounds.tryAcquire()) {
            progress.isScheduled.set(true);
            grounds.executor().execute(() -> {
                try {
                    background.tolerate(() -> round(share, false));
                } finally {
                    progress.isScheduled.set(false);
                    rounds.release();
                }
            });
        }
    }

    private void round(ShareId share, boolean isDemanded) {
        Progress progress = commons.progress(share);
        synchronized (progress.turn) {
            Interest interest = grounds.interest(share).orElse(null);
            boolean isSettled = false;
            try {
                if (interest != null) {
                    progress.newsAtLastRound = news(share, interest);
                    isSettled = new Round(commons, desk, share, interest, isDemanded).run();
                }
            } finally {
                if (isSettled) {
                    progress.pauses.rest(grounds.now(), ROUTINE);
                } else {
                    progress.pauses.waitLonger(grounds.now(), 1);
                }
            }
        }
    }

    /** Calls all holders of one folder. The result completes when all that can be had is here. */
    public CompletableFuture<Void> refresh(ShareId share) {
        return CompletableFuture.runAsync(() -> background.tolerate(() -> round(share, true)), grounds.executor());
    }

    /** Does all now that would be done in time. */
    public void sync() {
        refreshAll();
        int recalls = commons.ledger().recalls();
        background.tolerate(() -> elections.run(true));
        if (commons.ledger().recalls() != recalls) {
            refreshAll();
        }
        background.tolerate(() -> tidy(true));
    }

    private void refreshAll() {
        List<ShareId> shares = List.copyOf(grounds.keyholder().interests().keySet());
        for (int from = 0; from < shares.size(); from += MAX_ROUNDS_AT_ONCE) {
            shares.subList(from, Math.min(shares.size(), from + MAX_ROUNDS_AT_ONCE)).stream()
                    .map(this::refresh)
                    .toList()
                    .forEach(CompletableFuture::join);
        }
    }

    /** Zeroes what nobody wants any more. Unless {@code now}, only when that is due. */
    public void tidy(boolean now) {
        Library library = grounds.library();
        for (Shelf shelf : library.shelves()) {
            boolean isCarried = commons.carriesFor(shelf.id().owner())
                    && shelf.state()
                            .newest()
                            .filter(edition -> !edition.isPublic())
                            .isPresent();
            if (grounds.interest(shelf.id()).isEmpty() && !isCarried) {
                commons.forget(shelf.id());
            }
        }
        commons.ledger().release(Set.of());
        Map<ShareId, Interest> interests = grounds.keyholder().interests();
        // So that one whose record is lost counts as on its way.
        interests.keySet().forEach(library::shelf);
        if (!interests.entrySet().containsAll(sweptFor.entrySet())) {
            library.note(Library.Litter.URGENT);
            commons.saveHolders();
            commons.keeping().stock();
        }
        sweptFor = interests;
        if (library.litter() == Library.Litter.URGENT
                || (library.litter() == Library.Litter.SOME
                        && (now
                                || grounds.hasPassed(
                                        needs.wasLastSweepPartial() ? SWEEP_AGAIN : SWEEP_EVERY, lastSweep)))) {
            lastSweep = grounds.now();
            library.sweep(now, needs);
            needs.swept(library.litter() == Library.Litter.NONE);
        }
    }

    private void scrubIfDue() {
        if (lastScrub == null) {
            lastScrub = scrubbed.readHint()
                    .map(last -> Instant.ofEpochSecond(last.time))
                    .orElse(Instant.EPOCH);
        }
        if (grounds.hasPassed(SCRUB_EVERY, lastScrub)) {
            scrub();
        }
    }

    /** Reads every object. Returns how many were damaged, and so will be fetched again. */
    public long scrub() {
        if (!grounds.pool().exists()) {
            return 0;
        }
        long damaged = grounds.pool().scrub(commons::isRunning);
        if (commons.isRunning()) {
            lastScrub = grounds.now();
            scrubbed.write(new Scrubbed(grounds.now().getEpochSecond()));
        }
        return damaged;
    }

    /** Breaks the promises that were made to the mirrors of a folder. */
    public void breakPromises(ShareId share) {
        commons.ledger().release(Set.of(share));
    }

    /** How many files are kept only because that was promised to the mirrors of folders that this node does not follow. */
    public long leasedFiles() {
        return commons.ledger().leased().size();
    }

    /** The space that elections have freed here. */
    public long reclaimedBytes() {
        return left().mapToLong(Stock.File::bytes).sum();
    }

    private Stream<Stock.File> left() {
        return commons.ledger().left().isEmpty()
                ? Stream.empty()
                : commons.keeping().stock().files().values().stream()
                        .filter(file ->
                                commons.ledger().left().contains(file.top().id()));
    }

    /** Where a reader gets an edition's objects: here, or else from other holders. */
    public ObjectSource source(Edition edition) {
        return (refs, sink) -> {
            needs.noteReading(edition);
            refs.forEach(ref -> grounds.library()
                    .read(edition, ref)
                    .or(() -> borrow(edition, ref))
                    .ifPresent(sink));
        };
    }

    private Optional<GraphObject> borrow(Edition edition, Ref ref) {
        Progress progress = commons.progress(edition.share());
        if (progress.wasWhole(commons.wholeness(edition))) {
            progress.setWhole(null, grounds.now());
            progress.pauses.hurry(grounds.now());
        }
        List<GraphObject> found = new ArrayList<>();
        Stream.concat(
                        Stream.ofNullable(progress.lastSupplier),
                        grounds.interest(edition.share()).stream()
                                .flatMap(interest -> Round.sources(commons, edition.share(), interest).stream()))
                .distinct()
                .takeWhile(node -> found.isEmpty())
                .forEach(node -> {
                    try {
                        Round.fetchFrom(commons, node, edition.share(), List.of(ref), found::add);
                    } catch (Failure e) {
                        // The next may have it, and the reader is told if none does.
                    }
                });
        return found.stream().findFirst();
    }

    public ShareStanding standing(ShareId share) {
        Shelf.State state = grounds.library().find(share).map(Shelf::state).orElse(Shelf.State.EMPTY);
        Progress progress = commons.progress(share);
        Edition newest = state.newest().orElse(null);
        ShareStanding.Stage stage;
        if (newest != null && newest.isWithdrawn()) {
            stage = ShareStanding.Stage.WITHDRAWN;
        } else if (newest == null || !state.isInspected()) {
            stage = ShareStanding.Stage.WAITING;
        } else {
            stage = progress.wasWhole(commons.wholeness(newest))
                    ? ShareStanding.Stage.CURRENT
                    : ShareStanding.Stage.FETCHING;
        }
        LongSummaryStatistics left = left().filter(file -> file.shares().contains(share))
                .mapToLong(Stock.File::bytes)
                .summaryStatistics();
        return new ShareStanding(
                stage,
                progress.lastHeard().orElse(null),
                commons.holders().of(share, Holders.Credit.ANSWERED).stream()
                        .map(commons.directory()::contact)
                        .toList(),
                left.getCount(),
                left.getSum());
    }

    /** Why a folder's newest edition is not taken. */
    public Optional<String> trouble(ShareId share) {
        return Optional.ofNullable(commons.progress(share).trouble)
                .filter(reason ->
                        grounds.library().find(share).filter(commons::isWanting).isPresent());
    }

    /** Whether a node has said, in this run, that it has the newest edition of an own folder and lacks nothing of it. */
    public boolean isCurrentAt(ShareId share, OwnerId node) {
        Progress.Word word = commons.progress(share).words.get(node);
        return word != null
                && !word.isWanting()
                && grounds.library()
                        .shelf(share)
                        .state()
                        .newest()
                        .filter(own -> own.equals(word.edition()))
                        .isPresent();
    }

    public void stop() {
        commons.stop();
    }
}

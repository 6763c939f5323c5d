package angel.sharing;

import angel.base.DiskFull;
import angel.base.Failure;
import angel.graph.clone.GraphObject;
import angel.graph.clone.ObjectSource;
import angel.graph.clone.Ref;
import angel.graph.share.Edition;
import angel.graph.share.ShareId;
import angel.graph.share.Shelf;
import angel.keys.OwnerId;
import angel.peer.Contact;
import angel.peer.Friend;
import angel.peer.Notice;
import angel.peer.Tidings;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Random;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.Consumer;
import java.util.function.Function;
import java.util.stream.Stream;

/** One round of calls about one shared folder: it compares editions with other holders, fetches from them, and supplies friends. */
final class Round {
    private static final int CALLS_AT_ONCE = 8;
    private static final int WAVES = 3;
    private static final Duration REMIND_AFTER = Duration.ofHours(1);

    /** Of the holders of a public folder, so many are called when there is no news. */
    private static final int ROUTINE_CALLS = 4;

    /** Each takes a walk over the whole folder. The next round tries other holders. */
    private static final int MAX_PASSES_IN_VAIN = 4;

    private final Commons commons;
    private final Grounds grounds;
    private final Desk desk;
    private final Shelf shelf;
    private final Interest interest;
    private final Progress progress;
    private final boolean isDemanded;
    private final Set<OwnerId> called = new HashSet<>();
    private final Map<OwnerId, Tidings> answers = new LinkedHashMap<>();
    private boolean hasFailed;

    /** One that a user has demanded calls everyone, and leaves nothing to others. */
    Round(Commons commons, Desk desk, ShareId share, Interest interest, boolean isDemanded) {
        this.commons = commons;
        this.grounds = commons.grounds();
        this.desk = desk;
        this.shelf = grounds.library().shelf(share);
        this.interest = interest;
        this.progress = commons.progress(share);
        this.isDemanded = isDemanded;
    }

    /** Returns whether nothing is left that another try soon could mend. */
    boolean run() {
        if (interest.isOwn() && shelf.state().all().isEmpty()) {
            return true;
        }
        if (isDemanded) {
            // The link may have been replaced with the right one.
            progress.rejected = null;
        }
        for (int wave = 0; wave < WAVES; wave++) {
            call(whomToCall(wave == 0));
        }
        if (!interest.isOwn()) {
            fetch();
            if (interest.isPublic() && (commons.isWanting(shelf) || answers.isEmpty() || isDemanded)) {
                // Last, since it tells them what this node reads.
                call(friends().toList());
                call(whomToCall(false));
                fetch();
            }
        }
        if (interest.isOwn() || interest.isPublic()) {
            answers.forEach((node, theirs) -> {
                if (theirs.isWanting() && grounds.friend(node).isPresent()) {
                    tolerate(() -> supply(node));
                }
            });
        }
        commons.saveHolders();
        return !hasFailed && !commons.isWanting(shelf);
    }

    /** All who may have another owner's folder, the likeliest first. */
    static List<OwnerId> sources(Commons commons, ShareId share, Interest interest) {
        interest.hints().forEach(commons.directory()::heardOf);
        List<Notice.Member> hosts = interest.isPublic()
                ? List.of()
                : commons.grounds().roster().post().notice(share.owner()).hosts();
        hosts.forEach(host -> commons.directory().heardOf(new Contact(host.owner(), 0, host.addresses())));
        return Stream.of(
                        Stream.of(share.owner()),
                        interest.hints().stream().map(Contact::owner),
                        hosts.stream().map(Notice.Member::owner),
                        commons.holders().of(share, Holders.Credit.HEARSAY).stream())
                .flatMap(Function.identity())
                .filter(node -> !node.equals(commons.grounds().self()))
                .distinct()
                .toList();
    }

    private Stream<OwnerId> friends() {
        return grounds.roster().friends().people().stream().map(Friend::owner);
    }

    private List<OwnerId> whomToCall(boolean isFirstWave) {
        List<OwnerId> sources = sources(commons, shelf.id(), interest);
        if (!interest.isOwn()) {
            boolean callsAll = isDemanded || !interest.isPublic() || commons.isWanting(shelf);
            int chance = isFirstWave ? ROUTINE_CALLS : 0;
            return sources.stream()
                    .filter(node -> callsAll
                            || node.equals(shelf.id().owner())
                            || !isUpToDate(node)
                            || grounds.random().nextInt(sources.size()) < chance)
                    .toList();
        }
        Edition own = shelf.state().newest().orElseThrow();
        Stream<OwnerId> all = interest.isPublic()
                ? Stream.concat(sources.stream(), friends())
                : friends()
                        .filter(node -> node.equals(own.terms().reader())
                                || grounds.friend(node).filter(Friend::isHost).isPresent());
        // A friend that cannot call may mount it at any time, and hears of it only this way.
        return all.filter(node -> isDemanded || !isUpToDate(node) || (!own.isWithdrawn() && mayMount(node, own)))
                .distinct()
                .toList();
    }

    private boolean mayMount(OwnerId node, Edition own) {
        return own.isPublic()
                ? grounds.friend(node).isPresent()
                : node.equals(own.terms().reader());
    }

    private boolean isUpToDate(OwnerId node) {
        Progress.Word word = progress.words.get(node);
        boolean isUnproven = interest.isPublic()
                && commons.holders().of(shelf.id(), Holders.Credit.CLAIMED).contains(node)
                && !commons.holders().of(shelf.id(), Holders.Credit.ANSWERED).contains(node);
        return word != null
                && !isUnproven
                && !grounds.hasPassed(REMIND_AFTER, word.time())
                && !word.isWanting()
                && (word.edition() == null || shelf.state().newest().equals(Optional.ofNullable(word.edition())));
    }

    private void call(List<OwnerId> nodes) {
        List<OwnerId> fresh = nodes.stream().filter(called::add).toList();
        for (int from = 0; from < fresh.size() && commons.isRunning(); from += CALLS_AT_ONCE) {
            Tidings mine = commons.tidings(shelf);
            Map<OwnerId, CompletableFuture<Optional<Tidings>>> underWay = new LinkedHashMap<>();
            fresh.subList(from, Math.min(fresh.size(), from + CALLS_AT_ONCE))
                    .forEach(node -> underWay.put(
                            node, CompletableFuture.supplyAsync(() -> exchange(node, mine), grounds.executor())));
            underWay.forEach((node, answer) -> answer.join().ifPresent(theirs -> answers.put(node, theirs)));
        }
    }

    private Optional<Tidings> exchange(OwnerId node, Tidings mine) {
        ShareId share = shelf.id();
        try {
            Tidings theirs = commons.directory().call(node, lender -> lender.exchange(share, mine));
            commons.hear(shelf, node, theirs);
            if (interest.isPublic()) {
                learnHolders(node, theirs);
            }
            return Optional.of(theirs);
        } catch (Failure e) {
            // Routine: laptops sleep, and strangers say anything.
            commons.holders().forgetBelow(share, node, Holders.Credit.ANSWERED);
            commons.holders().noteSilence(node, true);
            return Optional.empty();
        }
    }

    private void learnHolders(OwnerId node, Tidings theirs) {
        commons.holders().noteSilence(node, false);
        if (theirs.self() != null) {
            commons.holders().note(shelf.id(), node, Holders.Credit.ANSWERED);
        } else {
            commons.holders().forgetBelow(shelf.id(), node, Holders.Credit.KEEPER);
        }
        for (Contact other : theirs.holders()) {
            commons.directory().heardOf(other);
            commons.holders().note(shelf.id(), other.owner(), Holders.Credit.HEARSAY);
        }
    }

    private void fetch() {
        if (!commons.isWanting(shelf) || (!isDemanded && desk.isBeingDelivered(shelf.id()))) {
            return;
        }
        List<OwnerId> suppliers = new ArrayList<>(answers.keySet());
        Collections.shuffle(suppliers, new Random(grounds.random().nextLong()));
        // By chance, so that in time each has a turn. The owner has all, and always gets one.
        int ownersTurn = suppliers.indexOf(shelf.id().owner());
        if (ownersTurn >= MAX_PASSES_IN_VAIN) {
            Collections.swap(suppliers, ownersTurn, MAX_PASSES_IN_VAIN - 1);
        }
        progress.isFetching = true;
        try {
            if (suppliers.isEmpty()) {
                // All of it may be here already.
                fill(ObjectSource.NONE);
            }
            int inVain = 0;
            for (OwnerId node : suppliers) {
                if (commons.isWanting(shelf) && (isDemanded || inVain < MAX_PASSES_IN_VAIN)) {
                    long before = grounds.pool().usedBytes();
                    tolerate(() -> fill((refs, sink) -> fetchFrom(commons, node, shelf.id(), refs, sink)));
                    inVain += grounds.pool().usedBytes() > before ? 0 : 1;
                }
            }
        } finally {
            progress.isFetching = false;
        }
    }

    static void fetchFrom(Commons commons, OwnerId node, ShareId share, List<Ref> refs, Consumer<GraphObject> sink) {
        // A second address must not be asked for what the first has sent.
        Set<Ref> rest = new LinkedHashSet<>(refs);
        commons.directory().call(node, lender -> {
            if (!rest.isEmpty()) {
                lender.fetch(share, List.copyOf(rest), object -> {
                    rest.remove(object.ref());
                    commons.progress(share).lastSupplier = node;
                    sink.accept(object);
                });
            }
            return true;
        });
    }

    private void fill(ObjectSource source) {
        Wishlist wishlist = new Wishlist(commons, shelf);
        for (List<Ref> batch = wishlist.next(); !batch.isEmpty(); batch = wishlist.next()) {
            source.fetch(batch, wishlist::take);
        }
    }

    private void supply(OwnerId friend) {
        ShareId share = shelf.id();
        commons.directory().call(friend, lender -> {
            // No honest holder wants more than there is.
            long budget = 2
                    * shelf.state().all().stream()
                            .flatMap(edition -> edition.contents().stream())
                            .mapToLong(Edition.Contents::bytes)
                            .sum();
            List<Ref> wanted = lender.wanted(share, true);
            while (!wanted.isEmpty() && budget > 0 && commons.isRunning()) {
                AtomicLong sent = new AtomicLong();
                lender.receive(
                        share,
                        wanted,
                        (refs, sink) -> desk.give(friend, share, refs, object -> {
                            sent.addAndGet(object.bytes().length);
                            sink.accept(object);
                        }));
                budget -= Math.max(
                        sent.get(),
                        wanted.stream()
                                .mapToLong(ref -> Math.max(1, ref.size()))
                                .sum());
                wanted = lender.wanted(share, false);
            }
            commons.hear(shelf, friend, lender.exchange(share, commons.tidings(shelf)));
            return true;
        });
    }

    private void tolerate(Runnable work) {
        try {
            work.run();
        } catch (DiskFull e) {
            progress.trouble = e.getMessage();
            hasFailed = true;
        } catch (Failure e) {
            hasFailed = true;
        }
    }
}

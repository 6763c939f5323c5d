package angel.sharing;

import angel.graph.clone.GraphObject;
import angel.graph.clone.ObjectSource;
import angel.graph.clone.Ref;
import angel.graph.clone.Refusal;
import angel.graph.share.Brand;
import angel.graph.share.Edition;
import angel.graph.share.ShareId;
import angel.graph.share.Shelf;
import angel.keys.Generation;
import angel.keys.OwnerId;
import angel.peer.Friend;
import angel.peer.Lender;
import angel.peer.Tidings;
import angel.peer.Whereabouts;
import java.net.InetAddress;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Consumer;

/** This node's shared folders as others see them: who may have what. Thread-safe. */
final class Desk {
    /** Of one friend's, withdrawn ones included. */
    private static final int MAX_CARRIED = 512;

    private static final Duration DELIVERY_LASTS = Duration.ofSeconds(20);

    private static final Duration ABANDONED_AFTER = Duration.ofHours(1);
    private static final int MAX_DELIVERIES_EACH = 16;

    /** A friend who is bringing what a shelf lacks. */
    private record Delivery(OwnerId friend, Wishlist wishlist, Instant lastAsked) {}

    private final Commons commons;
    private final Grounds grounds;
    private final Map<ShareId, Delivery> deliveries = new ConcurrentHashMap<>();

    Desk(Commons commons) {
        this.commons = commons;
        this.grounds = commons.grounds();
    }

    boolean isBeingDelivered(ShareId share) {
        Delivery delivery = deliveries.get(share);
        return delivery != null && !grounds.hasPassed(DELIVERY_LASTS, delivery.lastAsked);
    }

    Lender facing(Generation caller, InetAddress origin) {
        return new Lender() {
            @Override
            public Tidings exchange(ShareId share, Tidings theirs) {
                return Desk.this.exchange(caller, origin, share, theirs);
            }

            @Override
            public void fetch(ShareId share, List<Ref> refs, Consumer<GraphObject> sink) {
                give(caller.owner(), share, refs, sink);
            }

            @Override
            public List<Ref> wanted(ShareId share, boolean fromTheStart) {
                return Desk.this.wanted(caller.owner(), share, fromTheStart);
            }

            @Override
            public void receive(ShareId share, List<Ref> refs, ObjectSource source) {
                Delivery delivery = deliveryBy(caller.owner(), share)
                        .orElseThrow(() -> new Refusal(Refusal.Reason.STALE, "That node is not waiting for these."));
                source.fetch(refs, delivery.wishlist::take);
            }

            @Override
            public byte[] elect(byte[] message) {
                return commons.polling().answer(caller, origin, message);
            }
        };
    }

    private Tidings exchange(Generation caller, InetAddress origin, ShareId share, Tidings theirs) {
        Optional<Interest> interest = grounds.interest(share);
        boolean isTaken = interest.isPresent() || isToBeCarried(caller.owner(), share, theirs);
        if (isTaken) {
            commons.hear(grounds.library().shelf(share), caller.owner(), theirs);
        }
        Whereabouts self = theirs.self();
        if (self != null && interest.filter(Interest::isPublic).isPresent()) {
            commons.directory().heard(self.of(caller, origin));
            commons.holders().note(share, caller.owner(), Holders.Credit.CLAIMED);
        }
        return openTo(caller.owner(), share).map(commons::tidings).orElse(Tidings.NONE);
    }

    private boolean isToBeCarried(OwnerId caller, ShareId share, Tidings theirs) {
        if (!caller.equals(share.owner())
                || !commons.carriesFor(caller)
                || theirs.editions().isEmpty()
                || theirs.editions().stream().anyMatch(Edition::isPublic)) {
            return false;
        }
        List<Shelf> carried = grounds.library().shelves().stream()
                .filter(shelf -> shelf.id().owner().equals(caller)
                        && grounds.interest(shelf.id()).isEmpty())
                .toList();
        if (carried.size() >= MAX_CARRIED && grounds.library().find(share).isEmpty()) {
            commons.forget(Collections.min(carried, Comparator.comparingLong(Desk::worth))
                    .id());
        }
        return true;
    }

    /** Withdrawn ones give way first, the oldest of them first. */
    private static long worth(Shelf shelf) {
        return shelf.state()
                .newest()
                .map(edition -> edition.terms().stamp() - (edition.isWithdrawn() ? Long.MAX_VALUE : 0))
                .orElse(Long.MIN_VALUE);
    }

    private Optional<Shelf> openTo(OwnerId caller, ShareId share) {
        return grounds.library()
                .find(share)
                .filter(shelf -> shelf.state()
                        .newest()
                        .filter(edition -> caller.equals(share.owner())
                                || caller.equals(edition.terms().reader())
                                || (share.owner().equals(grounds.self())
                                        && grounds.friend(caller)
                                                .filter(Friend::isHost)
                                                .isPresent())
                                || (edition.isPublic()
                                        && (grounds.friend(caller).isPresent()
                                                || grounds.interest(share)
                                                        .filter(Interest::isOpen)
                                                        .isPresent())))
                        .isPresent());
    }

    /** Passes on those of the objects that a node may have from this one. */
    void give(OwnerId taker, ShareId share, List<Ref> refs, Consumer<GraphObject> sink) {
        Optional<Edition> edition =
                openTo(taker, share).flatMap(shelf -> shelf.state().newest()).filter(newest -> !newest.isWithdrawn());
        // A keeper serves the mirrors of any folder with an equal file.
        if (edition.isEmpty()
                && !commons.polling().takesPart()
                && commons.ledger().leased().isEmpty()) {
            return;
        }
        boolean isPrivate = edition.filter(newest -> !newest.isPublic()).isPresent();
        List<Ref> lacking = new ArrayList<>();
        for (Ref ref : refs) {
            (isPrivate
                            ? grounds.library().read(edition.get(), ref)
                            : grounds.pool().read(ref.id()))
                    .filter(object -> Brand.isPublic(object) != isPrivate)
                    .ifPresentOrElse(sink, () -> lacking.add(ref));
        }
        if (!lacking.isEmpty() && share.owner().equals(grounds.self())) {
            edition.ifPresent(own -> grounds.keyholder().supply(own, lacking, sink));
        }
    }

    private List<Ref> wanted(OwnerId caller, ShareId share, boolean fromTheStart) {
        Optional<Shelf> shelf =
                openTo(caller, share).filter(open -> grounds.friend(caller).isPresent() && commons.isWanting(open));
        Optional<Wishlist> wishlist = fromTheStart
                ? shelf.filter(open -> !commons.progress(share).isFetching
                                && (deliveryBy(caller, share).isPresent() || !isBeingDelivered(share)))
                        .map(open -> new Wishlist(commons, open))
                : deliveryBy(caller, share).map(Delivery::wishlist);
        if (wishlist.isEmpty()) {
            return List.of();
        }
        deliveries.values().removeIf(old -> grounds.hasPassed(ABANDONED_AFTER, old.lastAsked));
        if (!deliveries.containsKey(share)
                && deliveries.values().stream()
                                .filter(other -> other.friend.equals(caller))
                                .count()
                        >= MAX_DELIVERIES_EACH) {
            return List.of();
        }
        List<Ref> next = wishlist.get().next();
        deliveries.compute(
                share, (key, before) -> next.isEmpty() ? null : new Delivery(caller, wishlist.get(), grounds.now()));
        return next;
    }

    private Optional<Delivery> deliveryBy(OwnerId friend, ShareId share) {
        return Optional.ofNullable(deliveries.get(share)).filter(delivery -> delivery.friend.equals(friend));
    }
}

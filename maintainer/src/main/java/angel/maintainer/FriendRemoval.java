package angel.maintainer;

import angel.base.Failure;
import angel.graph.clone.Clones;
import angel.keys.Envelope;
import angel.keys.OwnerId;
import angel.peer.Contact;
import angel.peer.FormerFriends;
import angel.peer.Friend;
import angel.peer.Rates;
import angel.peer.Unreachable;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;

/** What follows the removal of a friend: telling their node, and deleting their copy when its time is over. */
record FriendRemoval(Circle circle) {
    private static final Duration COMMAND_WAITS = Duration.ofSeconds(10);

    private FormerFriends former() {
        return circle.friends().former();
    }

    /** Waits only briefly, since {@link #tellTheRest} tries again. */
    void tellNow(Friend friend) {
        Patience.await(
                CompletableFuture.runAsync(() -> tell(friend), circle.parts().executor()), () -> 0, COMMAND_WAITS);
    }

    void tellTheRest() {
        former().all().stream().filter(entry -> !entry.told()).forEach(entry -> tell(entry.friend()));
    }

    /** The card for a former friend shows no revision, on which a node of any release stops counting the copy. */
    private void tell(Friend friend) {
        try {
            circle.caller().meet(Contact.of(friend));
        } catch (Unreachable e) {
            return;
        } catch (Failure e) {
            // A node that turns the card down does not count on this one either.
        }
        former().markTold(friend.owner());
    }

    void deleteWhatIsDue(Background background) {
        Parts parts = circle.parts();
        former().countTime(parts.now());
        background.tolerate(() -> former().expire(parts.now(), this::deleteCopy));
        parts.friends().removed().stream()
                .filter(owner -> former().withCopy(owner).isEmpty() && Clones.isIn(parts.disk(), parts.home(), owner))
                .forEach(owner -> background.tolerate(() -> settleLeftover(owner)));
    }

    /** A crash, or a transfer that was under way, may have left part of a deleted copy. A copy whose entry was lost gets its whole time again. */
    private void settleLeftover(OwnerId owner) {
        Parts parts = circle.parts();
        Optional<Envelope> head = former().find(owner).isPresent()
                ? Optional.empty()
                : parts.clones().of(owner).newest();
        if (head.isEmpty()) {
            deleteCopy(owner);
        } else {
            String name = owner.hex().substring(0, 8);
            former().add(
                            new Friend(
                                    head.get().generation(),
                                    name,
                                    List.of(),
                                    0,
                                    0,
                                    Rates.UNLIMITED,
                                    Duration.ZERO,
                                    false),
                            true,
                            parts.now());
        }
    }

    void deleteCopy(OwnerId owner) {
        circle.parts().post().forget(owner);
        circle.parts().post().deleteSavedNotice(owner);
        circle.parts().clones().delete(owner);
    }
}

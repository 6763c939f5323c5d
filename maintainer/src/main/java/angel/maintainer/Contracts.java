package angel.maintainer;

import angel.base.Failure;
import angel.peer.Contact;
import angel.peer.FormerFriends;
import angel.peer.Friend;
import angel.peer.Invitation;
import angel.peer.Offer;
import angel.peer.Unreachable;
import java.time.Instant;
import java.util.Comparator;
import java.util.Optional;
import java.util.function.BinaryOperator;
import java.util.function.UnaryOperator;

/** Begins, changes and ends the contracts with friends, as the user asks. */
public final class Contracts {
    private final Circle circle;
    private final Parts parts;

    Contracts(Circle circle) {
        this.circle = circle;
        this.parts = circle.parts();
    }

    /** Redeems an invitation, making its issuer an offer. Empty if that goes on by letter. */
    public Optional<Friend> accept(Invitation invitation, Offer offer) {
        if (invitation.owner().equals(parts.self())) {
            throw new Failure("That invitation is your own: give it to a friend, who runs 'angel friend add' with it.");
        }
        try {
            circle.caller().befriend(invitation, offer);
            return circle.friends().find(invitation.owner());
        } catch (Unreachable e) {
            if (parts.roster().carriersTo(invitation.owner()).isEmpty()) {
                refreshNotices();
            }
            if (parts.roster().carriersTo(invitation.owner()).isEmpty()) {
                throw new Unreachable(
                        ("Cannot reach the friend who invited you (%s): check that they are running 'angel serve' and that their port "
                                        + "is open, invite them instead, or first both pair with someone whom you can reach.")
                                .formatted(e.getMessage()),
                        e);
            }
            parts.invitations().await(invitation, parts.self(), offer);
            return Optional.empty();
        }
    }

    /** A friend may have made a new friend a moment ago. */
    private void refreshNotices() {
        for (Friend friend : circle.friends().all()) {
            try {
                if (circle.standing(friend).reach() != Standing.Reach.SILENT) {
                    circle.caller().meet(Contact.of(friend));
                }
            } catch (Failure e) {
                // Then that friend is no carrier now.
            }
        }
    }

    /** Changes a contract, and has what it held up tried again. */
    public void amend(Friend friend, UnaryOperator<Friend> change) {
        circle.friends().update(friend.owner(), change);
        circle.errands().forget(friend.owner());
    }

    /**
     * Ends a friendship, and tells the friend's node. It may be repeated for a former friend.
     *
     * @param keepsTheirCopy whether their clone stays for {@link FormerFriends#KEPT_FOR}, or is deleted now
     */
    public void end(Friend friend, boolean keepsTheirCopy) {
        boolean isFriend = circle.friends().find(friend.owner()).isPresent();
        if (isFriend) {
            circle.layout().requireDispensable(friend);
        }
        // First, so that no crash leaves a removal that nobody is told of.
        circle.friends().former().add(friend, keepsTheirCopy, parts.now());
        if (isFriend) {
            remove(friend, true);
        }
        FriendRemoval removal = new FriendRemoval(circle);
        if (!keepsTheirCopy) {
            removal.deleteCopy(friend.owner());
        }
        removal.tellNow(friend);
    }

    /** Takes a host off the list. {@code keepsACopy} is false for a target that was wiped, for which no erasure need wait. */
    public void remove(Friend friend, boolean keepsACopy) {
        circle.receipts().review();
        // It is compared with the tree's times, which may be ahead of the clock.
        Instant until = circle.ownHeads().stream()
                .map(head -> head.tip().instant())
                .reduce(parts.now(), BinaryOperator.maxBy(Comparator.naturalOrder()));
        circle.friends()
                .remove(friend.owner(), keepsACopy && circle.standings().mayHoldSomething(friend) ? until : null);
        parts.post().forget(friend.owner());
        circle.standings().forget(friend.owner());
        circle.forgetClaims(friend.owner());
    }
}

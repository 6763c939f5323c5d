package angel.admin;

import angel.base.Failure;
import angel.keys.OwnerId;
import angel.maintainer.Circle;
import angel.maintainer.Profile;
import angel.peer.Address;
import angel.peer.Invitation;
import angel.peer.Invitations;
import java.time.InstantSource;
import java.util.List;
import java.util.Objects;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Inviting, accepting and listing friends. */
public record FriendRoutes(
        OwnerId owner,
        Circle circle,
        Invitations invitations,
        Assessor assessor,
        Supplier<Profile> profile,
        InstantSource clock) {
    public static final long DEFAULT_QUOTA = 100L << 30;

    public void addTo(LocalApi api) {
        api.on(Route.INVITE, this::invite);
        api.on(
                Route.ACCEPT,
                accept -> assessor.describe(circle.accept(Invitation.parse(accept.code()), quota(accept.quota()))));
        api.on(
                Route.FRIENDS,
                nothing ->
                        circle.friends().all().stream().map(assessor::describe).toArray(FriendStatus[]::new));
    }

    private Route.Invited invite(Route.Invite request) {
        List<Address> addresses = request.address() != null
                ? List.of(Address.parse(request.address()))
                : profile.get().addresses();
        if (addresses.isEmpty() || addresses.get(0).port() == 0) {
            throw new Failure(
                    "It is not known where your friend can reach you: run 'angel serve' first, or give --address HOST:PORT.");
        }
        long quota = quota(request.quota());
        String code = new Invitation(owner, invitations.issue(quota), addresses).code();
        return new Route.Invited(
                code,
                Json.time(clock.instant().plus(Invitations.LIFETIME)),
                quota,
                addresses.stream().map(Address::toString).toList());
    }

    private static long quota(@Nullable Long asked) {
        if (asked != null && asked < 0) {
            throw new Failure("A quota cannot be negative: give 0 to store nothing for this friend.");
        }
        return Objects.requireNonNullElse(asked, DEFAULT_QUOTA);
    }
}

package angel.admin;

import angel.base.Durations;
import angel.base.Failure;
import angel.graph.backup.LocalNames;
import angel.graph.clone.Head;
import angel.graph.clone.Hold;
import angel.keys.OwnerId;
import angel.maintainer.Circle;
import angel.maintainer.Profile;
import angel.peer.Address;
import angel.peer.FormerFriends;
import angel.peer.Friend;
import angel.peer.Holding;
import angel.peer.Invitation;
import angel.peer.Invitations;
import angel.peer.Offer;
import angel.peer.Rates;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.InstantSource;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** Making, changing and ending contracts. */
public record FriendRoutes(
        OwnerId owner,
        Path home,
        Circle circle,
        Invitations invitations,
        Assessor assessor,
        Supplier<Profile> profile,
        InstantSource clock) {
    public static final long DEFAULT_QUOTA = 100L << 30;

    public static final Route<Route.Nothing, FriendStatus[]> LIST = Route.get("friends", FriendStatus[].class);
    public static final Route<Invite, Invited> INVITE = Route.post("invitations", Invite.class, Invited.class);
    public static final Route<Accept, Accepted> ACCEPT = Route.post("friends", Accept.class, Accepted.class);
    public static final Route<Change, FriendStatus> SET = Route.post("friends/set", Change.class, FriendStatus.class);
    public static final Route<Named, FriendStatus> REMOVE =
            Route.post("friends/remove", Named.class, FriendStatus.class);
    public static final Route<Route.Nothing, Former[]> FORMER = Route.get("friends/former", Former[].class);
    public static final Route<Export, Exported> EXPORT = Route.post("friends/export", Export.class, Exported.class);
    public static final Route<Export, Exported> IMPORT = Route.post("friends/import", Export.class, Exported.class);

    /** Without an address, the invitation names those at which this machine seems to listen. */
    public record Invite(
            @Nullable Long quota,
            @Nullable String address,
            @Nullable Long hold) {}

    /** An invitation, and the addresses in it. */
    public record Invited(String code, String expires, long quota, List<String> addresses) {}

    /** A friend's code, the bytes to grant them, and the seconds of hold to ask of them. */
    public record Accept(
            String code, @Nullable Long quota, @Nullable Long hold) {}

    /**
     * The inviter.
     *
     * @param friend null while the pairing goes on through a mutual friend; it then appears in the list under {@code owner}
     */
    public record Accepted(String owner, @Nullable FriendStatus friend) {}

    /** What to change about the friend called {@code name}; the rest stays. Limits are in bytes a second and the hold in seconds, 0 for none. */
    public record Change(
            String name,
            @Nullable String newName,
            @Nullable Long quota,
            @Nullable String address,
            @Nullable Long uploadLimit,
            @Nullable Long downloadLimit,
            @Nullable Long hold) {}

    /** A friend to remove. With {@code now} their copy here is deleted at once, also if they were removed before. */
    public record Named(String name, boolean now) {
        public Named(String name) {
            this(name, false);
        }
    }

    /**
     * A friend who was removed lately.
     *
     * @param keptUntil when their copy here is deleted; null if it has been
     * @param told whether their node has been called and told
     */
    public record Former(
            String name,
            String owner,
            long storedHere,
            @Nullable String keptUntil,
            boolean told) {}

    /** A friend, and an absolute path. */
    public record Export(String name, String folder) {}

    /**
     * What is in the folder now, or after an import, what is here.
     *
     * @param complete whether that revision is whole there
     */
    public record Exported(String name, long revision, long bytes, boolean complete, boolean spread) {}

    public void addTo(LocalApi api) {
        api.on(
                LIST,
                nothing ->
                        circle.friends().all().stream().map(assessor::describe).toArray(FriendStatus[]::new));
        api.on(INVITE, this::invite);
        api.on(ACCEPT, this::accept);
        api.on(SET, this::set);
        api.on(REMOVE, this::remove);
        api.on(
                FORMER,
                nothing -> circle.friends().former().all().stream()
                        .map(this::describe)
                        .toArray(Former[]::new));
        api.on(EXPORT, this::export);
        api.on(IMPORT, this::importFrom);
    }

    private Invited invite(Invite request) {
        List<Address> addresses = request.address != null
                ? List.of(Address.parse(request.address))
                : profile.get().addresses();
        if (addresses.isEmpty() || addresses.get(0).port() == 0) {
            throw new Failure(
                    "It is not known where your friend can reach you: run 'angel serve' first, or give --address HOST:PORT.");
        }
        long quota = quota(request.quota);
        String code = new Invitation(
                        owner,
                        invitations.issue(new Offer(quota, hold(request.hold).toSeconds())),
                        addresses)
                .code();
        return new Invited(
                code,
                Json.time(clock.instant().plus(Invitations.LIFETIME)),
                quota,
                addresses.stream().map(Address::toString).toList());
    }

    private Accepted accept(Accept request) {
        Invitation invitation = Invitation.parse(request.code);
        return new Accepted(
                invitation.owner().hex(),
                circle.contracts()
                        .accept(
                                invitation,
                                new Offer(
                                        quota(request.quota), hold(request.hold).toSeconds()))
                        .map(assessor::describe)
                        .orElse(null));
    }

    private FriendStatus set(Change change) {
        Friend friend = person(change.name);
        // Everything is checked before anything is changed.
        Rates rates = new Rates(
                Objects.requireNonNullElse(change.uploadLimit, friend.rates().upload()),
                Objects.requireNonNullElse(change.downloadLimit, friend.rates().download()));
        long quota = change.quota == null ? friend.quotaHere() : quota(change.quota);
        Optional<Address> address = Optional.ofNullable(change.address).map(Address::parse);
        Duration hold = change.hold == null ? friend.hold() : hold(change.hold);
        if (change.newName != null) {
            circle.friends().rename(friend.owner(), change.newName.strip());
        }
        circle.contracts()
                .amend(
                        friend,
                        known -> address.map(known::reachedAt)
                                .orElse(known)
                                .granted(quota)
                                .limitedTo(rates)
                                .holdingFor(hold));
        return assessor.describe(circle.friends().find(friend.owner()).orElse(friend));
    }

    private FriendStatus remove(Named request) {
        Friend friend = request.now ? personOrFormer(request.name) : person(request.name);
        FriendStatus last = assessor.describe(friend);
        circle.contracts().end(friend, !request.now);
        return last;
    }

    private Former describe(FormerFriends.Entry entry) {
        Friend friend = entry.friend();
        return new Former(
                friend.name(),
                friend.owner().hex(),
                entry.keepsCopy() ? circle.heldFor(friend).bytes() : 0,
                entry.keepsCopy() ? Json.time(entry.keptUntil(clock.instant())) : null,
                entry.told());
    }

    /** A former friend counts while their copy is here, unless a present one has that name. */
    private Friend personOrFormer(String name) {
        List<Friend> former = circle.friends().former().withCopyCalled(name);
        if (former.isEmpty() || circle.friends().called(name).isPresent()) {
            return person(name);
        } else if (former.size() > 1) {
            throw new Failure("Several former friends had that name: give the id that 'angel friend list' shows.");
        }
        return former.get(0);
    }

    private Exported export(Export request) {
        Friend friend = personOrFormer(request.name);
        Path folder = LocalNames.path(request.folder).normalize();
        if (!folder.isAbsolute() || folder.startsWith(home) || Files.exists(folder.resolve("keys/node"))) {
            throw new Failure("An export needs the full path of a folder that is no Angel's home: choose another.");
        }
        if (circle.heldFor(friend).heads().isEmpty()) {
            throw new Failure(
                    "Nothing of %s's is stored here yet, so there is nothing to export.".formatted(friend.name()));
        }
        return summary(friend, circle.export(friend, folder));
    }

    private Exported importFrom(Export request) {
        Friend friend = person(request.name);
        Path folder = LocalNames.path(request.folder).normalize();
        if (!folder.isAbsolute() || folder.startsWith(home)) {
            throw new Failure("An import needs the full path of a folder outside Angel's home: choose another.");
        }
        return summary(friend, circle.importFrom(friend, folder));
    }

    private Exported summary(Friend friend, Holding held) {
        return new Exported(
                friend.name(),
                held.whole().or(held::first).map(Head::revision).orElse(0L),
                held.bytes(),
                held.whole().isPresent(),
                circle.isSpread(friend));
    }

    private Friend person(String name) {
        Friend friend = circle.friends().named(name);
        if (friend.isTarget()) {
            throw new Failure("%s is a target, not a friend: use 'angel target'.".formatted(friend.name()));
        }
        return friend;
    }

    private static Duration hold(@Nullable Long seconds) {
        Duration hold = Duration.ofSeconds(Objects.requireNonNullElse(seconds, 0L));
        if (hold.isNegative() || hold.compareTo(Hold.LONGEST) > 0) {
            throw new Failure(
                    "A hold lasts %s at most: give a shorter one, or 'off'.".formatted(Durations.format(Hold.LONGEST)));
        }
        return hold;
    }

    private static long quota(@Nullable Long asked) {
        if (asked != null && asked < 0) {
            throw new Failure("A quota cannot be negative: give 0 to store nothing for this friend.");
        }
        return Objects.requireNonNullElse(asked, DEFAULT_QUOTA);
    }
}

package angel.peer;

import static java.nio.charset.StandardCharsets.UTF_8;

import angel.base.Disk;
import angel.base.Encoder;
import angel.base.Failure;
import angel.keys.OwnerId;
import angel.keys.Sha256;
import java.nio.file.Path;
import java.security.MessageDigest;
import java.time.Duration;
import java.time.InstantSource;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.random.RandomGenerator;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** The invitations that this node has issued and that are still open, and those that it is waiting to have answered. */
public final class Invitations {
    public static final Duration LIFETIME = Duration.ofDays(7);

    private static final int MAX_OPEN = 100;

    record Saved(List<Open> open, List<Accepted> accepted) implements SavedJson.Checked {
        @Override
        public void check() {
            accepted.forEach(Accepted::owner);
            Stream.concat(open.stream().map(Open::offer), accepted.stream().map(Accepted::offer))
                    .forEach(offer -> {
                        SavedJson.require(offer.quota() >= 0);
                        SavedJson.requireSeconds(offer.holdSeconds());
                    });
        }
    }

    record Open(String secretHash, long expires, Offer offer) {}

    /** An invitation whose issuer could not be reached, and is being written to through a mutual friend. */
    public record Accepted(String inviter, String pass, long expires, Offer offer) {
        public OwnerId owner() {
            return OwnerId.parse(inviter);
        }
    }

    private final JsonFile<Saved> file;
    private final InstantSource clock;
    private final RandomGenerator random;
    private Saved saved;

    public Invitations(Disk disk, Path home, InstantSource clock, RandomGenerator random) {
        this.file = new JsonFile<>(disk, home.resolve("invitations.json"), Saved.class);
        this.clock = clock;
        this.random = random;
        this.saved = file.readHint().orElse(new Saved(List.of(), List.of()));
    }

    /** Opens an invitation whose bearer gets this offer. */
    public synchronized Invitation.Secret issue(Offer offer) {
        if (open().size() >= MAX_OPEN) {
            throw new Failure("%d invitations are open already: use one of those, or wait until they expire."
                    .formatted(MAX_OPEN));
        }
        Invitation.Secret secret = new Invitation.Secret(random.nextLong(), random.nextLong());
        save(
                Stream.concat(open().stream(), Stream.of(new Open(hash(secret), expiry(), offer)))
                        .toList(),
                accepted());
        return secret;
    }

    /** Shows that {@code bearer} knows a secret. It is worthless to anyone else, so it can go through other hands. */
    static String pass(Invitation.Secret secret, OwnerId bearer) {
        return pass(hash(secret), bearer);
    }

    private static String pass(String secretHash, OwnerId bearer) {
        return HexFormat.of()
                .formatHex(Sha256.of(new Encoder()
                        .text("angel/1/pass")
                        .text(secretHash)
                        .raw(bearer)
                        .toBytes()));
    }

    /** Uses up the invitation that a pass is for, and returns its offer. */
    public synchronized Optional<Offer> redeem(OwnerId bearer, String pass) {
        Optional<Open> match = open().stream()
                .filter(entry ->
                        MessageDigest.isEqual(pass(entry.secretHash, bearer).getBytes(UTF_8), pass.getBytes(UTF_8)))
                .findFirst();
        if (match.isEmpty()) {
            return Optional.empty();
        }
        save(open().stream().filter(entry -> !entry.equals(match.get())).toList(), accepted());
        return match.map(Open::offer);
    }

    public synchronized void await(Invitation invitation, OwnerId self, Offer offer) {
        settle(invitation.owner());
        Accepted waiting = new Accepted(invitation.owner().hex(), pass(invitation.secret(), self), expiry(), offer);
        save(open(), Stream.concat(accepted().stream(), Stream.of(waiting)).toList());
    }

    public synchronized List<Accepted> accepted() {
        return saved.accepted.stream()
                .filter(entry -> entry.expires > clock.instant().getEpochSecond())
                .toList();
    }

    /** Stops waiting for an inviter, and returns the offer that was meant for them. */
    public synchronized Optional<Offer> settle(OwnerId inviter) {
        Map<Boolean, List<Accepted>> byInviter = accepted().stream()
                .collect(Collectors.partitioningBy(entry -> entry.owner().equals(inviter)));
        Optional<Offer> offer = byInviter.getOrDefault(true, List.of()).stream()
                .map(Accepted::offer)
                .findFirst();
        if (offer.isPresent()) {
            save(open(), byInviter.getOrDefault(false, List.of()));
        }
        return offer;
    }

    private List<Open> open() {
        return saved.open.stream()
                .filter(entry -> entry.expires > clock.instant().getEpochSecond())
                .toList();
    }

    private void save(List<Open> open, List<Accepted> accepted) {
        Saved next = new Saved(open, accepted);
        file.write(next);
        saved = next;
    }

    private long expiry() {
        return clock.instant().plus(LIFETIME).getEpochSecond();
    }

    private static String hash(Invitation.Secret secret) {
        return HexFormat.of().formatHex(Sha256.of(secret.toBytes()));
    }
}

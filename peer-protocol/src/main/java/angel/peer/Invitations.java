package angel.peer;

import angel.base.Disk;
import angel.base.Failure;
import angel.keys.Sha256;
import java.nio.file.Path;
import java.time.Duration;
import java.time.InstantSource;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import java.util.Optional;
import java.util.OptionalLong;
import java.util.random.RandomGenerator;

/** The invitations that this node has issued and that are still open. It keeps only hashes of their secrets. */
public final class Invitations {
    public static final Duration LIFETIME = Duration.ofDays(7);

    private static final int MAX_OPEN = 100;

    record Saved(List<Open> open) {}

    record Open(String secretHash, long expires, long quota) {}

    private final JsonFile<Saved> file;
    private final InstantSource clock;
    private final RandomGenerator random;

    public Invitations(Disk disk, Path home, InstantSource clock, RandomGenerator random) {
        this.file = new JsonFile<>(disk, home.resolve("invitations.json"), Saved.class);
        this.clock = clock;
        this.random = random;
    }

    /** Opens an invitation whose bearer will be granted {@code quota} bytes. */
    public synchronized Invitation.Secret issue(long quota) {
        List<Open> open = open();
        if (open.size() >= MAX_OPEN) {
            throw new Failure("%d invitations are open already: use one of those, or wait until they expire."
                    .formatted(MAX_OPEN));
        }
        Invitation.Secret secret = new Invitation.Secret(random.nextLong(), random.nextLong());
        open.add(new Open(hash(secret), clock.instant().plus(LIFETIME).getEpochSecond(), quota));
        file.write(new Saved(open));
        return secret;
    }

    /** Uses an invitation up, and returns its quota. */
    synchronized OptionalLong redeem(Invitation.Secret secret) {
        List<Open> open = open();
        Optional<Open> match = open.stream()
                .filter(entry -> entry.secretHash.equals(hash(secret)))
                .findFirst();
        if (match.isEmpty()) {
            return OptionalLong.empty();
        }
        open.remove(match.get());
        file.write(new Saved(open));
        return OptionalLong.of(match.get().quota);
    }

    private List<Open> open() {
        List<Open> open = new ArrayList<>(file.read().map(Saved::open).orElse(List.of()));
        open.removeIf(entry -> entry.expires <= clock.instant().getEpochSecond());
        return open;
    }

    private static String hash(Invitation.Secret secret) {
        return HexFormat.of().formatHex(Sha256.of(secret.toBytes()));
    }
}

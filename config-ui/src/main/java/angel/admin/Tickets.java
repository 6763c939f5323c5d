package angel.admin;

import static java.nio.charset.StandardCharsets.UTF_8;

import angel.base.Durations;
import angel.keys.Sha256;
import java.time.Duration;
import java.time.Instant;
import java.time.InstantSource;
import java.util.HexFormat;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;
import java.util.random.RandomGenerator;

/** Random codes that each stand for a value, once and for a short time. Thread-safe. */
final class Tickets<T> {
    private static final int MAX_OPEN = 100;
    private static final int CODE_BYTES = 24;

    private record Open<T>(T value, Instant issued) {}

    private final Duration life;
    private final InstantSource clock;
    private final RandomGenerator random;
    private final Map<String, Open<T>> open = new LinkedHashMap<>();

    Tickets(Duration life, InstantSource clock, RandomGenerator random) {
        this.life = life;
        this.clock = clock;
        this.random = random;
    }

    static String draw(RandomGenerator random) {
        byte[] code = new byte[CODE_BYTES];
        random.nextBytes(code);
        return HexFormat.of().formatHex(code);
    }

    /** Kept in place of a secret, so that neither a file nor the time of a look-up gives that away. */
    static String hash(String secret) {
        return HexFormat.of().formatHex(Sha256.of(secret.getBytes(UTF_8)));
    }

    /** The oldest makes way when there are too many. */
    synchronized String issue(T value) {
        if (open.size() == MAX_OPEN) {
            open.remove(open.keySet().iterator().next());
        }
        String code = draw(random);
        open.put(hash(code), new Open<>(value, clock.instant()));
        return code;
    }

    synchronized Optional<T> redeem(String code) {
        return Optional.ofNullable(open.remove(hash(code)))
                .filter(ticket -> !Durations.hasPassed(life, ticket.issued, clock.instant()))
                .map(Open::value);
    }
}

package angel.admin;

import angel.base.Disk;
import angel.base.DiskFull;
import angel.peer.JsonFile;
import java.nio.file.Path;
import java.time.Duration;
import java.time.InstantSource;
import java.util.List;
import java.util.Optional;
import java.util.random.RandomGenerator;
import java.util.stream.Stream;

/**
 * Who may use the admin API: whoever has its token, and browsers that have signed in with a link made by one who has. A
 * browser sends its session in a header, never a cookie, which other ports of this machine would be sent too.
 */
public final class Access {
    public static final Route<Route.Nothing, Link> LINK = Route.post("sign-in-links", Route.Nothing.class, Link.class);

    private static final Duration LINK_LASTS = Duration.ofMinutes(10);
    private static final Duration SESSION_LASTS = Duration.ofDays(30);
    private static final int MAX_SESSIONS = 50;
    private static final String BEARER = "Bearer ";

    /** It works once. */
    public record Link(String url, String expires) {}

    record Saved(List<Session> sessions) {}

    /** The hash covers the admin token, so changing that signs every browser out. */
    record Session(String hash, long expires) {}

    private final String adminToken;
    private final String metricsToken;
    private final InstantSource clock;
    private final RandomGenerator random;
    private final Tickets<Boolean> links;
    private final JsonFile<Saved> file;
    private List<Session> sessions;

    public Access(
            String adminToken, String metricsToken, Disk disk, Path home, InstantSource clock, RandomGenerator random) {
        this.adminToken = adminToken;
        this.metricsToken = metricsToken;
        this.clock = clock;
        this.random = random;
        this.links = new Tickets<>(LINK_LASTS, clock, random);
        this.file = new JsonFile<>(disk, home.resolve("sessions.json"), Saved.class);
        this.sessions = file.readHint().map(Saved::sessions).orElse(List.of());
    }

    /** The code is in the fragment, which no browser sends or logs. */
    Link link(int port) {
        return new Link(
                "http://127.0.0.1:" + port + "/#code=" + links.issue(true),
                Json.time(clock.instant().plus(LINK_LASTS)));
    }

    /** Returns the new session's token. */
    synchronized Optional<String> signIn(String code) {
        return links.redeem(code).map(valid -> {
            String token = Tickets.draw(random);
            Session session = new Session(
                    hash(BEARER + token), clock.instant().plus(SESSION_LASTS).getEpochSecond());
            save(Stream.concat(Stream.of(session), sessions.stream())
                    .limit(MAX_SESSIONS)
                    .toList());
            return token;
        });
    }

    synchronized void signOut(String authorization) {
        save(sessions.stream()
                .filter(session -> !session.hash.equals(hash(authorization)))
                .toList());
    }

    synchronized boolean admits(String authorization) {
        String hash = hash(authorization);
        long now = clock.instant().getEpochSecond();
        return hash.equals(hash(BEARER + adminToken))
                || sessions.stream().anyMatch(session -> session.hash.equals(hash) && session.expires > now);
    }

    /** A monitor gets a token of its own, since the admin's can erase. */
    boolean admitsToMetrics(String authorization) {
        return admits(authorization)
                || (!metricsToken.isEmpty() && hash(authorization).equals(hash(BEARER + metricsToken)));
    }

    private String hash(String authorization) {
        return Tickets.hash(adminToken + "\n" + authorization);
    }

    private void save(List<Session> next) {
        sessions = next;
        try {
            file.write(new Saved(next));
        } catch (DiskFull e) {
            // The page is needed most then. The change lasts until the node stops.
        }
    }
}

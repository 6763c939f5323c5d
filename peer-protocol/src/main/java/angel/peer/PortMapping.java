package angel.peer;

import angel.base.Durations;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.time.Duration;
import java.time.Instant;
import java.time.InstantSource;
import java.util.Objects;
import java.util.Optional;
import java.util.function.BiFunction;
import java.util.function.BooleanSupplier;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Keeps a port of the home's router forwarded to this node, by UPnP. It sends nothing until it is switched on. */
public final class PortMapping implements AutoCloseable {
    /** Bounds how long a port stays open after a crash. */
    static final Duration LEASE = Duration.ofHours(1);
    /** A router that restarts forgets its mappings, and may get another address. */
    static final Duration CHECK_EVERY = Duration.ofSeconds(15);
    /** After each failure in a row the wait doubles, up to this. */
    static final Duration LONGEST_WAIT = Duration.ofMinutes(4);

    private static final Logger LOG = LoggerFactory.getLogger(PortMapping.class);
    private static final int OTHER_PORTS_TRIED = 7;
    private static final int FIRST_OTHER_PORT = 20_000;
    private static final int OTHER_PORTS = 10_000;

    private record Lease(Router router, int outside, int inside, Instant since) {}

    private final InstantSource clock;
    private final BiFunction<InetAddress, BooleanSupplier, Optional<Router>> search;
    private volatile boolean on;
    private volatile boolean closed;
    private volatile @Nullable Address outside;
    private volatile @Nullable String trouble;
    private @Nullable Lease lease;
    private Instant checked = Instant.EPOCH;
    private Duration pause = Duration.ZERO;

    public PortMapping(InstantSource clock) {
        this(clock, RouterSearch::find);
    }

    PortMapping(InstantSource clock, BiFunction<InetAddress, BooleanSupplier, Optional<Router>> search) {
        this.clock = clock;
        this.search = search;
    }

    /** Returns at once: the next {@link #tick} talks to the router. */
    public void switchTo(boolean wanted) {
        on = wanted;
    }

    /** Where the Internet reaches this node. */
    public Optional<Address> outside() {
        return Optional.ofNullable(outside).filter(address -> isWanted());
    }

    /** Why it does not, in one sentence. */
    public Optional<String> trouble() {
        return Optional.ofNullable(trouble).filter(sentence -> isWanted());
    }

    private boolean isWanted() {
        return on && !closed;
    }

    /** Does what is due for a node that listens at {@code socket}. It waits for the router, so give it a thread. */
    public synchronized void tick(InetSocketAddress socket) {
        if (!isWanted()) {
            release();
        } else if (Durations.hasPassed(pause, checked, clock.instant())) {
            checked = clock.instant();
            // Set first, so that not even a bug makes it ask at every tick.
            pause = pause.isZero() ? CHECK_EVERY : pause.multipliedBy(2);
            pause = pause.compareTo(LONGEST_WAIT) > 0 ? LONGEST_WAIT : pause;
            check(socket);
        }
    }

    private void check(InetSocketAddress socket) {
        if (socket.isUnresolved() || socket.getAddress().isLoopbackAddress()) {
            fail(
                    "No router can forward to %s, where Angel listens for friends: choose another address with --peer-listen"
                            .formatted(socket.getHostString()));
            return;
        }
        try {
            if (lease != null && lease.router.knowsThisMachine()) {
                keep(lease.router, socket.getPort());
                return;
            }
        } catch (IOException e) {
            // After a restart it may listen elsewhere.
        }
        Router router = search.apply(socket.getAddress(), this::isWanted).orElse(null);
        if (router == null) {
            fail("No router answers to UPnP, so friends outside may be unable to call: switch UPnP on in your router");
            return;
        }
        try {
            keep(router, socket.getPort());
        } catch (Router.Refusal e) {
            fail("The router at %s refuses to forward a port (%s): allow this machine to in its UPnP settings"
                    .formatted(router.host(), e.getMessage()));
        } catch (IOException e) {
            fail("The router at %s gives no usable answer to UPnP requests: restart it".formatted(router.host()));
        }
    }

    private void keep(Router router, int inside) throws IOException {
        InetAddress address = router.outsideAddress().orElse(null);
        if (address == null) {
            // Some routers say this of a private address too.
            fail("The router at %s has no public address, being offline or behind another router: check its connection"
                    .formatted(router.host()));
            return;
        }
        // Even behind a second router, whose owner can then forward to this one.
        int port = hold(router, inside);
        pause = CHECK_EVERY;
        if (Address.isPublic(address)) {
            Address now = Address.of(address, port);
            if (!now.equals(outside)) {
                LOG.info("The router forwards {} to this node.", now);
            }
            outside = now;
            trouble = null;
        } else {
            fail(
                    "The router's outside address, %s, is itself private, so friends on the Internet cannot call it: ask your provider for a public one"
                            .formatted(address.getHostAddress()));
        }
    }

    private int hold(Router router, int inside) throws IOException {
        IOException last = new Router.Refusal(Router.CONFLICT);
        for (int port : candidates(router, inside)) {
            if (!isWanted()) {
                break;
            }
            // Asked first, since some routers hand a port to whoever asks last.
            Router.Use use = router.use(port, inside);
            if (use == Router.Use.OURS && isFresh(router, port)) {
                return port;
            } else if (use != Router.Use.TAKEN) {
                try {
                    router.map(port, inside, LEASE);
                    lease = new Lease(router, port, inside, clock.instant());
                    return port;
                } catch (Router.Refusal e) {
                    last = e;
                }
            }
        }
        throw last;
    }

    private boolean isFresh(Router router, int port) {
        return lease != null
                && lease.router.equals(router)
                && lease.outside == port
                && !Durations.hasPassed(LEASE.dividedBy(2), lease.since, clock.instant());
    }

    /** The same ones at each start, so that friends' addresses stay good and a crash's mapping is taken over. */
    private int[] candidates(Router router, int inside) {
        int seed = Objects.hash(router.client(), inside);
        return IntStream.concat(
                        IntStream.of(lease == null ? inside : lease.outside, inside),
                        IntStream.range(0, OTHER_PORTS_TRIED)
                                .map(n -> FIRST_OTHER_PORT + Math.floorMod(seed + n, OTHER_PORTS)))
                .distinct()
                .toArray();
    }

    private void fail(String causeAndRemedy) {
        outside = null;
        trouble = causeAndRemedy + ", or run 'angel config peers.upnp off'.";
    }

    private void release() {
        Lease held = lease;
        lease = null;
        outside = null;
        trouble = null;
        pause = Duration.ZERO;
        try {
            // It may have gone to another machine since the last check.
            if (held != null && held.router.use(held.outside, held.inside) == Router.Use.OURS) {
                held.router.unmap(held.outside);
            }
        } catch (IOException e) {
            LOG.warn("The router did not close the port for friends, which stays open until its lease ends.");
        }
    }

    @Override
    public void close() {
        // Outside the lock, so that a check under way ends with its current request.
        closed = true;
        synchronized (this) {
            release();
        }
    }
}

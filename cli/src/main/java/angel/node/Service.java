package angel.node;

import static java.util.Objects.requireNonNull;

import angel.admin.Access;
import angel.admin.AdminServer;
import angel.admin.Api;
import angel.admin.LocalApi;
import angel.admin.Route;
import angel.base.Failure;
import angel.base.Times;
import angel.keys.secret.Phrase;
import angel.targets.Site;
import java.net.InetSocketAddress;
import java.time.ZoneId;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.OptionalInt;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicLong;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** What {@code serve} runs: the page's port, and behind it a node, which a recovery can replace. */
public final class Service implements AutoCloseable {
    public static final Route<Recover, Recovery.Result> RECOVER =
            Route.post("recover", Recover.class, Recovery.Result.class);
    public static final Route<Recover, RecoveryTrial.Result> RECOVERY_TRIAL =
            Route.post("recover/trial", Recover.class, RecoveryTrial.Result.class);
    public static final Route<Route.Nothing, Progress> RECOVERY_PROGRESS =
            Route.get("recover/progress", Progress.class);

    private static final Logger LOG = LoggerFactory.getLogger(Service.class);

    /**
     * A recovery, or a trial of one.
     *
     * @param from a friend's address, the full path of a folder, or a bucket
     * @param alsoFrom more of those
     * @param login for the buckets
     */
    public record Recover(
            String phrase,
            String from,
            @Nullable List<String> alsoFrom,
            @Nullable String before,
            Site.@Nullable Login login,
            @Nullable Boolean only,
            @Nullable Boolean acceptErasures) {
        @Override
        public String toString() {
            return "Recover[phrase hidden]";
        }
    }

    /** How far a recovery has got, or how the last one since the start ended: its caller may be gone by then. */
    public record Progress(
            boolean running,
            long bytes,
            Recovery.@Nullable Result result,
            @Nullable String error) {}

    private final Home home;
    private final HomeLock lock;
    private final DriveOptions driveOptions;
    private final Surroundings around;
    private final AdminServer admin;
    private final Listening listening;
    private final LocalApi own = new LocalApi();
    private final AtomicLong fetched = new AtomicLong();
    private final AtomicBoolean recovering = new AtomicBoolean();
    private final CompletableFuture<RuntimeException> breakdown = new CompletableFuture<>();
    private volatile Recovery.@Nullable Result result;
    private volatile @Nullable String error;
    private volatile @Nullable Running running;
    private boolean closed;

    /** Port 0 takes any free one. */
    public Service(Home home, HomeLock lock, Listening asked, DriveOptions driveOptions, Surroundings around) {
        this.home = home;
        this.lock = lock;
        this.driveOptions = driveOptions;
        this.around = around;
        own.on(RECOVER, this::recover);
        own.on(RECOVERY_TRIAL, request -> RecoveryTrial.run(Phrase.parse(request.phrase), origin(request), around));
        own.on(RECOVERY_PROGRESS, nothing -> new Progress(recovering.get(), fetched.get(), result, error));
        Access access = new Access(
                home.adminToken(around.random()),
                home.metricsToken(around.random()),
                home.disk(),
                home.path(),
                around.clock(),
                around.random());
        InetSocketAddress socket = Running.loopback(asked.uiPort());
        admin = Running.listen(
                socket,
                "--ui-port",
                () -> new AdminServer(
                        socket,
                        own,
                        () -> Optional.ofNullable(running).map(now -> now.node().backend()),
                        access));
        try {
            Running first = new Running(
                    home, new Listening(asked.drivePort(), admin.port(), asked.peers()), driveOptions, around);
            running = first;
            listening = first.listening();
            lock.announce(OptionalInt.of(admin.port()));
        } catch (RuntimeException e) {
            close();
            throw e;
        }
    }

    private Origin origin(Recover request) {
        return Origin.of(
                Stream.concat(
                                Stream.of(request.from),
                                Stream.ofNullable(request.alsoFrom)
                                        .flatMap(List::stream)
                                        .filter(Objects::nonNull))
                        .toList(),
                Boolean.TRUE.equals(request.only),
                request.before == null
                        ? null
                        : Times.parse(request.before, around.clock().instant(), ZoneId.systemDefault()),
                request.login);
    }

    private Recovery.Result recover(Recover request) {
        Recovery recovery =
                new Recovery(home, Phrase.parse(request.phrase), origin(request), around, fetched::addAndGet);
        if (!recovering.compareAndSet(false, true)) {
            throw new Failure("A recovery is under way already: wait for it.");
        }
        try {
            Makeover.requireRoom(home, api());
            stopNode();
            try {
                fetched.set(0);
                error = null;
                Recovery.Result done = Makeover.recover(
                        home,
                        around,
                        () -> Boolean.TRUE.equals(request.acceptErasures)
                                ? recovery.run(preview -> {})
                                : recovery.run());
                LOG.info(
                        "Recovered revision {}. Files: {}; lost: {}.",
                        done.revision(),
                        done.files(),
                        done.lost().size());
                result = done;
                return done;
            } catch (Failure e) {
                // Not its message, which may name a folder.
                LOG.warn("A recovery failed.");
                error = e.getMessage();
                throw e;
            } finally {
                startNode();
            }
        } finally {
            recovering.set(false);
        }
    }

    private synchronized void stopNode() {
        Running last = running;
        running = null;
        if (last != null) {
            last.close();
        }
    }

    private synchronized void startNode() {
        try {
            if (!closed) {
                running = new Running(home, listening, driveOptions, around);
            }
        } catch (RuntimeException e) {
            breakdown.complete(e);
            throw e;
        }
    }

    /** Returns only if the node could not be started again after a recovery. The process should then end, and be restarted. */
    public RuntimeException awaitBreakdown() {
        return breakdown.join();
    }

    /** The node's routes. */
    public Api api() {
        return requireNonNull(running).node().api();
    }

    public Access.Link signInLink() {
        return own.call(Access.LINK);
    }

    public Listening listening() {
        return listening;
    }

    @Override
    public synchronized void close() {
        closed = true;
        try {
            lock.announce(OptionalInt.empty());
        } finally {
            admin.close();
            stopNode();
            LOG.info("Stopped.");
        }
    }
}

package angel.targets;

import angel.base.Away;
import angel.base.DiskFull;
import angel.base.Durations;
import angel.base.Failure;
import angel.base.Waiting;
import angel.graph.clone.Refusal;
import angel.keys.OwnerId;
import angel.peer.Superseded;
import angel.peer.Unreachable;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.Objects;
import java.util.Optional;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** One target, which is open only while it is in use, so that its disk can sleep and be unmounted. Thread-safe. */
final class Attachment {
    private static final Logger LOG = LoggerFactory.getLogger(Attachment.class);
    private static final Duration IDLE = Duration.ofSeconds(10);
    private static final Duration LONGEST_CALL = Duration.ofMinutes(2);

    private final OwnerId id;
    private final OpenTargets.Entry entry;
    private final OpenTargets.Parts parts;
    /** Apart from this object's lock, since a silent bucket takes minutes. */
    private final Object opening = new Object();

    private volatile @Nullable TargetNode node;
    private int users;
    private boolean broken;
    private boolean detached;
    private Instant lastUse = Instant.EPOCH;
    private volatile boolean there = true;
    private volatile @Nullable String trouble;
    private volatile @Nullable String erasureTrouble;

    Attachment(OwnerId id, OpenTargets.Entry entry, OpenTargets.Parts parts) {
        this.id = id;
        this.entry = entry;
        this.parts = parts;
    }

    OpenTargets.Entry entry() {
        return entry;
    }

    boolean isThere() {
        return there;
    }

    Optional<String> trouble() {
        return Optional.ofNullable(trouble);
    }

    Optional<String> erasureTrouble() {
        return Optional.ofNullable(erasureTrouble);
    }

    /** Throws {@link Unreachable} if the target is away, or goes away meanwhile. */
    <T> T use(Function<TargetNode, T> work) {
        TargetNode open;
        try {
            open = acquire();
        } catch (Away | Failure e) {
            throw unreachable(e);
        }
        boolean isSound = false;
        try {
            open.requireThere();
            T result = work.apply(open);
            erasureTrouble = open.erasureTrouble().orElse(null);
            trouble = null;
            isSound = true;
            return result;
        } catch (Refusal | Superseded | DiskFull e) {
            isSound = true;
            throw e;
        } catch (Away e) {
            throw unreachable(e);
        } finally {
            release(isSound);
        }
    }

    private Unreachable unreachable(RuntimeException cause) {
        trouble = cause.getMessage();
        return new Unreachable(String.valueOf(cause.getMessage()), cause);
    }

    private TargetNode acquire() {
        synchronized (this) {
            if (broken || detached) {
                throw new Away(Objects.requireNonNullElse(trouble, "It is being closed."), null);
            }
            users++;
        }
        try {
            synchronized (opening) {
                TargetNode open = node;
                if (open == null) {
                    open = open();
                    node = open;
                }
                return open;
            }
        } catch (RuntimeException e) {
            release(true);
            throw e;
        }
    }

    private TargetNode open() {
        Medium medium = Medium.open(entry.site(), parts.disk(), parts.home());
        try {
            return new TargetNode(
                    medium,
                    medium.label().filter(this::isOwn).orElseThrow(() -> Medium.away(entry.site())),
                    entry.quota(),
                    parts);
        } catch (RuntimeException e) {
            medium.close();
            throw e;
        }
    }

    private boolean isOwn(Label label) {
        return label.key().generation().owner().equals(id);
    }

    /** What a failure has cut short is dealt with as after a crash, by opening the target anew. */
    private synchronized void release(boolean isSound) {
        users--;
        broken |= !isSound;
        lastUse = parts.clock().instant();
        if (broken || detached) {
            closeIfUnused();
        }
        notifyAll();
    }

    private synchronized void closeIfUnused() {
        TargetNode open = node;
        if (users == 0 && open != null) {
            try {
                open.close();
            } catch (Away | Failure e) {
                LOG.debug("A target was closed as it was.");
            } finally {
                node = null;
                broken = false;
            }
        }
    }

    private synchronized boolean isIdle(Duration span) {
        return node != null
                && users == 0
                && Durations.hasPassed(span, lastUse, parts.clock().instant());
    }

    void tick() {
        if (entry.site().login() == null) {
            there = Label.isIn(parts.disk(), Path.of(entry.site().place()));
        }
        if (isIdle(IDLE)) {
            rest();
        }
    }

    /** Frees space there if that is due, and lets go of it. */
    void rest() {
        if (isIdle(Duration.ZERO)) {
            try {
                use(open -> {
                    open.tidy();
                    return true;
                });
            } catch (Failure e) {
                LOG.info("No space was freed on a target this time.");
            }
            closeIfUnused();
        }
    }

    /** Waits for calls that are under way, and takes no more. Throws, and goes on as before, if they take too long. */
    synchronized void detach() {
        if (!stop(LONGEST_CALL)) {
            detached = false;
            throw new Failure("That target is busy: try again in a few minutes.");
        }
    }

    void close() {
        stop(IDLE);
    }

    private synchronized boolean stop(Duration patience) {
        detached = true;
        Waiting.until(this, patience, () -> users == 0);
        closeIfUnused();
        return users == 0;
    }
}

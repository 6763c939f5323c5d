package angel.graph.tree;

import static java.util.Objects.requireNonNull;

import angel.base.Failure;
import angel.base.ShuttingDown;
import angel.graph.clone.Clone;
import angel.graph.clone.GraphObject;
import angel.graph.clone.ObjectKind;
import angel.graph.clone.Ref;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.concurrent.locks.ReentrantLock;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Applies changes one after another and makes them durable, many to a sync. One thread at a time commits for all who
 * wait. A state is published only once it is on disk, so a failed write leaves no trace.
 */
final class Committer {
    private static final Logger LOG = LoggerFactory.getLogger(Committer.class);
    private static final int BATCH_BYTES = 4 << 20;
    /** Up to here, writing blocks a second time costs less than a second sync. */
    private static final int MAX_CARRIED_BYTES = 64 << 10;

    /** The states around one change. */
    record Outcome(Root before, Root after) {}

    private static final class Request implements Supplier<Outcome> {
        private final Change change;
        private final Precondition precondition;
        private volatile @Nullable Outcome outcome;
        private volatile @Nullable RuntimeException failure;

        Request(Change change, Precondition precondition) {
            this.change = change;
            this.precondition = precondition;
        }

        boolean isSettled() {
            return outcome != null || failure != null;
        }

        @Override
        public Outcome get() {
            if (failure != null) {
                throw failure;
            }
            return requireNonNull(outcome);
        }
    }

    private final Clone clone;
    private final Vault vault;
    private final IntentLog log;
    private final CommitMarker marker;
    private final Ticks ticks;
    private final Supplier<BodyWriter> bodies;
    private final Queue<Request> waiting = new ConcurrentLinkedQueue<>();
    // Fair, so that an epoch gets its turn among steady writes.
    private final ReentrantLock lock = new ReentrantLock(true);
    private final Leadership leadership = new Leadership();
    // Made beforehand, since there may be no room for it when it is needed.
    private final Failure outOfMemory =
            new Failure("Angel ran out of memory: try again, or give it more with ANGEL_OPTS.");
    private volatile Root state;
    private boolean closed;
    private volatile @Nullable String readOnly;

    Committer(
            Clone clone,
            Vault vault,
            IntentLog log,
            CommitMarker marker,
            Ticks ticks,
            Supplier<BodyWriter> bodies,
            Root sealed) {
        this.clone = clone;
        this.vault = vault;
        this.log = log;
        this.marker = marker;
        this.ticks = ticks;
        this.bodies = bodies;
        this.state = sealed;
        ticks.passed(sealed.time());
    }

    /** Applies again what was acknowledged after the last epoch. */
    void replay() {
        log.replay(clone::addAgain, intent -> {
            ticks.passed(intent.time());
            try {
                state = intent.applyTo(state, vault);
            } catch (TreeException | Change.TargetGone e) {
                LOG.warn("A logged change no longer applies, because one before it was damaged.");
            } catch (Vault.Missing e) {
                throw new Failure(
                        "The last changes before Angel stopped are to a folder that is damaged here, and no friend that can be reached has it: start again when they are online. If none has it, move store/intents out of the home, which gives those changes up, and run 'angel check'.",
                        e);
            }
        });
        marker.checkReplay(state.time(), log.hasGaps());
    }

    void refuseChanges(String why) {
        readOnly = why;
    }

    Root state() {
        return state;
    }

    Outcome commit(Change change, Precondition precondition) {
        return commitAll(List.of(change), precondition).get(0).get();
    }

    /** Returns, for each change, something that gives its outcome or throws its failure. */
    List<Supplier<Outcome>> commitAll(List<Change> changes, Precondition precondition) {
        List<Request> requests = changes.stream()
                .map(change -> new Request(change, precondition))
                .toList();
        waiting.addAll(requests);
        leadership.until(
                () -> requests.stream().allMatch(Request::isSettled),
                () -> exclusively(() -> {
                    commitBatch();
                    return true;
                }));
        return List.copyOf(requests);
    }

    private void commitBatch() {
        List<Request> taken = new ArrayList<>();
        Map<Request, Outcome> applied = new HashMap<>();
        Map<Request, RuntimeException> refused = new HashMap<>();
        RuntimeException failure = outOfMemory;
        try {
            List<byte[]> intents = new ArrayList<>();
            List<Ref> named = new ArrayList<>();
            Root next = state;
            int bytes = 0;
            while (bytes < BATCH_BYTES && !waiting.isEmpty()) {
                Request request = waiting.remove();
                taken.add(request);
                try {
                    if (closed) {
                        throw new ShuttingDown();
                    }
                    if (readOnly != null) {
                        throw new TreeException(TreeException.Reason.READ_ONLY, readOnly);
                    }
                    request.precondition.check(new Snapshot(vault, next, null));
                    Intent intent = new Intent(ticks.next(), request.change);
                    Outcome outcome = new Outcome(next, intent.applyTo(next, vault));
                    BodyWriter body = bodies.get();
                    byte[] encoded = intent.encode(body);
                    named.addAll(body.refs());
                    intents.add(encoded);
                    bytes += encoded.length;
                    applied.put(request, outcome);
                    next = outcome.after;
                } catch (RuntimeException e) {
                    refused.put(request, e);
                }
            }
            if (!intents.isEmpty()) {
                List<GraphObject> carried = carryOrSync(named);
                log.append(carried, intents);
                marker.save(next.time());
                // Carried blocks take no memory until the log is read back, and then less than a node of their size.
                int carriedBytes =
                        carried.stream().mapToInt(block -> block.bytes().length).sum();
                vault.editing(bytes + intents.size() * Epochs.OVERHEAD_PER_CHANGE + carriedBytes / 2);
                state = next;
                applied.forEach((request, outcome) -> request.outcome = outcome);
            }
            // Only now, since a refusal may rest on a change of this batch: "it exists" must be true when it is heard.
            refused.forEach((request, reason) -> request.failure = reason);
        } catch (RuntimeException e) {
            failure = e;
        } finally {
            // Reached by an Error too, after which no caller may be left waiting.
            for (Request request : taken) {
                if (!request.isSettled()) {
                    request.failure = failure;
                }
            }
        }
    }

    /** An intent must never outlive what it points to. So its record either has those blocks in it, or follows their sync. */
    private List<GraphObject> carryOrSync(List<Ref> named) {
        if (named.stream().allMatch(ref -> ref.kind() == ObjectKind.DATA)
                && named.stream().mapToLong(Ref::size).sum() <= MAX_CARRIED_BYTES) {
            List<GraphObject> blocks = new ArrayList<>();
            clone.fetch(named, blocks::add);
            if (blocks.size() == named.size()) {
                return blocks;
            }
        }
        clone.sync();
        return List.of();
    }

    /** Runs {@code action} between two commits. */
    <T> T exclusively(Supplier<T> action) {
        lock.lock();
        try {
            return action.get();
        } finally {
            lock.unlock();
        }
    }

    void close() {
        lock.lock();
        try {
            closed = true;
            log.close();
            marker.close();
        } finally {
            lock.unlock();
        }
    }
}

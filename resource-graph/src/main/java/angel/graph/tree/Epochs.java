package angel.graph.tree;

import angel.base.Durations;
import angel.base.Failure;
import angel.graph.clone.GraphObject;
import angel.graph.clone.Header;
import angel.graph.clone.Lineage;
import angel.graph.clone.Pin;
import angel.graph.clone.Ref;
import angel.keys.secret.EraKey;
import angel.keys.secret.SealingKey;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Ends epochs: seals and signs what changed, switches to a new epoch key, escrows it, and destroys the old one. */
final class Epochs {
    /** The memory that a change takes beyond its encoding, in the units of {@link Vault#editing(int)}. */
    static final int OVERHEAD_PER_CHANGE = 200;

    private static final Logger LOG = LoggerFactory.getLogger(Epochs.class);

    /** What is sealed while writers wait: some hundred small changes. */
    private static final long SEALED_IN_THE_PAUSE_BYTES = 1 << 20;

    private static final int MAX_PASSES_BEFORE_THE_PAUSE = 3;
    private static final Duration IDLE = Duration.ofSeconds(3);

    private static final long UNSEALED_BYTES =
            Math.min(32 << 20, Runtime.getRuntime().maxMemory() / 10);

    /** A root that is durable. */
    private record Sealed(GraphObject object, Header header, SealingKey key, long time, long editedBytes) {}

    private final Tree.Parts parts;
    private final Vault vault;
    private final IntentLog log;
    private final CommitMarker marker;
    private final Holds holds;
    private final Committer committer;
    private final EpochSlot slot;
    private final Eras eras;
    private volatile Duration longest = Tree.DEFAULT_EPOCH;
    private long branch;
    private long branchStart;
    private volatile boolean inheritsInPart;
    private volatile Sealed sealed;
    private volatile Supplier<Set<Long>> neededBranches = Set::of;
    private volatile Lineage inherited = Lineage.NONE;
    private @Nullable Instant firstChangeSeen;
    private Instant lastChangeSeen = Instant.MIN;
    private long lastTimeSeen;

    Epochs(Tree.Parts parts, Vault vault, Ticks ticks, Holds holds) {
        this.parts = parts;
        this.vault = vault;
        this.holds = holds;
        this.branch = Lineage.newBranch(parts.random());
        this.slot = new EpochSlot(parts);
        this.eras = new Eras(parts, ticks);
        EpochRecord record = slot.read();
        GraphObject object = loadRoot(record.root().ref());
        Root state = Root.read(BodyReader.open(object, record.root().key()));
        Header header = Header.of(object);
        this.branchStart = state.time();
        this.sealed = new Sealed(object, header, record.root().key(), state.time(), 0);
        this.log = new IntentLog(parts.disk(), parts.home().resolve("store/intents"), parts.random(), record.log());
        this.marker = new CommitMarker(parts);
        this.committer = new Committer(
                parts.own(), vault, log, marker, ticks, () -> new BodyWriter(sealer(), header.root()), state);
    }

    private GraphObject loadRoot(Ref root) {
        try {
            return vault.object(List.of(root));
        } catch (Vault.Missing e) {
            throw new Failure(
                    ("The newest revision in %s is damaged, and no friend that can be reached has it. If your friends are "
                                    + "online, run 'angel recover' with an empty home to get the one that they have.")
                            .formatted(parts.home()),
                    e);
        }
    }

    /** Makes a root, durable in the clone, the beginning of this home's tree. */
    static void begin(Tree.Parts parts, Pointer root, EraKey era) {
        IntentLog.Position log = new IntentLog.Position(1, SealingKey.random(parts.random()));
        parts.disk().createFolders(parts.home().resolve("keys"));
        new CommitMarker(parts).delete();
        new Eras(parts, new Ticks(parts.clock())).resume(era);
        new EpochSlot(parts).replace(new EpochRecord(root, log));
    }

    /**
     * Replays the log, and finishes what a crash may have cut short. Each run has a log key of its own: replayed changes
     * are sealed, and the key is replaced, before the next change is taken.
     */
    synchronized void resume() {
        committer.replay();
        if (!isOwn()) {
            end();
            return;
        }
        escrow();
        if (!hasChanges()) {
            releaseAbandoned();
            replaceLogKey();
        }
    }

    /** Ends the epoch even if nothing has changed. If the disk fails, the next change waits for another try. */
    private void replaceLogKey() {
        try {
            sealAndSwitch();
        } catch (Failure e) {
            committer.exclusively(log::suspend);
            LOG.warn("The intent log gets its new key before the next change: {}", e.getMessage());
        }
    }

    /** With nothing unsealed, whatever no open write holds is garbage, such as the blocks of an upload that broke off. */
    private void releaseAbandoned() {
        try (Pin now = parts.own().pin()) {
            holds.sealed(sealed.object.ref(), sealed.time, now);
        }
    }

    boolean hasLostIntents() {
        return marker.hasRecentLoss();
    }

    void keepBranches(Supplier<Set<Long>> needed) {
        neededBranches = needed;
    }

    Committer committer() {
        return committer;
    }

    Eras eras() {
        return eras;
    }

    void limitTo(Duration length) {
        longest = length;
    }

    synchronized void keepKeyIn(@Nullable Path folder) {
        if (slot.moveTo(folder)) {
            // The medium that the key has left may keep it, and must not open what is written from now on.
            replaceLogKey();
        }
    }

    synchronized void requireKeyAtHand() {
        slot.requirePresent();
    }

    synchronized List<Path> earlierKeys() {
        return slot.ofEarlierMachines();
    }

    /** Where the last revision stands. */
    Lineage.Tip tip() {
        return sealed.header.lineage().own();
    }

    long revision() {
        return sealed.header.revision();
    }

    /** For objects that will be part of the next revision. */
    Sealer sealer() {
        return new Sealer(parts, vault, sealed.header.root(), nextRevision());
    }

    private long nextRevision() {
        return lineage().highestRevision() + 1;
    }

    /** What the next revision will descend from. */
    Lineage lineage() {
        Lineage all = sealed.header.lineage().merge(inherited);
        return inheritsInPart ? all.inPart() : all;
    }

    /** Says that every change of another branch is in the tree. The caller makes a change, so that an epoch follows. */
    synchronized void inherit(Lineage other) {
        inherited = inherited.merge(other);
    }

    /** Has hosts keep the revisions so far. The caller makes a change, so that an epoch follows. */
    synchronized void inheritInPart() {
        inheritsInPart = true;
        branchStart = sealed.time;
        branch = Lineage.newBranch(parts.random());
    }

    /** The last root that is durable. */
    Pointer root() {
        Sealed last = sealed;
        return new Pointer(last.object.ref(), last.key);
    }

    boolean hasChanges() {
        return committer.state().time() != sealed.time;
    }

    /** A root is sealed a few syncs before it becomes the clone's head, and only then can friends get it. */
    boolean isAheadOfClone() {
        return hasChanges() || !isHead();
    }

    /** False for the root that a recovery starts from, until this machine has signed one. */
    private boolean isOwn() {
        return sealed.header.generation().equals(parts.keys().generation());
    }

    /** Has a writer wait for an epoch when changes come faster than epochs end, or when the log needs a new key. */
    void makeRoom() {
        if (mustEndBeforeAChange()) {
            synchronized (this) {
                if (mustEndBeforeAChange()) {
                    end();
                }
            }
        }
    }

    private boolean mustEndBeforeAChange() {
        // Asked again between two commits, since every end of an epoch suspends the log for a moment.
        return (log.isSuspended() && committer.exclusively(log::isSuspended)) || unsealedBytes() > 2 * UNSEALED_BYTES;
    }

    private long unsealedBytes() {
        return vault.editedBytes() - sealed.editedBytes;
    }

    synchronized boolean isDue() {
        if (!hasChanges()) {
            releaseAbandoned();
            return !isEscrowed() || log.isSuspended();
        }
        Instant now = parts.clock().instant();
        long time = committer.state().time();
        if (time != lastTimeSeen) {
            lastTimeSeen = time;
            lastChangeSeen = now;
        }
        firstChangeSeen = Objects.requireNonNullElse(firstChangeSeen, now);
        return Durations.hasPassed(IDLE, lastChangeSeen, now)
                || Durations.hasPassed(longest, firstChangeSeen, now)
                || unsealedBytes() > UNSEALED_BYTES;
    }

    synchronized long end() {
        if (hasChanges() || !isOwn() || log.isSuspended()) {
            sealAndSwitch();
        }
        escrow();
        return revision();
    }

    private void sealAndSwitch() {
        sealAhead();
        log.deleteBefore(committer.exclusively(this::switchKeys));
        firstChangeSeen = null;
    }

    /** Seals the bulk of a large epoch while writes go on, so that writers wait only for what they changed meanwhile. */
    private void sealAhead() {
        long done = sealed.editedBytes;
        for (int pass = 0;
                pass < MAX_PASSES_BEFORE_THE_PAUSE && vault.editedBytes() - done > SEALED_IN_THE_PAUSE_BYTES;
                pass++) {
            done = vault.editedBytes();
            committer.state().write(new BodyWriter(sealer(), sealed.header.root()));
            parts.own().sync();
        }
    }

    /**
     * Seals what is left, and saves the root with a random key for the next log, whose position it returns. Writers wait
     * meanwhile, since a change that the new root lacked would need a log key that the old slot leads to.
     */
    private IntentLog.Position switchKeys() {
        try (Pin since = parts.own().pin()) {
            Sealed next = hasChanges() || !isOwn() ? sealRoot(committer.state()) : sealed;
            // Before the log is suspended, so that writes go on while the key's medium is away.
            slot.requirePresent();
            IntentLog.Position position = log.suspend();
            // The point of no return: before it a crash replays the old log, after it that cannot be opened.
            slot.replace(new EpochRecord(new Pointer(next.object.ref(), next.key), position));
            log.resumeAt(position);
            if (!next.object.id().equals(sealed.object.id())) {
                sealed = next;
                inherited = Lineage.NONE;
                inheritsInPart = false;
                holds.sealed(next.object.ref(), next.time, since);
            }
            return position;
        }
    }

    private Sealed sealRoot(Root state) {
        SealingKey key = SealingKey.random(parts.random());
        Lineage lineage = lineage()
                .extend(new Lineage.Tip(branch, nextRevision(), branchStart, state.time()))
                .trimmed(neededBranches.get());
        GraphObject root = sealer().root(state, lineage, key);
        parts.own().sync();
        return new Sealed(root, Header.of(root), key, state.time(), vault.editedBytes());
    }

    /** Makes the last root the clone's head, from where the maintainer carries it to friends. */
    private void escrow() {
        if (!isEscrowed()) {
            parts.own()
                    .advance(
                            parts.keys().escrow(sealed.key, eras.key(), sealed.object.id(), revision(), parts.random()),
                            sealed.object);
        }
    }

    private boolean isEscrowed() {
        // The root is in memory, so a lost pack need not cost the way into the tree.
        return parts.own().contains(sealed.object.id()) && isHead();
    }

    private boolean isHead() {
        return parts.own()
                .newest()
                .filter(envelope -> envelope.root().equals(sealed.object.id()))
                .isPresent();
    }
}

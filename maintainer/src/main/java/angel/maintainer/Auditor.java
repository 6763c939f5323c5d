package angel.maintainer;

import angel.graph.clone.Challenge;
import angel.graph.clone.Clone;
import angel.graph.clone.Inventory;
import angel.graph.clone.Pin;
import angel.graph.clone.Proof;
import angel.graph.clone.Ref;
import angel.graph.clone.Replica;
import angel.keys.Envelope;
import angel.keys.ObjectId;
import angel.keys.OwnerId;
import angel.peer.Letter;
import java.time.Duration;
import java.time.Instant;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Stream;

/** Challenges hosts to show what they hold: directly, or by letter where they cannot be dialled. */
final class Auditor {
    static final Duration EVERY = Duration.ofDays(1);

    private static final Duration RETRY_DECLINED = Duration.ofMinutes(1);
    private static final Duration RETRY_FAILED = Duration.ofMinutes(10);
    private static final int GLANCED_WAYS = 16;

    /** How hard to look, beyond the audits that are due anyway. */
    enum Depth {
        WHEN_DUE,
        GLANCE,
        SAMPLE,
        EVERYTHING
    }

    /** The last audit of a host. */
    private record Attempt(Instant time, ObjectId root, List<Ref> failed, long repairedThen) {}

    private record Posted(Challenge challenge, Proof expected, boolean isFull) {}

    private record Pair(OwnerId owner, OwnerId holder) {}

    private final Parts parts;
    private final Standings standings;
    private final Map<OwnerId, Attempt> attempts = new ConcurrentHashMap<>();
    private final Map<OwnerId, Posted> posted = new ConcurrentHashMap<>();
    private final Map<Pair, Instant> fellowsAudited = new ConcurrentHashMap<>();
    private final Set<Pair> fellowsFailing = ConcurrentHashMap.newKeySet();

    Auditor(Parts parts, Standings standings) {
        this.parts = parts;
        this.standings = standings;
    }

    /** Whether the last passed audit says too little, because the owner's data has more than doubled since. */
    boolean isOutgrown(Standing standing) {
        return parts.own().wholeBytes() > 2 * standing.audits().bytes();
    }

    private boolean isDue(OwnerId host) {
        Standing standing = standings.of(host);
        Attempt last = attempts.get(host);
        if (standing.audits().failures() > 0) {
            return last == null || last.repairedThen < standing.repaired() || parts.hasPassed(RETRY_FAILED, last.time);
        }
        // A little early, so that no day goes by without one.
        boolean stale = parts.hasPassed(
                EVERY.minusHours(1), Instant.ofEpochSecond(standing.audits().passed()));
        return (stale || isOutgrown(standing)) && (last == null || parts.hasPassed(RETRY_DECLINED, last.time));
    }

    /** Whether a host is to be asked for what a revision has added, since saying that it has that is not enough. */
    private boolean owesProof(OwnerId host, ObjectId root) {
        Standing standing = standings.of(host);
        Attempt last = attempts.get(host);
        return !standing.hasShown(root)
                && standing.audits().failures() == 0
                && (last == null || !last.root.equals(root) || parts.hasPassed(RETRY_DECLINED, last.time));
    }

    /**
     * Audits a host that says it holds all of one of this owner's revisions.
     *
     * @return whether it has newly failed, and should be repaired at once
     */
    boolean audit(OwnerId host, Replica there, ObjectId root, Inventory inventory, Depth asked) {
        Standing standing = standings.of(host);
        boolean failedBefore = standing.audits().failures() > 0;
        boolean full = isDue(host)
                || asked == Depth.SAMPLE
                || asked == Depth.EVERYTHING
                || (failedBefore && asked == Depth.GLANCE);
        if (!full && asked == Depth.WHEN_DUE && !owesProof(host, root)) {
            return false;
        }
        Examination exam = new Examination(parts.own(), there, root, parts);
        if (asked != Depth.EVERYTHING) {
            List<Ref> sample = full
                    ? withLastFailures(host, root, inventory.sample(parts.random()))
                    : inventory.glance(asked == Depth.GLANCE ? GLANCED_WAYS : 0, parts.random());
            exam.ask(withNewest(host, root, inventory, sample));
        }
        // Where a sample finds damage there is likely to be more.
        if (asked == Depth.EVERYTHING || (exam.failures() > 0 && !failedBefore)) {
            Examination deep = new Examination(parts.own(), there, root, parts);
            deep.askAll(inventory);
            exam = deep.failures() >= exam.failures() ? deep : exam;
            full = true;
        }
        // It stays due, and is repeated once the own clone is mended.
        if (!exam.isInconclusive()) {
            record(host, root, exam.failed(), exam.failures(), exam.wasDeclined(), full);
        }
        return standing.audits().failures() > 0 && !failedBefore;
    }

    private List<Ref> withNewest(OwnerId host, ObjectId root, Inventory inventory, List<Ref> sample) {
        return standings.of(host).hasShown(root)
                ? sample
                : Stream.concat(inventory.newest().stream(), sample.stream())
                        .distinct()
                        .toList();
    }

    private List<Ref> withLastFailures(OwnerId host, ObjectId root, List<Ref> sample) {
        Attempt last = attempts.get(host);
        // Some may have left the tree since, and then the host is right not to have them.
        Stream<Ref> again = last == null || !last.root.equals(root) ? Stream.of() : last.failed.stream();
        return Stream.concat(again, sample.stream()).distinct().toList();
    }

    private void record(OwnerId host, ObjectId root, List<Ref> failed, long wrong, boolean declined, boolean full) {
        Standing standing = standings.of(host);
        // Only a newer revision excuses a host from answering for the one that it has claimed.
        boolean dodged = declined
                && parts.own().newest().map(Envelope::root).filter(root::equals).isPresent();
        long failures = dodged ? Math.max(1, wrong) : wrong;
        boolean passed = failures == 0 && !declined;
        if (passed) {
            attempts.remove(host);
        } else {
            attempts.put(host, new Attempt(parts.now(), root, failed, standing.repaired()));
        }
        standing.audited(
                passed ? root : null, failures, full && !declined, parts.own().wholeBytes(), parts.now());
        standings.save();
    }

    /** Audits another host of a friend's, daily. Returns whether it stands as sound. */
    boolean auditFellow(Clone clone, OwnerId holder, Replica there, ObjectId root) {
        Pair pair = new Pair(clone.owner(), holder);
        // The first waits a day, or every start would bring a round of them.
        Instant last = fellowsAudited.computeIfAbsent(pair, key -> parts.now());
        if (parts.hasPassed(fellowsFailing.contains(pair) ? RETRY_FAILED : EVERY, last)) {
            fellowsAudited.put(pair, parts.now());
            Examination exam = new Examination(clone, there, root, parts);
            clone.inventory(root)
                    .ifPresent(inventory -> exam.ask(inventory.at(holder).sample(parts.random())));
            if (exam.failures() > 0) {
                fellowsFailing.add(pair);
            } else {
                fellowsFailing.remove(pair);
            }
        }
        return !fellowsFailing.contains(pair);
    }

    /** Posts a challenge to a host that cannot be dialled, if an audit is due and none is on its way. */
    void challengeByLetter(OwnerId host) {
        Clone own = parts.own();
        Optional<ObjectId> root =
                own.newest().map(Envelope::root).filter(standings.of(host).holding()::hasWhole);
        Attempt last = attempts.get(host);
        // One about an earlier revision would be declined, or say nothing of this one.
        boolean waiting = posted.containsKey(host)
                && last != null
                && root.equals(Optional.of(last.root))
                && !parts.hasPassed(RETRY_FAILED, last.time);
        boolean full = isDue(host);
        if (root.isEmpty() || waiting || !(full || owesProof(host, root.get()))) {
            return;
        }
        Pin pin = own.pin();
        try (pin) {
            own.inventory(root.get())
                    .filter(inventory -> own.heads().get(0).isWhole())
                    .map(inventory -> inventory.at(host))
                    .ifPresent(inventory -> {
                        List<Ref> sample = full ? inventory.sample(parts.random()) : List.of();
                        List<Ref> refs = Inventory.perChallenge(Stream.concat(
                                                inventory.newest().stream().limit(1),
                                                withNewest(host, root.get(), inventory, sample).stream())
                                        .filter(ref -> !own.drops().has(ref.id()))
                                        .distinct()
                                        .toList())
                                .get(0);
                        Challenge challenge = Challenge.of(
                                root.get(), refs.stream().map(Ref::id).toList(), parts.random());
                        Proof expected = own.expect(challenge);
                        if (!expected.isComplete()) {
                            return;
                        }
                        posted.put(host, new Posted(challenge, expected, full));
                        attempts.put(
                                host,
                                new Attempt(
                                        parts.now(),
                                        root.get(),
                                        List.of(),
                                        standings.of(host).repaired()));
                        parts.post().write(host, Letter.Kind.CHALLENGE, challenge.toBytes());
                    });
        }
    }

    void judge(OwnerId host, Proof proof) {
        Posted sent = posted.get(host);
        if (sent != null && sent.challenge.nonceHigh() == proof.nonceHigh() && posted.remove(host, sent)) {
            parts.post().withdraw(host, Letter.Kind.CHALLENGE);
            record(
                    host,
                    sent.challenge.root(),
                    List.of(),
                    proof.isDeclined()
                            ? 0
                            : sent.expected.failures(sent.challenge, proof).size(),
                    proof.isDeclined(),
                    sent.isFull);
        }
    }
}

package angel.maintainer;

import angel.base.Durations;
import angel.base.Waiting;
import angel.graph.clone.Head;
import angel.keys.Era;
import angel.keys.ObjectId;
import angel.keys.OwnerId;
import angel.keys.Share;
import angel.peer.Address;
import angel.peer.Greeting;
import angel.peer.Holding;
import angel.peer.Letter;
import angel.peer.Report;
import java.time.Duration;
import java.time.Instant;
import java.util.HexFormat;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicLong;
import java.util.function.LongPredicate;
import org.jspecify.annotations.Nullable;

/** What is known about one other node, and about its clone of this owner's. Thread-safe. */
public final class Standing {
    /** A friend that cannot be dialled calls far more often than this. */
    static final Duration CALLS_WITHIN = Duration.ofMinutes(1);

    /** Saving the time of each meeting would keep the disk awake. */
    private static final Duration MEETING_SAVED_EVERY = Duration.ofHours(12);

    private static final Duration LEAST_LEAD_FORGOTTEN = Duration.ofDays(2);
    private static final Duration MOST_LEAD_FORGOTTEN = Duration.ofDays(365);

    private static final Duration STALLED_AFTER = Duration.ofMinutes(10);
    private static final Duration WRITES_WITHIN = Duration.ofMinutes(3);

    /** Whether this node can dial the other. */
    public enum Reach {
        UNTRIED,
        ANSWERS,
        SILENT
    }

    /**
     * What audits have shown.
     *
     * @param passed when the last full sample was answered right, in seconds since 1970, or 0
     * @param bytes how much the owner had then
     * @param failures how many objects it got wrong in the last audit
     * @param drilled when files were last opened from its copy alone, or 0
     */
    public record Audits(long passed, long bytes, long failures, long drilled) {
        static final Audits NONE = new Audits(0, 0, 0, 0);
    }

    /** What outlasts a restart. */
    record Saved(
            String holding,
            long generation,
            long stamp,
            List<Long> eras,
            Audits audits,
            @Nullable String shown,
            @Nullable String address,
            @Nullable Long met,
            @Nullable Boolean onlyCallsIn) {}

    private final AtomicLong moved = new AtomicLong();
    private final AtomicLong repaired = new AtomicLong();
    private Holding holding = Holding.NOTHING;
    // Only their numbers are saved: shares, like envelopes, stay out of files that are not overwritten.
    private List<Share> shares = List.of();
    private List<Long> eras = List.of();
    private long met;
    private long savedMet;
    private boolean onlyCallsIn;
    private long generation;
    private long stamp;
    // Of the last card that said something new. Saving each card's would keep the disk awake.
    private long savedGeneration;
    private long savedStamp;
    private Audits audits = Audits.NONE;
    private @Nullable ObjectId shown;
    private @Nullable Address address;
    private Reach reach = Reach.UNTRIED;
    private @Nullable Instant lastContact;
    private @Nullable Instant lastLetter;
    private long timesHeard;
    private long foundWrong;
    private long changes;
    private long mostMebibytes;
    private long highestRevision;
    private long mostMoved;
    private long lastPassed;
    private long advances;

    private @Nullable Instant lastProgress;
    private boolean refusing;
    private @Nullable Boolean canCall;
    private @Nullable Address calledFrom;
    private long movedAtLastWord;
    private @Nullable String problem;
    private @Nullable String drillProblem;

    synchronized Saved save() {
        return new Saved(
                HexFormat.of().formatHex(holding.toBytes()),
                savedGeneration,
                savedStamp,
                eras,
                audits,
                Objects.toString(shown, null),
                Objects.toString(address, null),
                savedMet,
                onlyCallsIn);
    }

    synchronized void restore(Saved saved, OwnerId self) {
        holding = Holding.parse(HexFormat.of().parseHex(saved.holding), self);
        generation = saved.generation;
        stamp = saved.stamp;
        savedGeneration = generation;
        savedStamp = stamp;
        audits = saved.audits;
        eras = saved.eras;
        // The first release saved neither.
        met = Objects.requireNonNullElse(saved.met, audits.passed);
        savedMet = met;
        onlyCallsIn = Boolean.TRUE.equals(saved.onlyCallsIn);
        shown = saved.shown == null ? null : ObjectId.parse(saved.shown);
        address = saved.address == null ? null : Address.parse(saved.address);
    }

    /** What it last said that it holds of this owner's. */
    public synchronized Holding holding() {
        return holding;
    }

    /** This owner's shares that its last card in this run showed. */
    public synchronized List<Share> shares() {
        return shares;
    }

    public synchronized boolean holdsShareOf(Era era) {
        return eras.contains(era.number());
    }

    /** When it last showed its shares, which takes a direct meeting. After a restart it may be half a day too early. */
    public synchronized Instant lastMet() {
        return Instant.ofEpochSecond(met);
    }

    /** Whether it was last found to be running and yet not to answer calls, as behind a router with no open port. */
    public synchronized boolean onlyCallsIn() {
        return onlyCallsIn;
    }

    /**
     * Forgets a meeting or an audit that was dated while the clock was ahead, which would count as recent again when that date comes.
     * One that is over a year away stays for now, since a machine without a clock of its own starts decades behind.
     */
    synchronized void forgetTimesAhead(Instant now) {
        LongPredicate isAhead =
                seconds -> seconds > now.plus(LEAST_LEAD_FORGOTTEN).getEpochSecond()
                        && seconds < now.plus(MOST_LEAD_FORGOTTEN).getEpochSecond();
        if (isAhead.test(met)) {
            met = 0;
            savedMet = 0;
        }
        if (isAhead.test(audits.passed)) {
            audits = new Audits(0, audits.bytes, audits.failures, audits.drilled);
        }
    }

    public synchronized Audits audits() {
        return audits;
    }

    /** Whether this is the last revision on which it has answered a challenge right. */
    synchronized boolean hasShown(ObjectId root) {
        return root.equals(shown);
    }

    public synchronized Reach reach() {
        return reach;
    }

    /** Whether it can dial this node, as far as its last card in this run said. */
    public synchronized Optional<Boolean> canCall() {
        return Optional.ofNullable(canCall);
    }

    /** Where it last called from in this run. */
    public synchronized Optional<Address> calledFrom() {
        return Optional.ofNullable(calledFrom);
    }

    synchronized void called(Address origin) {
        calledFrom = origin;
    }

    /** What it holds by now if all that has been moved since its last word went there. */
    public synchronized long likelyBytes() {
        return holding.bytes() + moved() - movedAtLastWord;
    }

    /** Whether it answered the last call, or has called lately itself. */
    public synchronized boolean isInTouch(Instant now) {
        return reach == Reach.ANSWERS || isWithin(CALLS_WITHIN, lastContact, now);
    }

    /** Whether its letters have come through a mutual friend lately. */
    synchronized boolean isWriting(Instant now) {
        return isWithin(WRITES_WITHIN, lastLetter, now);
    }

    private static boolean isWithin(Duration span, @Nullable Instant last, Instant now) {
        return last != null && !Durations.hasPassed(span, last, now);
    }

    /** Whether it turned the last greeting down, so that nothing it said before can be counted on. */
    public synchronized boolean isRefusing() {
        return refusing;
    }

    /** Why the last visit or drill fell short. */
    public synchronized Optional<String> problem() {
        return Optional.ofNullable(problem != null ? problem : drillProblem);
    }

    public synchronized boolean hasFailedDrill() {
        return drillProblem != null;
    }

    /** Whether it is in touch, directly or by letter. */
    public boolean isHeard(Instant now) {
        return isInTouch(now) || isWriting(now);
    }

    /** The bytes sent and received in this run. */
    public long moved() {
        return moved.get();
    }

    /** The objects sent in this run for a revision that it once had whole. */
    long repaired() {
        return repaired.get();
    }

    /** Whether it is behind, and has got nowhere for a long time. */
    public synchronized boolean isStalled(Instant now) {
        return lastProgress != null && !isWithin(STALLED_AFTER, lastProgress, now);
    }

    /** To be called every few seconds. */
    synchronized void watch(boolean isUpToDate, long ownBytes, Instant now) {
        if (hasAdvanced(ownBytes) || isUpToDate || lastProgress == null || !(isInTouch(now) || isWriting(now))) {
            lastProgress = now;
        }
    }

    /** By high-water marks, the size capped by what there is to hold, so that no host can fake progress for ever. */
    private boolean hasAdvanced(long ownBytes) {
        long mebibytes = Math.min(holding.bytes(), 2 * ownBytes) >> 20;
        long revision = holding.whole().map(Head::revision).orElse(0L);
        boolean advanced = mebibytes > mostMebibytes
                || revision > highestRevision
                || moved() > mostMoved
                || audits.passed > lastPassed;
        mostMebibytes = Math.max(mostMebibytes, mebibytes);
        highestRevision = Math.max(highestRevision, revision);
        mostMoved = moved();
        lastPassed = audits.passed;
        advances += advanced ? 1 : 0;
        return advanced;
    }

    /** How often it has got further. */
    synchronized long advances() {
        return advances;
    }

    /** The objects that audits have found wrong in this run. Another host may mend them before this node does. */
    synchronized long foundWrong() {
        return foundWrong;
    }

    synchronized long timesHeard() {
        return timesHeard;
    }

    synchronized Optional<Address> address() {
        return Optional.ofNullable(address);
    }

    void countMoved(long bytes, boolean isRepair) {
        moved.addAndGet(bytes);
        repaired.addAndGet(isRepair ? 1 : 0);
    }

    /**
     * Whether a call has been so long on its way that something newer was heard meanwhile. Answers always count, so that
     * a node whose clock was set back is still heard; and the calls of one that gives none come one after another.
     */
    synchronized boolean hasOvertaken(Greeting call) {
        return reach == Reach.ANSWERS
                && call.sender().number() == generation
                && call.card().stamp() < stamp;
    }

    synchronized void heard(Greeting greeting, OwnerId self, Instant now) {
        lastContact = now;
        met = now.getEpochSecond();
        savedMet = Durations.hasPassed(MEETING_SAVED_EVERY, Instant.ofEpochSecond(savedMet), now) ? met : savedMet;
        shares = greeting.card().shares().stream()
                .filter(share -> share.generation().owner().equals(self)
                        && share.holder().equals(greeting.sender().owner()))
                .toList();
        eras = shares.stream().map(share -> share.era().number()).toList();
        canCall = greeting.card().callsYou();
        take(
                greeting.card().holding(self),
                greeting.sender().number(),
                greeting.card().stamp());
    }

    /** Returns false for a letter that a card has overtaken. */
    synchronized boolean read(Letter letter, Report report, Instant now) {
        if (!letter.postmark().isAfter(generation, stamp)) {
            return false;
        }
        lastLetter = now;
        take(report.holding(), letter.sender().number(), letter.postmark().stamp());
        return true;
    }

    private void take(Holding said, long senderGeneration, long senderStamp) {
        if (said.whole().isEmpty()) {
            // Whatever it holds next has yet to be shown.
            distrust();
        }
        if (!said.bare().equals(holding)) {
            changed();
            savedGeneration = senderGeneration;
            savedStamp = senderStamp;
        }
        holding = said.bare();
        movedAtLastWord = moved();
        generation = senderGeneration;
        stamp = senderStamp;
        refusing = false;
        timesHeard++;
    }

    synchronized void answeredAt(@Nullable Address where) {
        reach = Reach.ANSWERS;
        onlyCallsIn = false;
        address = where;
    }

    /** One that used to answer and has stopped is gone, however lately it was heard. */
    synchronized void silent(Instant now) {
        lastContact = reach == Reach.SILENT ? lastContact : null;
        reach = Reach.SILENT;
        onlyCallsIn |= isHeard(now);
    }

    /** It counts as a copy again once it has passed a full audit. */
    public synchronized void distrust() {
        audits = new Audits(audits.passed, 0, audits.failures, audits.drilled);
    }

    synchronized void refused() {
        refusing = true;
    }

    synchronized void setProblem(@Nullable String sentence) {
        problem = sentence;
    }

    /** {@code passedOn} is the revision that was asked about, if every answer was right. */
    synchronized void audited(
            @Nullable ObjectId passedOn, long failures, boolean wasFullSample, long ownBytes, Instant now) {
        foundWrong += audits.failures == 0 ? failures : 0;
        boolean isNews = passedOn != null && !hasShown(passedOn);
        shown = isNews ? passedOn : shown;
        if (failures > 0) {
            audits = new Audits(audits.passed, audits.bytes, failures, audits.drilled);
        } else if (wasFullSample) {
            audits = new Audits(now.getEpochSecond(), ownBytes, 0, audits.drilled);
        }
        if (failures > 0 || wasFullSample || isNews) {
            changed();
        }
    }

    synchronized void drilled(@Nullable String failure, Instant now) {
        drillProblem = failure;
        audits = new Audits(
                audits.passed, audits.bytes, audits.failures, failure == null ? now.getEpochSecond() : audits.drilled);
    }

    private void changed() {
        changes++;
        notifyAll();
    }

    /** Waits for it to report holding something else, or for an audit to end. False if neither happens in time. */
    synchronized boolean awaitChange() {
        long before = changes;
        return Waiting.until(this, CALLS_WITHIN, () -> changes != before);
    }
}

package angel.node.simulation;

import angel.base.Durations;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import org.jspecify.annotations.Nullable;

/** A friend or a target that keeps a household's files, and what has really become of it. */
final class HouseholdHost {
    static final Duration TRUSTED_FOR = Duration.ofDays(7);

    final String name;
    /** Null for a target. */
    final @Nullable Member friend;
    /** Null for a friend. */
    final @Nullable RemovableDrive drive;

    /** The last time that it was there while the owner's node ran. */
    Instant lastHeard = Instant.EPOCH;
    /** How far the owner's clock was ahead then. */
    Duration clockErrorWhenHeard = Duration.ZERO;
    /** When it, or some of what it holds, was last destroyed. */
    Instant lastHarmed = Instant.EPOCH;
    /** When a friend's machine is switched on again. */
    Instant asleepUntil = Instant.EPOCH;
    /** Whether it will never hold the owner's files again. */
    boolean isGone;
    /** What the owner expected when it last had everything. */
    @Nullable
    FileModel lastComplete;

    /** A USB disk. Several targets can lie on one. */
    static final class RemovableDrive {
        final Path mountPoint;
        /** Null if no disk was ever mounted there, so that targets lie on the machine's own. */
        final @Nullable MemoryDisk files;

        Instant inDrawerUntil = Instant.EPOCH;

        RemovableDrive(Path mountPoint, @Nullable MemoryDisk files) {
            this.mountPoint = mountPoint;
            this.files = files;
        }

        RemovableDrive copy() {
            RemovableDrive copy = new RemovableDrive(mountPoint, files == null ? null : files.image());
            copy.inDrawerUntil = inDrawerUntil;
            return copy;
        }
    }

    HouseholdHost(String name, @Nullable Member friend, @Nullable RemovableDrive drive) {
        this.name = name;
        this.friend = friend;
        this.drive = drive;
    }

    HouseholdHost copyWith(@Nullable Member copiedFriend, @Nullable RemovableDrive copiedDrive) {
        HouseholdHost copy = new HouseholdHost(name, copiedFriend, copiedDrive);
        copy.lastHeard = lastHeard;
        copy.clockErrorWhenHeard = clockErrorWhenHeard;
        copy.lastHarmed = lastHarmed;
        copy.asleepUntil = asleepUntil;
        copy.isGone = isGone;
        copy.lastComplete = lastComplete;
        return copy;
    }

    boolean isFriend() {
        return friend != null;
    }

    /** Whether a new machine can get at it without help. */
    boolean canBeDialled() {
        return friend == null || !friend.isBehindNat;
    }

    boolean isOnTheOwnersDisk() {
        return drive != null && drive.files == null;
    }

    /** What one accident destroys. */
    Object medium() {
        return friend != null ? friend : drive;
    }

    /** Not for a target on the owner's own. */
    MemoryDisk disk() {
        return friend != null ? friend.machine.disk : drive.files;
    }

    /** A friend's home, or a target's folder. */
    Path folder() {
        return friend != null ? Machine.HOME : drive.mountPoint.resolve(name);
    }

    /** The same at two times if nothing there was changed between them. */
    int fingerprint() {
        return disk().fingerprint(folder());
    }

    /** What {@code recover --from} is given. */
    String place() {
        return friend != null ? friend.address.toString() : folder().toString();
    }

    boolean isThere(Instant now) {
        return !isGone && !now.isBefore(friend != null ? asleepUntil : drive.inDrawerUntil);
    }

    /** Has it switched off, or in the drawer, until a time. */
    void keepAwayUntil(Instant time) {
        if (friend != null) {
            asleepUntil = time;
        } else if (!isOnTheOwnersDisk()) {
            drive.inDrawerUntil = time;
        }
    }

    boolean isUnheard(Instant now) {
        return !lastHeard.plus(TRUSTED_FOR).isAfter(now);
    }

    /** The same by the owner's clock too, which is all that their node can go by. */
    boolean isKnownToBeUnheard(Instant now, Duration clockError) {
        return isUnheard(now)
                && Durations.hasPassed(TRUSTED_FOR, lastHeard.plus(clockErrorWhenHeard), now.plus(clockError));
    }

    /** Whether the owner's node may not have noticed yet. */
    boolean wasHarmedLately(Instant now) {
        return lastHarmed.plus(TRUSTED_FOR).isAfter(now);
    }

    @Override
    public String toString() {
        return name;
    }
}

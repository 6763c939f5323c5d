package angel.maintainer;

import angel.base.Failure;
import angel.graph.clone.Placement;
import angel.keys.ObjectId;
import angel.keys.OwnerId;
import angel.peer.Friend;
import angel.peer.Letter;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.Set;
import java.util.function.BinaryOperator;
import java.util.function.Predicate;
import java.util.function.Supplier;
import java.util.stream.Collectors;

/** How this owner's content lies over its hosts, and what follows from that for losing one. */
public record Layout(Circle circle) {
    public Placement placement() {
        return circle.parts().own().placement();
    }

    /** How many own blocks are at hosts alone. */
    public long dropped() {
        return circle.parts().own().drops().count();
    }

    /** How many of the hosts that qualify can be lost with this machine. Below 0 if they do not have everything even now. */
    public int spare(Predicate<Friend> qualifies) {
        return placement().spare(holders(qualifies));
    }

    /** The same for the blocks that a cache limit may drop. */
    public int spareOfDroppable(Predicate<Friend> qualifies) {
        return placement().ofRedundantRules().spare(holders(qualifies));
    }

    private Set<OwnerId> holders(Predicate<Friend> qualifies) {
        return onSeparateDisks(
                        circle.friends().hosts().stream().filter(qualifies).toList())
                .stream()
                .map(Friend::owner)
                .collect(Collectors.toSet());
    }

    /** Leaves out the targets that would be lost with this machine, or with one that comes before them. */
    public List<Friend> onSeparateDisks(List<Friend> hosts) {
        List<Friend> separate = new ArrayList<>();
        for (Friend host : hosts) {
            if (!isOnHomeDisk(host) && separate.stream().noneMatch(other -> shareADisk(host, other))) {
                separate.add(host);
            }
        }
        return separate;
    }

    public boolean isOnHomeDisk(Friend host) {
        return host.isTarget() && circle.parts().targets().isOnHomeDisk(host.owner());
    }

    public boolean shareADisk(Friend one, Friend other) {
        return one.isTarget() && other.isTarget() && circle.parts().targets().shareADisk(one.owner(), other.owner());
    }

    /** Tells hosts that they may free what earlier placements have left with them. Returns whether that is news. */
    public boolean announcePlaced(ObjectId root) {
        List<Friend> hosts = circle.friends().hosts();
        Supplier<List<List<Letter.Postmark>>> waiting = () -> hosts.stream()
                .map(host -> circle.parts().post().waitingFor(host.owner()))
                .toList();
        List<List<Letter.Postmark>> before = waiting.get();
        hosts.forEach(host -> circle.parts().post().write(host.owner(), Letter.Kind.PLACED, root.bytes()));
        return !waiting.get().equals(before);
    }

    /** One that is gone for good must be removable, so only one that answers is refused. */
    public void requireDispensable(Friend host) {
        if (!isDispensable(host)) {
            throw new Failure(
                    "Some of your files are not on this machine, and may be on no other host within reach: first connect or add one, or run 'angel config cache-limit off', and then 'angel sync'.");
        }
    }

    /** Whether all content could still be had without a host. It may call on every host to find out. */
    public boolean isDispensable(Friend host) {
        boolean isNeeded = dropped() > 0
                || (!circle.isWholeAtHome()
                        && (host.isTarget() || circle.parts().own().drops().limit() > 0));
        if (!isNeeded || !host.isHost()) {
            return true;
        }
        circle.meetAll();
        return circle.standing(host).reach() == Standing.Reach.SILENT
                || spare(other -> !other.owner().equals(host.owner())
                                && circle.standing(other).reach() == Standing.Reach.ANSWERS
                                && circle.isCurrent(other)
                                && circle.isVerified(other))
                        >= 0;
    }

    /** Whether spread content is missing on this machine that the hosts within reach could not put together. */
    public boolean lacksWhatHostsCannotSupply() {
        return !circle.isWholeAtHome()
                && circle.parts()
                        .own()
                        .newest()
                        .filter(head -> circle.refill().hasFailedFor(head.root()))
                        .isPresent();
    }

    /** The time of the last change that hosts have all of between them. */
    public Instant coveredUntil() {
        return circle.friends().hosts().stream()
                .map(circle::coveredUntil)
                .filter(time -> spare(host -> !circle.coveredUntil(host).isBefore(time)) >= 0)
                .reduce(Instant.EPOCH, BinaryOperator.maxBy(Comparator.naturalOrder()));
    }
}

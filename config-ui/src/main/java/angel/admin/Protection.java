package angel.admin;

import angel.keys.Era;
import angel.maintainer.Circle;
import angel.peer.Friend;
import java.util.List;
import java.util.function.Predicate;
import java.util.function.ToIntFunction;
import java.util.stream.Stream;

/**
 * What would be left after the loss of this machine, going by what hosts have lately shown.
 *
 * @param copies the hosts that hold their part of everything; none if too few have their key shares
 * @param separateCopies those of them that no one accident takes together, or with this machine
 * @param shareholders the hosts that have their share of the era's key
 * @param spare how many hosts can be lost too; below 0 if they do not have everything
 * @param spareOfDropped the same for what a cache limit has left to hosts alone
 * @param unreachable the hosts that a recovery would need, and could not call
 */
record Protection(
        Era era,
        List<Friend> copies,
        List<Friend> separateCopies,
        List<Friend> shareholders,
        int spare,
        int spareOfDropped,
        List<Friend> unreachable) {

    /** {@code holdsAll} says whether a host has shown that it holds its part of the newest state. */
    static Protection of(Circle circle, Era era, Predicate<Friend> holdsAll, Predicate<Friend> keepsDropped) {
        List<Friend> shareholders = era.needsShares() ? circle.shareholders(era) : List.of();
        List<Friend> copies = era.needsShares() && shareholders.size() < era.threshold()
                ? List.of()
                : circle.friends().hosts().stream().filter(holdsAll).toList();
        // Each further share that a recovery takes is one host fewer that can be lost.
        ToIntFunction<Predicate<Friend>> spareAmong = usable -> Math.min(
                circle.layout().spare(usable.and(copies::contains)),
                era.needsShares()
                        ? (int) shareholders.stream().filter(usable).count() - era.threshold()
                        : Integer.MAX_VALUE);
        int spare = spareAmong.applyAsInt(any -> true);
        int spareOfDropped = circle.layout().dropped() == 0
                ? Integer.MAX_VALUE
                : circle.layout().spareOfDroppable(keepsDropped);
        Predicate<Friend> onlyCallsIn = host -> circle.standing(host).onlyCallsIn();
        List<Friend> unreachable = spare < 0 || spareAmong.applyAsInt(onlyCallsIn.negate()) >= 0
                ? List.of()
                : Stream.concat(copies.stream(), shareholders.stream())
                        .filter(onlyCallsIn)
                        .distinct()
                        .toList();
        return new Protection(
                era,
                copies,
                circle.layout().onSeparateDisks(copies),
                shareholders,
                Math.min(spare, spareOfDropped),
                spareOfDropped,
                unreachable);
    }

    boolean lacksShares() {
        return era.needsShares() && shareholders.size() < era.threshold();
    }

    /** What this machine has dropped is safe only if it is in two places. */
    boolean exposesDropped() {
        return spareOfDropped < 1;
    }

    boolean coversAll() {
        return spare >= 0 && !exposesDropped();
    }
}

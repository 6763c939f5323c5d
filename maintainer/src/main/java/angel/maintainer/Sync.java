package angel.maintainer;

import angel.keys.OwnerId;
import angel.peer.Friend;
import java.time.Instant;
import java.util.HashMap;
import java.util.Map;
import java.util.Set;

/** One sync: visits everyone, and finds out whether each host then holds a revision. */
record Sync(Circle circle, Visits visits, long revision, boolean patient) {
    boolean run() {
        circle.receipts().review();
        Map<OwnerId, Long> heardBefore = new HashMap<>();
        circle.friends()
                .all()
                .forEach(friend ->
                        heardBefore.put(friend.owner(), circle.standing(friend).timesHeard()));
        Set<OwnerId> stalled = visits.visitAll(Auditor.Depth.GLANCE, Visits.STALL, Set.of());
        return circle.friends().all().stream()
                .filter(Friend::isHost)
                .allMatch(host ->
                        !stalled.contains(host.owner()) && confirms(host, heardBefore.getOrDefault(host.owner(), 0L)));
    }

    private boolean confirms(Friend host, long heardBefore) {
        Standing standing = circle.standing(host);
        long advances = standing.advances();
        Instant lastAdvance = circle.parts().now();
        while (true) {
            if (standing.advances() > advances) {
                advances = standing.advances();
                lastAdvance = circle.parts().now();
            }
            boolean indirect = standing.reach() == Standing.Reach.SILENT
                    && standing.isHeard(circle.parts().now());
            boolean holds = !standing.isRefusing()
                    && standing.audits().failures() == 0
                    && (indirect || (standing.reach() == Standing.Reach.ANSWERS && standing.timesHeard() > heardBefore))
                    && circle.covered(host)
                            .filter(head -> head.revision() >= revision)
                            .isPresent();
            boolean worthWaiting = patient
                    && indirect
                    && standing.holding().refusal().isEmpty()
                    && !(holds && circle.isVerified(host));
            if (!worthWaiting || circle.parts().hasPassed(Visits.STALL, lastAdvance) || !standing.awaitChange()) {
                return holds;
            }
        }
    }
}

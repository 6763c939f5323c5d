package angel.drive;

import java.time.Instant;
import java.time.InstantSource;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.NavigableSet;
import java.util.TreeSet;

/** The nonces that the drive has issued for Digest, and the counts that each has been used with. */
final class Nonces {
    private static final class Use {
        private final Instant expires;
        // Requests on parallel connections overtake one another, so the highest count alone would not do.
        private final NavigableSet<Long> highestCounts = new TreeSet<>(List.of(0L));

        Use(Instant expires) {
            this.expires = expires;
        }

        boolean spend(long count) {
            if (count < highestCounts.first() || !highestCounts.add(count)) {
                return false;
            }
            if (highestCounts.size() > Limits.NONCE_COUNTS) {
                highestCounts.pollFirst();
            }
            return true;
        }
    }

    private final InstantSource clock;
    private final RandomIds ids;
    private final Map<String, Use> unused = new LinkedHashMap<>();

    /** Kept apart, since every failed sign-in draws a nonce and would push out those of clients who have the password. */
    private final Map<String, Use> used = new LinkedHashMap<>();

    Nonces(InstantSource clock, RandomIds ids) {
        this.clock = clock;
        this.ids = ids;
    }

    synchronized String issue() {
        String nonce = ids.next().toString();
        keep(unused, nonce, new Use(clock.instant().plus(Limits.NONCE_LIFE)));
        return nonce;
    }

    /** Whether the nonce is ours, in force, and used with this count for the first time. */
    synchronized boolean spend(String nonce, long count) {
        Use use = (used.containsKey(nonce) ? used : unused).remove(nonce);
        if (use == null || !clock.instant().isBefore(use.expires)) {
            return false;
        }
        keep(used, nonce, use);
        return use.spend(count);
    }

    private static void keep(Map<String, Use> leastRecentFirst, String nonce, Use use) {
        if (leastRecentFirst.size() >= Limits.NONCES) {
            leastRecentFirst.remove(leastRecentFirst.keySet().iterator().next());
        }
        leastRecentFirst.put(nonce, use);
    }
}

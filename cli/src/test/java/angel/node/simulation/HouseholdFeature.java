package angel.node.simulation;

import java.util.EnumSet;
import java.util.Set;

/** What a run may draw. Each run has about half, so that rare ones meet each other and none is crowded out. */
enum HouseholdFeature {
    BACKUPS(75),
    RETENTION(60),
    LARGE_FILES(15),
    PAGED_FOLDERS(15),
    ERASURES(45),
    QUOTAS(40),
    TARGETS(60),
    THRESHOLD(35),
    POLICIES(35),
    CACHE_LIMIT(15),
    HOLDS(20),
    SHARES(25),
    NAT(25),
    HOSTS_AWAY(85),
    HOSTS_LOST(55),
    DAMAGE_AT_HOME(20),
    RESTARTS(50),
    FULL_DISKS(30),
    CLOCK_JUMPS(25),
    MERGES(55);

    private final int percentOfRuns;

    HouseholdFeature(int percentOfRuns) {
        this.percentOfRuns = percentOfRuns;
    }

    static Set<HouseholdFeature> draw(World world) {
        Set<HouseholdFeature> drawn = EnumSet.allOf(HouseholdFeature.class);
        drawn.removeIf(feature -> !world.chance(feature.percentOfRuns));
        return drawn;
    }
}

package angel.admin;

import java.time.Duration;

/**
 * How long the files can be expected to last if only disks fail, by equation 6 of Kräutler and Kremer's report on the
 * ANGEL-APPLICATION: Θ = Δt (τ / Δt)^M. All M copies are lost only if all fail between two inspections.
 *
 * @param copies M: this machine's, and those of hosts that hold everything and have passed an audit
 * @param diskYears τ
 * @param intervalDays Δt: the age of the oldest of those audits, and a day at least
 */
public record Lifetime(double years, int copies, double diskYears, double intervalDays, String assumptions) {
    private static final double DISK_YEARS = 3;
    private static final double DAYS_PER_YEAR = 365.25;
    private static final String ASSUMPTIONS =
            "Each disk lasts 3 years on average, disks fail independently, and a lost copy is replaced"
                    + " by the next inspection. Fire, a lost phrase and faults in software are not counted.";

    static Lifetime of(int copies, Duration oldestAudit) {
        double days = Math.max(1, oldestAudit.toSeconds() / 86_400.0);
        double interval = days / DAYS_PER_YEAR;
        double years = copies == 0 ? 0 : Math.min(Double.MAX_VALUE, interval * Math.pow(DISK_YEARS / interval, copies));
        return new Lifetime(years, copies, DISK_YEARS, days, ASSUMPTIONS);
    }
}

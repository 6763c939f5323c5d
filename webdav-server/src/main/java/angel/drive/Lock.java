package angel.drive;

import java.time.Duration;
import java.time.Instant;

/**
 * A write lock.
 *
 * @param ownerXml the client's {@code owner} element, or nothing
 */
record Lock(String token, Scope scope, boolean exclusive, String ownerXml, Instant expires) {
    boolean conflictsWith(Lock other) {
        return (exclusive || other.exclusive) && scope.overlaps(other.scope);
    }

    Lock expiringAt(Instant time) {
        return new Lock(token, scope, exclusive, ownerXml, time);
    }

    /** The {@code activelock} element. */
    String toXml(Instant now) {
        // Rounded up, so that a lock just granted shows the time that was asked for.
        long secondsLeft =
                Math.max(1, Duration.between(now, expires).plusMillis(999).toSeconds());
        return "<D:activelock><D:locktype><D:write/></D:locktype>"
                + "<D:lockscope><D:" + (exclusive ? "exclusive" : "shared") + "/></D:lockscope>"
                + "<D:depth>" + (scope.deep() ? "infinity" : "0") + "</D:depth>"
                + ownerXml
                + "<D:timeout>Second-" + secondsLeft + "</D:timeout>"
                + "<D:locktoken><D:href>" + token + "</D:href></D:locktoken>"
                + "<D:lockroot><D:href>" + Hrefs.of(scope.root(), false) + "</D:href></D:lockroot></D:activelock>";
    }
}

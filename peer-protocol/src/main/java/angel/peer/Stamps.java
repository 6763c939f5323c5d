package angel.peer;

import angel.base.Disk;
import angel.base.Failure;
import java.nio.file.Path;
import java.time.Duration;
import java.time.InstantSource;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The numbers by which others tell this node's newer word from its older. They follow the clock, and never go back while the node
 * runs. Across a restart they go back by two days at most, which the clock soon makes up.
 */
final class Stamps {
    private static final Logger LOG = LoggerFactory.getLogger(Stamps.class);
    private static final long SAVE_EVERY = Duration.ofDays(1).toMillis();

    record Saved(long stamp) implements SavedJson.Checked {
        @Override
        public void check() {
            SavedJson.requireSeconds(Math.floorDiv(stamp, 1000));
        }
    }

    private final JsonFile<Saved> file;
    private final InstantSource clock;
    private long saved;
    private long last;

    /** Begins above {@code used}, which is all that is left to go by if the file is lost. */
    Stamps(Disk disk, Path home, InstantSource clock, long used) {
        this.file = new JsonFile<>(disk, home.resolve("store/stamp.json"), Saved.class);
        this.clock = clock;
        this.saved = file.readHint().map(Saved::stamp).orElse(0L);
        this.last = Math.max(used, clock.millis() < saved - SAVE_EVERY ? saved + SAVE_EVERY : 0);
    }

    synchronized long next() {
        last = Math.max(last + 1, clock.millis());
        if (last - saved >= SAVE_EVERY) {
            saved = last;
            try {
                file.write(new Saved(last));
            } catch (Failure e) {
                LOG.debug("The stamp was not saved, which matters only if the clock is set back.", e);
            }
        }
        return last;
    }
}

package angel.maintainer;

import angel.graph.clone.Clone;
import angel.keys.ObjectId;
import angel.keys.OwnerId;
import angel.peer.JsonFile;
import angel.peer.SavedJson;
import java.time.Duration;
import java.time.Instant;
import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import java.util.TreeMap;
import org.jspecify.annotations.Nullable;

/**
 * Reads everything stored, a slice at a time, so that rot is found while other copies are good. Its place is saved, so
 * a node that is seldom up for long still gets through.
 */
final class Scrubber {
    private static final Duration EVERY = Duration.ofDays(7);
    private static final int OBJECTS_PER_SLICE = 4096;
    private static final long BYTES_PER_SLICE = 64 << 20;

    record Saved(Map<String, Place> clones) implements SavedJson.Checked {
        @Override
        public void check() {
            clones.values().forEach(place -> SavedJson.requireSeconds(place.began));
        }
    }

    /** When a clone's last pass began, and the id that it has got to: empty at the start, null once it is through. */
    record Place(long began, @Nullable String after) {}

    private final Parts parts;
    private final JsonFile<Saved> file;
    private final Map<String, Place> places = new TreeMap<>();
    private final Map<OwnerId, Long> mishapsSeen = new HashMap<>();

    Scrubber(Parts parts) {
        this.parts = parts;
        this.file = new JsonFile<>(parts.disk(), parts.home().resolve("store/walk.json"), Saved.class);
        file.readHint().ifPresent(saved -> places.putAll(saved.clones));
    }

    /** Does one slice, if a pass is under way or due. Damage found by any means makes one due. */
    synchronized void step(Clone clone) {
        long now = parts.now().getEpochSecond();
        Place before = places.get(clone.owner().hex());
        Place place = before != null ? before : new Place(now, null);
        boolean damaged = mishapsSeen.getOrDefault(clone.owner(), 0L) != clone.mishaps();
        if (place.after == null && (damaged || parts.hasPassed(EVERY, Instant.ofEpochSecond(place.began)))) {
            place = new Place(now, "");
        }
        if (place.after != null) {
            ObjectId from = place.after.matches("[0-9a-f]{64}") ? ObjectId.parse(place.after) : null;
            place = new Place(
                    place.began, Objects.toString(clone.scrub(from, OBJECTS_PER_SLICE, BYTES_PER_SLICE), null));
        }
        mishapsSeen.put(clone.owner(), clone.mishaps());
        if (!place.equals(before)) {
            places.put(clone.owner().hex(), place);
            file.write(new Saved(places));
        }
    }
}

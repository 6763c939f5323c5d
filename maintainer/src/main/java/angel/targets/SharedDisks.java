package angel.targets;

import angel.base.Disk;
import angel.base.Failure;
import angel.keys.OwnerId;
import angel.peer.JsonFile;
import java.nio.file.Path;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Knows which folder targets lie on the home's disk, or on one disk with each other. That shows only while they are plugged
 * in, so it is saved for the days in which one that is away still counts as a copy. Thread-safe.
 */
final class SharedDisks {
    private static final Logger LOG = LoggerFactory.getLogger(SharedDisks.class);

    /** What was last seen of a target at a place. {@code withTargets} are ids. */
    record Sighting(String place, boolean onHomeDisk, List<String> withTargets) {}

    record Saved(Map<String, Sighting> targets) {}

    private final Disk disk;
    private final Path home;
    private final JsonFile<Saved> file;
    private volatile Map<String, Sighting> seen;

    SharedDisks(Disk disk, Path home) {
        this.disk = disk;
        this.home = home;
        this.file = new JsonFile<>(disk, home.resolve("store/shared-disks.json"), Saved.class);
        this.seen = file.readHint().map(Saved::targets).orElse(Map.of());
    }

    boolean hasSeen(OwnerId target, Site site) {
        return sighting(target).filter(last -> last.place.equals(site.place())).isPresent();
    }

    boolean isOnHomeDisk(OwnerId target) {
        return sighting(target).filter(Sighting::onHomeDisk).isPresent();
    }

    boolean shareADisk(OwnerId one, OwnerId other) {
        return lists(one, other) && lists(other, one);
    }

    private boolean lists(OwnerId one, OwnerId other) {
        return sighting(one)
                .filter(last -> last.withTargets.contains(other.hex()))
                .isPresent();
    }

    private Optional<Sighting> sighting(OwnerId target) {
        return Optional.ofNullable(seen.get(target.hex()));
    }

    /** Looks at those of the folder targets that are plugged in. */
    synchronized void survey(Map<OwnerId, Site> folders) {
        try {
            Map<String, Set<String>> present = new TreeMap<>();
            folders.forEach((id, site) -> devicesOf(id, site).ifPresent(devices -> present.put(id.hex(), devices)));
            Set<String> homeDevices = disk.devicesHolding(home);
            Map<String, Sighting> next = new TreeMap<>(seen);
            folders.forEach((id, site) -> {
                Set<String> devices = present.get(id.hex());
                if (devices != null) {
                    Stream<String> away = sighting(id).filter(last -> hasSeen(id, site)).stream()
                            .flatMap(last -> last.withTargets.stream())
                            .filter(other -> !present.containsKey(other));
                    Stream<String> beside = present.entrySet().stream()
                            .filter(other -> !other.getKey().equals(id.hex())
                                    && !Collections.disjoint(other.getValue(), devices))
                            .map(Map.Entry::getKey);
                    next.put(
                            id.hex(),
                            new Sighting(
                                    site.place(),
                                    !Collections.disjoint(homeDevices, devices),
                                    Stream.concat(away, beside).sorted().toList()));
                }
            });
            save(next);
        } catch (Failure e) {
            LOG.warn("Which disks the targets lie on could not be found out or saved.");
        }
    }

    /** Empty while it is away, as when another disk takes turns with it in one place. */
    private Optional<Set<String>> devicesOf(OwnerId id, Site site) {
        try {
            Path folder = Path.of(site.place());
            return Label.read(disk, folder)
                    .filter(label -> label.key().generation().owner().equals(id))
                    .map(label -> disk.devicesHolding(folder));
        } catch (Failure e) {
            return Optional.empty();
        }
    }

    synchronized void forget(OwnerId target) {
        Map<String, Sighting> next = new TreeMap<>(seen);
        next.remove(target.hex());
        save(next);
    }

    private void save(Map<String, Sighting> next) {
        if (!next.equals(seen)) {
            seen = next;
            file.write(new Saved(next));
        }
    }
}

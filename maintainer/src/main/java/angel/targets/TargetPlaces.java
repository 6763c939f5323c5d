package angel.targets;

import angel.base.Disk;
import angel.base.Failure;
import angel.keys.OwnerId;
import angel.peer.JsonFile;
import java.nio.file.Path;
import java.util.Map;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * Keeps each target's place outside the tree, so that a tree which does not open can be mended from a target. A bucket's
 * keys stay in the sealed tree alone.
 */
record TargetPlaces(Disk disk, Path home) {
    private static final Logger LOG = LoggerFactory.getLogger(TargetPlaces.class);

    record Saved(
            String place,
            @Nullable String endpoint,
            @Nullable String region) {}

    void remember(OwnerId target, Site site) {
        Optional<Site.Login> login = Optional.ofNullable(site.login());
        Saved saved = new Saved(
                site.place(),
                login.map(Site.Login::endpoint).orElse(null),
                login.map(Site.Login::region).orElse(null));
        try {
            if (!file(target).readHint().equals(Optional.of(saved))) {
                disk.createFolders(TargetNode.localFolder(home, target));
                file(target).write(saved);
            }
        } catch (Failure e) {
            // A node with a full disk must start all the same.
            LOG.warn("A target's place was not saved, and will be at the next start.");
        }
    }

    /** Empty if the place is not known, or is a bucket whose keys are not in {@code environment}. */
    Optional<Site> recall(OwnerId target, Map<String, String> environment) {
        try {
            return file(target)
                    .readHint()
                    .map(saved -> Site.checked(
                            saved.place,
                            new Site.Login(
                                    saved.endpoint,
                                    saved.region,
                                    environment.getOrDefault("AWS_ACCESS_KEY_ID", ""),
                                    environment.getOrDefault("AWS_SECRET_ACCESS_KEY", ""))));
        } catch (Failure e) {
            return Optional.empty();
        }
    }

    private JsonFile<Saved> file(OwnerId target) {
        return new JsonFile<>(disk, TargetNode.localFolder(home, target).resolve("place.json"), Saved.class);
    }
}

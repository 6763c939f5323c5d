package angel.graph.tree;

import angel.base.Failure;
import angel.keys.ResourceId;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;

/**
 * Mount points: empty folders with an attribute that names the mount. So they move, go into history and come back
 * with a recovery as any folder does.
 */
public final class Mounts {
    private static final String ATTRIBUTE = "mounted";

    private final Tree tree;
    private volatile Function<ResourceId, Optional<Guest>> guests = mount -> Optional.empty();

    Mounts(Tree tree) {
        this.tree = tree;
    }

    static Optional<ResourceId> at(Entry entry) {
        return Optional.ofNullable(entry.summary().metadata().attributes().get(ATTRIBUTE))
                .filter(hex -> entry.isFolder() && !hex.isEmpty())
                .map(ResourceId::parse);
    }

    static TreeException readOnly(TreePath point) {
        return new TreeException(
                TreeException.Reason.READ_ONLY,
                "%s is another owner's folder, which can only be read here, and only as it is now: copy files out of it, or run 'angel unmount'."
                        .formatted(point));
    }

    /** Says what views show at each mount point. Where that is nothing, they show the empty folder. */
    public void show(Function<ResourceId, Optional<Guest>> folders) {
        guests = folders;
    }

    /** What a view shows for an item of the present. */
    Item resolve(Item item) {
        return at(item.entry())
                .flatMap(guests)
                .map(guest -> item.showing(guest))
                .orElse(item);
    }

    /** Makes a mount point of a folder that is empty or not yet there. */
    public void add(TreePath path, ResourceId mount) {
        if (path.isRoot()) {
            throw new Failure("Nothing can be mounted on the whole drive: name a new folder in it.");
        }
        try (Snapshot now = tree.snapshot()) {
            if (now.find(path).isEmpty()) {
                tree.createFolder(path, Precondition.NONE);
            }
        }
        tree.amend(path, marking(mount.hex()), now -> {
            Item there = now.find(path).orElseThrow(() -> TreeException.notFound(path));
            if (!there.isFolder() || now.list(there).iterator().hasNext()) {
                throw new Failure("%s exists already, and is no empty folder: choose another path.".formatted(path));
            }
        });
    }

    /** Deletes a mount point. History keeps an ordinary empty folder. */
    public void remove(TreePath path) {
        tree.amend(path, marking(""), Precondition.NONE);
        tree.delete(path, Precondition.NONE);
    }

    private static Amendment marking(String value) {
        return new Amendment(null, Map.of(ATTRIBUTE, value), Map.of(), Set.of());
    }

    private Optional<ResourceId> at(TreePath path) {
        try (Snapshot now = tree.snapshot()) {
            return now.find(path).flatMap(item -> at(item.entry()));
        }
    }

    /** Refuses a path that lies in a mounted folder. */
    public void requireOutside(TreePath path) {
        try (Snapshot now = tree.snapshot()) {
            now.past().root().requireNoMountAbove(now.past().vault(), path);
        }
    }

    /** Refuses a mount point too. */
    public void requireOwn(TreePath path) {
        requireOutside(path);
        if (at(path).isPresent()) {
            throw readOnly(path);
        }
    }
}

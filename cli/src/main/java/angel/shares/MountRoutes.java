package angel.shares;

import angel.admin.FileRoutes;
import angel.admin.Json;
import angel.admin.LocalApi;
import angel.admin.Route;
import angel.base.Failure;
import angel.base.Texts;
import angel.graph.backup.LocalNames;
import angel.graph.share.Edition;
import angel.graph.share.Library;
import angel.graph.share.ShareId;
import angel.graph.tree.FolderFinder;
import angel.graph.tree.Guest;
import angel.graph.tree.Snapshot;
import angel.graph.tree.Tree;
import angel.graph.tree.TreePath;
import angel.keys.ResourceId;
import angel.peer.Card;
import angel.peer.Contact;
import angel.peer.Friend;
import angel.peer.ShareLink;
import angel.sharing.ShareStanding;
import angel.sharing.Sharing;
import com.fasterxml.jackson.annotation.JsonProperty;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Mounting and mirroring other owners' folders, and ending that. */
public final class MountRoutes {
    public static final Route<Mount, Folder> MOUNT = Route.post("mount", Mount.class, Folder.class);
    public static final Route<Unmount, Folder> UNMOUNT = Route.post("unmount", Unmount.class, Folder.class);
    public static final Route<Mirror, Folder> MIRROR = Route.post("mirror", Mirror.class, Folder.class);
    public static final Route<Unmirror, Folder> UNMIRROR = Route.post("unmirror", Unmirror.class, Folder.class);

    /** How long a command waits for the content, if a running node will go on fetching it. */
    private static final Duration FIRST_FETCH = Duration.ofSeconds(20);

    /** A link, and where on the drive to show its folder. */
    public record Mount(String link, String path) {}

    /** A mount point. */
    public record Unmount(String path) {}

    /** With {@code pin}, all of the folder stays here whoever else keeps it. Null leaves that as it is. */
    public record Mirror(String link, @Nullable Boolean pin) {}

    /** With {@code force}, the files that other mirrors count on go at once too. */
    public record Unmirror(String link, boolean force) {}

    /**
     * Another owner's folder.
     *
     * @param path of its mount point; null for a mirror
     * @param name what its owner calls a public folder; empty if that is not known
     * @param owner a friend's name, or else the beginning of the owner's id
     * @param link to pass on; null unless it is public
     * @param state waiting, fetching, current or withdrawn
     * @param deleted whether the mount point is only in history
     * @param copies how many mirrors keep each file, if it is public
     * @param holders how many others are known
     * @param leftFiles how many of its files other mirrors keep in this one's stead
     * @param reclaimed the bytes of those
     */
    public record Folder(
            @Nullable String path,
            String id,
            String name,
            String owner,
            @JsonProperty("public") boolean isPublic,
            @Nullable String link,
            String state,
            boolean deleted,
            boolean pinned,
            long files,
            long bytes,
            @Nullable Integer copies,
            int holders,
            long leftFiles,
            long reclaimed,
            @Nullable String lastHeard,
            @Nullable String trouble) {}

    private record Point(Register.Taken taken, ResourceId mount, FolderFinder.Folder folder) {}

    private final Sharer.Parts parts;
    private final Tree tree;
    private final Register register;
    private final Library library;
    private final Guests guests;
    private final Sharing sharing;

    MountRoutes(Sharer.Parts parts, Register register, Library library, Guests guests, Sharing sharing) {
        this.parts = parts;
        this.tree = parts.tree();
        this.register = register;
        this.library = library;
        this.guests = guests;
        this.sharing = sharing;
    }

    void addTo(LocalApi api) {
        api.on(MOUNT, this::mount);
        api.on(UNMOUNT, request -> unmount(TreePath.parse(request.path)));
        api.on(MIRROR, this::mirror);
        api.on(UNMIRROR, this::unmirror);
    }

    private ShareLink usable(String text) {
        ShareLink link = ShareLink.parse(text);
        ShareLink.Grant grant = link.grant();
        if (link.share().owner().equals(parts.keys().owner())) {
            throw new Failure("That is the link of one of your own folders: give it to the one who is to read it.");
        } else if (grant != null && !grant.reader().equals(parts.keys().owner())) {
            throw new Failure("That folder is shared with someone else: ask its owner to share it with you.");
        }
        return link;
    }

    private Folder mount(Mount request) {
        ShareLink link = usable(request.link);
        TreePath path = TreePath.parse(request.path);
        Optional<Point> there = pointAt(path).filter(point -> point.folder.isPresent());
        if (there.filter(point -> !point.taken.link().share().equals(link.share()) && isWithdrawn(point.taken))
                .isPresent()) {
            unmount(path);
            there = Optional.empty();
        }
        if (there.filter(point -> !point.taken.link().share().equals(link.share()))
                .isPresent()) {
            throw new Failure("Another folder is mounted at %s: choose another path, or run 'angel unmount' first."
                    .formatted(path));
        }
        ResourceId mount = there.map(Point::mount).orElseGet(() -> ResourceId.random(parts.random()));
        FileRoutes.createParents(tree, path);
        // The point first: a mount that has none is given up.
        tree.mounts().add(path, mount);
        try {
            register.changeTaken(
                    link,
                    taken -> taken.with(Stream.concat(taken.mounts().stream(), Stream.of(mount))
                            .distinct()
                            .toList()));
        } catch (Failure e) {
            tree.mounts().remove(path);
            throw e;
        }
        tree.endEpoch();
        fetch(link, () -> unmount(path));
        return describe(taken(link), pointAt(path).map(Point::folder).orElse(null));
    }

    private void fetch(ShareLink link, Runnable undo) {
        CompletableFuture<Void> round = sharing.refresh(link.share());
        (parts.isServing().getAsBoolean()
                        ? round.completeOnTimeout(null, FIRST_FETCH.toMillis(), TimeUnit.MILLISECONDS)
                        : round)
                .join();
        if (sharing.standing(link.share()).stage() == ShareStanding.Stage.WITHDRAWN) {
            undo.run();
            throw new Failure("Its owner no longer shares that folder: ask them for a new link.");
        }
    }

    private Register.Taken taken(ShareLink link) {
        return register.entries()
                .taken(link.share())
                .orElseThrow(() -> new Failure(
                        "That folder is neither mounted nor mirrored here: 'angel mirror' lists those that are."));
    }

    private Folder unmount(TreePath path) {
        Point point = pointAt(path)
                .orElseThrow(
                        () -> new Failure("Nothing is mounted at %s: 'angel mount' lists what is.".formatted(path)));
        Folder before = describe(point.taken, point.folder);
        if (point.folder.isPresent()) {
            tree.mounts().remove(path);
        }
        drop(point.taken, point.mount);
        tree.endEpoch();
        sharing.tidy(true);
        return before;
    }

    private void drop(Register.Taken taken, ResourceId mount) {
        register.changeTaken(
                taken.link(),
                now -> now.with(now.mounts().stream()
                        .filter(other -> !other.equals(mount))
                        .toList()));
    }

    private Folder mirror(Mirror request) {
        ShareLink link = usable(request.link);
        if (link.grant() != null) {
            throw new Failure(
                    "Only public folders can be mirrored, and that one is shared with you alone: use 'angel mount'.");
        }
        register.changeTaken(
                link,
                taken -> new Register.Taken(
                        link, taken.mounts(), true, Objects.requireNonNullElse(request.pin, taken.isPinned())));
        tree.endEpoch();
        fetch(link, () -> unmirror(new Unmirror(request.link, true)));
        return describe(taken(link), null);
    }

    private Folder unmirror(Unmirror request) {
        ShareLink link = ShareLink.parse(request.link);
        Optional<Register.Taken> mirrored =
                register.entries().taken(link.share()).filter(Register.Taken::isMirrored);
        if (mirrored.isEmpty() && !request.force) {
            throw new Failure("That folder is not mirrored here: 'angel mirror' lists those that are.");
        }
        Folder before = describe(mirrored.orElse(new Register.Taken(link, List.of(), false, false)), null);
        if (request.force || before.state.equals("withdrawn")) {
            sharing.breakPromises(link.share());
        }
        mirrored.ifPresent(known -> register.changeTaken(
                known.link(), taken -> new Register.Taken(taken.link(), taken.mounts(), false, false)));
        tree.endEpoch();
        sharing.tidy(true);
        return before;
    }

    private Optional<Point> pointAt(TreePath path) {
        tree.endEpoch();
        return points().stream()
                .filter(point -> point.folder.path().equals(path))
                .max(Comparator.comparing(point -> point.folder.isPresent()));
    }

    private List<Point> points() {
        List<Point> points = new ArrayList<>();
        forEachMount((taken, mount, folder) ->
                Optional.ofNullable(folder).ifPresent(found -> points.add(new Point(taken, mount, found))));
        return points;
    }

    void dropOrphans() {
        forEachMount((taken, mount, folder) -> {
            if (folder == null) {
                drop(taken, mount);
            }
        });
    }

    private interface MountVisitor {
        void visit(Register.Taken taken, ResourceId mount, FolderFinder.@Nullable Folder point);
    }

    /** Those of the last revision. */
    private void forEachMount(MountVisitor visitor) {
        if (register.entries().taken().isEmpty()) {
            return;
        }
        try (Snapshot revision = tree.lastRevision()) {
            List<Register.Taken> all = register.in(revision).taken();
            Map<ResourceId, FolderFinder.Folder> points = tree.folders()
                    .find(
                            revision,
                            all.stream()
                                    .flatMap(taken -> taken.mounts().stream())
                                    .collect(Collectors.toSet()));
            all.forEach(taken -> taken.mounts().forEach(mount -> visitor.visit(taken, mount, points.get(mount))));
        }
    }

    List<Folder> mounts() {
        return points().stream()
                .sorted(Comparator.comparing(point -> point.folder.path().toString()))
                .map(point -> describe(point.taken, point.folder))
                .toList();
    }

    List<Folder> mirrors() {
        return register.entries().taken().stream()
                .filter(Register.Taken::isMirrored)
                .map(taken -> describe(taken, null))
                .toList();
    }

    private Folder describe(Register.Taken taken, FolderFinder.@Nullable Folder point) {
        ShareId share = taken.link().share();
        boolean isPublic = taken.link().grant() == null;
        ShareStanding standing = sharing.standing(share);
        Guest folder = guests.folderOf(taken);
        Stream<Contact> self = Stream.of(new Contact(
                        parts.keys().owner(), 0, parts.profile().get().addresses()))
                .filter(own -> taken.isMirrored());
        List<Contact> holders = Stream.of(self, standing.holders().stream(), taken.link().holders().stream())
                .flatMap(Function.identity())
                .collect(Collectors.toMap(
                        Contact::owner, contact -> contact, (first, second) -> first, LinkedHashMap::new))
                .values()
                .stream()
                .toList();
        return new Folder(
                point == null ? null : point.path().toString(),
                share.serial().hex(),
                Texts.printable(folder.name(), Card.MAX_NAME_LENGTH),
                ownerOf(share),
                isPublic,
                isPublic ? new ShareLink(share, null, holders).text() : null,
                standing.stage().name().toLowerCase(Locale.ROOT),
                point != null && !point.isPresent(),
                taken.isPinned(),
                folder.files(),
                folder.size(),
                library.find(share)
                        .flatMap(shelf -> shelf.state().newest())
                        .filter(Edition::isPublic)
                        .map(edition -> edition.terms().copies())
                        .orElse(null),
                standing.holders().size(),
                standing.leftFiles(),
                standing.leftBytes(),
                standing.lastHeard() == null ? null : Json.time(standing.lastHeard()),
                sharing.trouble(share).orElse(null));
    }

    private boolean isWithdrawn(Register.Taken taken) {
        return library.find(taken.link().share())
                .flatMap(shelf -> shelf.state().newest())
                .filter(Edition::isWithdrawn)
                .isPresent();
    }

    private String ownerOf(ShareId share) {
        return parts.roster()
                .friends()
                .find(share.owner())
                .map(Friend::name)
                .orElse(share.owner().hex().substring(0, 12));
    }

    Stream<String> warningsForErasing(TreePath path) {
        return points().stream()
                .filter(point -> point.folder.path().startsWith(path))
                .map(point -> "This also unmounts %s, and forgets its link. Its owner's files stay theirs."
                        .formatted(LocalNames.shown(point.folder.path().toString())));
    }

    Stream<String> warnings() {
        Stream<String> mounted = points().stream()
                .flatMap(point -> warning(
                        point.taken,
                        "The folder mounted at "
                                + LocalNames.shown(point.folder.path().toString()),
                        "angel unmount"));
        Stream<String> mirrored = register.entries().taken().stream()
                .filter(taken -> taken.isMirrored() && taken.mounts().isEmpty())
                .flatMap(taken -> warning(
                        taken, "A mirrored folder of " + ownerOf(taken.link().share()), "angel mirror LINK --stop"));
        return Stream.concat(mounted, mirrored);
    }

    private Stream<String> warning(Register.Taken taken, String what, String remedy) {
        ShareId share = taken.link().share();
        return isWithdrawn(taken)
                ? Stream.of("%s is no longer shared by its owner: run '%s'.".formatted(what, remedy))
                : sharing.trouble(share).stream().map(reason -> "%s is not kept current. %s".formatted(what, reason));
    }
}

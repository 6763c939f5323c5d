package angel.node;

import angel.admin.Assessor;
import angel.admin.FriendStatus;
import angel.admin.LocalApi;
import angel.admin.Route;
import angel.base.Failure;
import angel.base.Texts;
import angel.graph.tree.Tree;
import angel.keys.Generation;
import angel.keys.OwnerId;
import angel.maintainer.Circle;
import angel.maintainer.Receipts;
import angel.peer.Friend;
import angel.peer.SavedJson;
import angel.targets.OpenTargets;
import angel.targets.Site;
import com.fasterxml.jackson.annotation.JsonUnwrapped;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Adding and removing disks and buckets. Their places and logins are kept in the sealed tree alone, from which a recovery has them. */
public final class TargetRoutes {
    public static final Route<Route.Nothing, Target[]> LIST = Route.get("targets", Target[].class);
    public static final Route<Add, Target> ADD = Route.post("targets", Add.class, Target.class);
    public static final Route<Remove, Target> REMOVE = Route.post("targets/remove", Remove.class, Target.class);

    /** Adding one again gives it another name, place, login or quota. */
    public record Add(
            String name,
            String place,
            Site.@Nullable Login login,
            @Nullable Long quota) {}

    /** With {@code wipe}, the copy there is destroyed. */
    public record Remove(String name, boolean wipe) {}

    /**
     * A target, and how it stands as a host.
     *
     * @param trouble why it could not be used last time, or after a removal, why it is not wiped
     */
    public record Target(
            String place,
            @Nullable String endpoint,
            @Nullable String trouble,
            @JsonUnwrapped FriendStatus host) {}

    record Saved(Map<String, OpenTargets.Entry> targets) {}

    private final Path home;
    private final Tree tree;
    private final Circle circle;
    private final OpenTargets targets;
    private final Assessor assessor;

    TargetRoutes(Path home, Tree tree, Circle circle, OpenTargets targets, Assessor assessor) {
        this.home = home;
        this.tree = tree;
        this.circle = circle;
        this.targets = targets;
        this.assessor = assessor;
        Notes.read(tree, Notes.TARGETS)
                .map(text -> SavedJson.parse(text, Saved.class, "The list of targets"))
                .ifPresent(saved -> saved.targets.forEach((id, entry) -> targets.attach(OwnerId.parse(id), entry)));
    }

    void addTo(LocalApi api) {
        api.on(LIST, nothing -> all().map(this::describe).toArray(Target[]::new));
        api.on(ADD, this::add);
        api.on(REMOVE, this::remove);
    }

    private Stream<Friend> all() {
        return circle.friends().all().stream().filter(Friend::isTarget);
    }

    private synchronized Target add(Add request) {
        Site site = Site.checked(request.place, request.login);
        String name = request.name.strip();
        if (site.login() == null && (Path.of(site.place()).startsWith(home) || home.startsWith(site.place()))) {
            throw new Failure(
                    "A target must lie apart from Angel's home, best on another disk: choose another folder.");
        } else if (request.quota != null && request.quota <= 0) {
            throw new Failure("A target's quota must be more than 0: give a size, or leave it out.");
        }
        all().filter(other -> targets.entry(other.owner())
                        .filter(entry -> entry.site().nestsWith(site))
                        .isPresent())
                .findFirst()
                .ifPresent(other -> {
                    throw new Failure(
                            "That lies inside or around the target %s, and would be lost with it: choose a place of its own."
                                    .formatted(other.name()));
                });
        Optional<Generation> known = targets.identify(site);
        circle.friends().requireFree(known.map(Generation::owner).orElse(null), name);
        Friend target = attach(
                known.orElseGet(() -> targets.create(site)), name, site, Objects.requireNonNullElse(request.quota, 0L));
        circle.meet(target);
        targets.rest();
        return describe(target);
    }

    /** For the target that a recovery has come from, which may be somewhere else than it was. */
    synchronized void adopt(Site site) {
        targets.identify(site)
                .ifPresent(identity -> attach(
                        identity,
                        circle.friends()
                                .find(identity.owner())
                                .map(Friend::name)
                                .orElse("target-" + identity.owner().hex().substring(0, 6)),
                        site,
                        0));
    }

    private Friend attach(Generation identity, String name, Site site, long asked) {
        OwnerId id = identity.owner();
        Optional<OpenTargets.Entry> before = targets.entry(id);
        long quota;
        try {
            targets.attach(id, new OpenTargets.Entry(site, asked));
            quota = targets.quota(id);
        } catch (Failure e) {
            before.ifPresentOrElse(entry -> targets.attach(id, entry), () -> targets.forget(id));
            throw e;
        }
        targets.attach(id, new OpenTargets.Entry(site, quota));
        save(Stream.concat(all().map(Friend::owner), Stream.of(id)));
        circle.friends().addTarget(identity, name, quota);
        return circle.friends().find(id).orElseThrow();
    }

    private void save(Stream<OwnerId> ids) {
        Map<String, OpenTargets.Entry> entries = new TreeMap<>();
        ids.forEach(id -> targets.entry(id).ifPresent(entry -> entries.put(id.hex(), entry)));
        tree.note(Notes.TARGETS, SavedJson.format(new Saved(entries)));
    }

    private synchronized Target remove(Remove request) {
        Friend target = all().filter(each -> each.name().equalsIgnoreCase(request.name.strip()))
                .findFirst()
                .orElseThrow(() -> new Failure("You have no target called '%s': 'angel target list' shows their names."
                        .formatted(Texts.printable(request.name, 64))));
        Target last = describe(target);
        circle.layout().requireDispensable(target);
        boolean isGone = request.wipe && targets.wipe(target.owner());
        targets.forget(target.owner());
        circle.contracts().remove(target, !isGone);
        save(all().map(Friend::owner));
        return request.wipe && !isGone
                ? new Target(
                        last.place,
                        last.endpoint,
                        "Its bucket may keep old versions, which hold your files still: delete them. Erasures go on naming it.",
                        last.host)
                : new Target(last.place, last.endpoint, null, last.host);
    }

    private Target describe(Friend target) {
        Optional<Site> site = targets.entry(target.owner()).map(OpenTargets.Entry::site);
        return new Target(
                site.map(Site::place).orElse(""),
                site.map(Site::login).map(Site.Login::endpoint).orElse(null),
                trouble(target).orElse(null),
                assessor.describe(target));
    }

    private Optional<String> trouble(Friend target) {
        return targets.entry(target.owner()).isEmpty()
                ? Optional.of("Its place is not known: give it with 'angel target add'.")
                : targets.trouble(target.owner());
    }

    List<String> warnings() {
        return all().flatMap(target -> Stream.concat(
                        trouble(target).map(why -> "%s is away. %s".formatted(target.name(), why)).stream(),
                        targets
                                .erasureTrouble(target.owner())
                                .filter(why -> !circle.receipts().all().stream().allMatch(Receipts.Known::isFinal))
                                .map(why -> "An erasure is not final at %s: %s".formatted(target.name(), why))
                                .stream()))
                .toList();
    }
}

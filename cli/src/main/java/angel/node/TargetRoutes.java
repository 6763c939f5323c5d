package angel.node;

import angel.admin.Assessor;
import angel.admin.FriendStatus;
import angel.admin.LocalApi;
import angel.admin.Route;
import angel.base.Failure;
import angel.base.Texts;
import angel.graph.tree.SetupNote;
import angel.graph.tree.Tree;
import angel.keys.Generation;
import angel.keys.OwnerId;
import angel.maintainer.Circle;
import angel.maintainer.Receipts;
import angel.peer.Friend;
import angel.peer.SavedJson;
import angel.peer.Unreachable;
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
    public static final Route<Change, Target> SET = Route.post("targets/set", Change.class, Target.class);
    public static final Route<Remove, Target> REMOVE = Route.post("targets/remove", Remove.class, Target.class);

    /** Adding one again gives it another name, place, login or quota. */
    public record Add(
            String name,
            String place,
            Site.@Nullable Login login,
            @Nullable Long quota) {}

    /**
     * What to change about one target; the rest stays. Unless it is to {@code replace}, this never begins a new copy.
     *
     * @param name the target's name or its {@code owner} id
     * @param replace whether its copy is gone, so that a new one is to be begun in its empty place
     */
    public record Change(
            String name,
            @Nullable String newName,
            @Nullable String place,
            Site.@Nullable Login login,
            @Nullable Long quota,
            boolean replace) {}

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
                .map(TargetRoutes::parse)
                .ifPresent(saved -> saved.targets.forEach((id, entry) -> targets.attach(OwnerId.parse(id), entry)));
    }

    void addTo(LocalApi api) {
        api.on(LIST, nothing -> all().map(this::describe).toArray(Target[]::new));
        api.on(ADD, this::add);
        api.on(SET, this::set);
        api.on(REMOVE, this::remove);
    }

    private Stream<Friend> all() {
        return circle.friends().all().stream().filter(Friend::isTarget);
    }

    private synchronized Target add(Add request) {
        Site site = Site.checked(request.place, request.login);
        String name = request.name.strip();
        requireSuitable(site, request.quota, null);
        Optional<Generation> known = targets.identify(site);
        if (known.isEmpty()
                && circle.friends().called(name).filter(Friend::isTarget).isPresent()) {
            throw new Failure(
                    "%s is a target already, and its copy is not at %s: mount its disk, or choose another name. If it was wiped or replaced, run 'angel target set NAME --replace'."
                            .formatted(name, site.place()));
        }
        circle.friends().requireFree(known.map(Generation::owner).orElse(null), name);
        return meet(attach(
                known.orElseGet(() -> targets.create(site)),
                name,
                site,
                Objects.requireNonNullElse(request.quota, 0L)));
    }

    private synchronized Target set(Change change) {
        Friend target = named(change.name);
        String name = Objects.requireNonNullElse(change.newName, target.name()).strip();
        Optional<Site> before = targets.entry(target.owner()).map(OpenTargets.Entry::site);
        Site site = Site.checked(
                Optional.ofNullable(change.place)
                        .or(() -> before.map(Site::place))
                        .orElseThrow(() -> new Failure("The place of %s is not known: give it too.".formatted(name))),
                change.login != null ? change.login : before.map(Site::login).orElse(null));
        requireSuitable(site, change.quota, target);
        circle.friends().requireFree(target.owner(), name);
        if (change.replace) {
            return meet(replace(target, name, site, Objects.requireNonNullElse(change.quota, 0L)));
        }
        if (!before.equals(Optional.of(site)) && !isAt(target, site)) {
            throw new Failure(
                    "The copy of %s is not at %s, so nothing was changed: check the place, and that its disk is mounted."
                            .formatted(target.name(), site.place()));
        }
        Friend changed =
                store(target.generation(), name, site, Objects.requireNonNullElse(change.quota, target.quotaThere()));
        return meet(changed);
    }

    private boolean isAt(Friend target, Site site) {
        return targets.identify(site)
                .filter(found -> found.owner().equals(target.owner()))
                .isPresent();
    }

    /** The old copy may lie in a drawer, so erasures go on waiting for it as for any target that was removed. */
    private Friend replace(Friend old, String name, Site site, long quota) {
        if (targets.identify(site).isPresent()) {
            throw new Failure("%s holds a copy of your files, so nothing was changed: a new copy needs an empty place."
                    .formatted(site.place()));
        }
        circle.layout().requireDispensable(old);
        Generation identity = targets.create(site);
        takeOffTheList(old, true);
        return attach(identity, name, site, quota);
    }

    private Target meet(Friend target) {
        try {
            circle.meet(target);
        } catch (Unreachable e) {
            // Its trouble says why it is away.
        }
        targets.rest();
        return describe(circle.friends().find(target.owner()).orElse(target));
    }

    /** {@code changed} is the target whose place this is to be, if it is not a new one. */
    private void requireSuitable(Site site, @Nullable Long quota, @Nullable Friend changed) {
        if (site.login() == null && (Path.of(site.place()).startsWith(home) || home.startsWith(site.place()))) {
            throw new Failure(
                    "A target must lie apart from Angel's home, best on another disk: choose another folder.");
        } else if (quota != null && quota <= 0) {
            throw new Failure("A target's quota must be more than 0: give a size, or leave it out.");
        }
        all().filter(other -> !other.equals(changed))
                .filter(other -> targets.entry(other.owner())
                        .filter(entry -> entry.site().nestsWith(site))
                        .isPresent())
                .findFirst()
                .ifPresent(other -> {
                    throw new Failure(
                            "That lies inside or around the target %s, and would be lost with it: choose a place of its own."
                                    .formatted(other.name()));
                });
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
        return store(identity, name, site, quota);
    }

    /** Writes nothing at the site, which may be away. */
    private Friend store(Generation identity, String name, Site site, long quota) {
        OwnerId id = identity.owner();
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

    /** The list of targets, as a merge sees it. A target that it adds is among the friends already. */
    SetupNote setupNote() {
        return new SetupNote() {
            @Override
            public String key() {
                return Notes.TARGETS;
            }

            @Override
            public Map<String, Object> items(String note) {
                return Map.copyOf(parse(note).targets);
            }

            @Override
            public void take(String item, Theirs theirs) {
                takeOver(OwnerId.parse(item), (OpenTargets.Entry) theirs.value());
            }
        };
    }

    private synchronized void takeOver(OwnerId id, OpenTargets.@Nullable Entry entry) {
        circle.friends().find(id).ifPresent(target -> {
            if (entry != null) {
                store(target.generation(), target.name(), entry.site(), entry.quota());
            } else if (circle.layout().isDispensable(target)) {
                takeOffTheList(target, true);
            }
        });
    }

    static Saved parse(String note) {
        return SavedJson.parse(note, Saved.class, "The list of targets");
    }

    private Friend named(String name) {
        return circle.friends()
                .called(name)
                .filter(Friend::isTarget)
                .orElseThrow(() -> new Failure("You have no target called '%s': 'angel target list' shows their names."
                        .formatted(Texts.printable(name, 64))));
    }

    private synchronized Target remove(Remove request) {
        Friend target = named(request.name);
        Target last = describe(target);
        circle.layout().requireDispensable(target);
        boolean isGone = request.wipe && targets.wipe(target.owner());
        takeOffTheList(target, !isGone);
        return request.wipe && !isGone
                ? new Target(
                        last.place,
                        last.endpoint,
                        "Its bucket may keep old versions, which hold your files still: delete them. Erasures go on naming it.",
                        last.host)
                : new Target(last.place, last.endpoint, null, last.host);
    }

    /** The place goes last, so that a removal which a full disk refuses leaves a target that works. */
    private void takeOffTheList(Friend target, boolean keepsACopy) {
        circle.contracts().remove(target, keepsACopy);
        targets.forget(target.owner());
        save(all().map(Friend::owner));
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

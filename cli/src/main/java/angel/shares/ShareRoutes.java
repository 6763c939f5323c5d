package angel.shares;

import static java.util.Objects.requireNonNull;

import angel.admin.LocalApi;
import angel.admin.Route;
import angel.base.Failure;
import angel.base.Texts;
import angel.graph.backup.LocalNames;
import angel.graph.listing.ShareKeys;
import angel.graph.share.Edition;
import angel.graph.share.Library;
import angel.graph.share.ShareId;
import angel.graph.tree.FolderFinder;
import angel.graph.tree.Item;
import angel.graph.tree.Snapshot;
import angel.graph.tree.Tree;
import angel.graph.tree.TreePath;
import angel.keys.OwnerId;
import angel.keys.ResourceId;
import angel.keys.secret.SealingKey;
import angel.peer.Contact;
import angel.peer.Friend;
import angel.peer.ShareLink;
import angel.sharing.Sharing;
import com.fasterxml.jackson.annotation.JsonProperty;
import java.time.Duration;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Sharing own folders, and ending that. */
public final class ShareRoutes {
    public static final Route<Request, Share> SHARE = Route.post("share", Request.class, Share.class);
    public static final Route<Request, Share[]> UNSHARE = Route.post("unshare", Request.class, Share[].class);
    public static final int DEFAULT_COPIES = 3;

    /** How long a command waits for the news to reach holders. */
    private static final Duration TELLING = Duration.ofSeconds(10);

    /**
     * A folder on the drive, and whom it is about. To unshare, naming nobody means everyone.
     *
     * @param with a friend's name
     * @param copies how many mirrors keep each file of a public folder
     * @param id of one share, so that no other with the same path is touched
     */
    public record Request(
            String path,
            @Nullable String with,
            @JsonProperty("public") boolean isPublic,
            @Nullable Integer copies,
            @Nullable String id) {
        public Request(String path, @Nullable String with, boolean isPublic, @Nullable Integer copies) {
            this(path, with, isPublic, copies, null);
        }
    }

    /**
     * An own folder that is shared.
     *
     * @param with null if it is public
     * @param deleted whether the folder is only in history, and so shows as empty
     * @param delivered whether the friend has said since this node's start that it has the newest edition; null if it is public
     * @param mirrors how many are known
     */
    public record Share(
            String id,
            String path,
            @Nullable String with,
            @JsonProperty("public") boolean isPublic,
            @Nullable Integer copies,
            String link,
            long files,
            long bytes,
            boolean deleted,
            @Nullable Boolean delivered,
            int mirrors,
            @Nullable String trouble) {}

    private final Sharer.Parts parts;
    private final Tree tree;
    private final Register register;
    private final Library library;
    private final Publisher publisher;
    private final Sharing sharing;

    ShareRoutes(Sharer.Parts parts, Register register, Library library, Publisher publisher, Sharing sharing) {
        this.parts = parts;
        this.tree = parts.tree();
        this.register = register;
        this.library = library;
        this.publisher = publisher;
        this.sharing = sharing;
    }

    void addTo(LocalApi api) {
        api.on(SHARE, this::share);
        api.on(UNSHARE, request -> unshare(request).toArray(Share[]::new));
    }

    private synchronized Share share(Request request) {
        if (request.isPublic == (request.with != null)) {
            throw new Failure("Say whom to share it with: one friend, or everyone.");
        } else if (request.copies != null
                && (!request.isPublic || request.copies < 1 || request.copies > Edition.MAX_COPIES)) {
            throw new Failure(
                    "The number of copies is for public folders, and is from 1 to %d.".formatted(Edition.MAX_COPIES));
        }
        TreePath path = path(request);
        OwnerId reader = reader(request);

        List<ResourceId> trail = tree.folders().trail(path, "can be shared");
        ResourceId folder = trail.get(trail.size() - 1);
        Optional<Register.Given> before = register.entries()
                .open()
                .filter(each -> each.folder().equals(folder) && Objects.equals(each.reader(), reader))
                .findFirst();
        if (request.id != null
                && before.filter(each -> each.serial().hex().equals(request.id)).isEmpty()) {
            throw new Failure(
                    "That share has ended or its folder has moved, so nothing was changed: look at the list of shares again.");
        }
        Register.Given given = new Register.Given(
                before.map(Register.Given::serial).orElseGet(() -> ResourceId.random(parts.random())),
                folder,
                reader,
                reader != null
                        ? 0
                        : Objects.requireNonNullElse(
                                request.copies,
                                before.map(Register.Given::copies).orElse(DEFAULT_COPIES)),
                before.map(Register.Given::keys)
                        .orElseGet(() ->
                                reader == null ? ShareKeys.PUBLIC : new ShareKeys(SealingKey.random(parts.random()))));
        register.changeGiven(all -> Stream.concat(
                        all.stream().filter(each -> !each.serial().equals(given.serial())), Stream.of(given))
                .toList());
        tree.endEpoch();
        publisher.publishNow(given::equals);
        Optional<String> trouble = publisher.trouble(register.idOf(given));
        if (trouble.isPresent() && library.shelf(register.idOf(given)).state().shown() == null) {
            register.changeGiven(
                    all -> all.stream().filter(each -> !each.equals(given)).toList());
            throw new Failure("%s is not shared. %s".formatted(path, trouble.get()));
        }
        tell(List.of(given));
        return describe(Stream.of(given)).get(0);
    }

    private static TreePath path(Request request) {
        TreePath path = TreePath.parse(request.path);
        // Unset variables in a script must not stand for the whole drive.
        if (path.isRoot() && !request.path.equals("/")) {
            throw new Failure("The path is empty: name a folder, or write a single / for the whole drive.");
        }
        return path;
    }

    private @Nullable OwnerId reader(Request request) {
        if (request.with == null) {
            return null;
        }
        Friend friend = parts.roster().friends().named(request.with);
        if (friend.isTarget()) {
            throw new Failure("%s is a disk or a bucket, and reads nothing: name a friend.".formatted(friend.name()));
        }
        return friend.owner();
    }

    private synchronized List<Share> unshare(Request request) {
        TreePath path = path(request);
        OwnerId reader = reader(request);
        tree.endEpoch();
        List<Register.Given> ending = located(register.entries().open()).entrySet().stream()
                .filter(each -> request.id == null
                        ? each.getValue().path().equals(path)
                        : each.getKey().serial().hex().equals(request.id))
                .map(Map.Entry::getKey)
                .filter(each -> (reader == null && !request.isPublic) || Objects.equals(each.reader(), reader))
                .toList();
        if (ending.isEmpty()) {
            throw new Failure("%s is not shared%s: 'angel share' lists what is."
                    .formatted(
                            path,
                            request.isPublic
                                    ? " with everyone"
                                    : reader == null
                                            ? ""
                                            : " with " + Texts.printable(String.valueOf(request.with), 64)));
        }
        List<Share> ended = describe(ending.stream());
        register.withdraw(ending::contains);
        tree.endEpoch();
        publisher.publishNow(Register.Given::isWithdrawn);
        sharing.tidy(false);
        tell(ending);
        return ended;
    }

    private void tell(List<Register.Given> shares) {
        CompletableFuture.allOf(shares.stream()
                        .map(register::idOf)
                        .map(sharing::refresh)
                        .toArray(CompletableFuture<?>[]::new))
                .completeOnTimeout(null, TELLING.toMillis(), TimeUnit.MILLISECONDS)
                .join();
    }

    /** Leaves out those that are newer than the last revision. */
    private Map<Register.Given, FolderFinder.Folder> located(Stream<Register.Given> shares) {
        List<Register.Given> asked = shares.toList();
        Map<Register.Given, FolderFinder.Folder> located = new LinkedHashMap<>();
        if (asked.isEmpty()) {
            return located;
        }
        try (Snapshot revision = tree.lastRevision()) {
            Map<ResourceId, FolderFinder.Folder> folders = tree.folders()
                    .find(
                            revision,
                            register.in(revision)
                                    .open()
                                    .map(Register.Given::folder)
                                    .collect(Collectors.toSet()));
            asked.forEach(given ->
                    Optional.ofNullable(folders.get(given.folder())).ifPresent(folder -> located.put(given, folder)));
        }
        return located;
    }

    List<Share> list() {
        return describe(register.entries().open());
    }

    private List<Share> describe(Stream<Register.Given> shares) {
        try (Snapshot now = tree.snapshot()) {
            return located(shares).entrySet().stream()
                    .map(each -> describe(each.getKey(), each.getValue(), now))
                    .sorted(Comparator.comparing(Share::path))
                    .toList();
        }
    }

    private Share describe(Register.Given given, FolderFinder.Folder folder, Snapshot now) {
        ShareId share = register.idOf(given);
        OwnerId reader = given.reader();
        Optional<Item> item = now.find(folder.path()).filter(found -> folder.isPresent());
        List<Contact> mirrors = sharing.standing(share).holders();
        Contact self = new Contact(share.owner(), 0, parts.profile().get().addresses());
        // A friend knows where to call, so its link stays the same wherever this machine goes.
        ShareLink link = reader == null
                ? new ShareLink(
                        share,
                        null,
                        Stream.concat(Stream.of(self), mirrors.stream()).toList())
                : new ShareLink(
                        share,
                        new ShareLink.Grant(
                                reader, requireNonNull(given.keys()).forReader().hex()),
                        List.of());
        return new Share(
                given.serial().hex(),
                folder.path().toString(),
                reader == null ? null : nameOf(reader),
                reader == null,
                reader == null ? given.copies() : null,
                link.text(),
                item.map(Item::files).orElse(0L),
                item.map(Item::size).orElse(0L),
                !folder.isPresent(),
                reader == null ? null : sharing.isCurrentAt(share, reader),
                mirrors.size(),
                publisher.trouble(share).orElse(null));
    }

    private String nameOf(OwnerId reader) {
        return parts.roster().friends().find(reader).map(Friend::name).orElse("a former friend");
    }

    Stream<String> warnings() {
        return located(register.entries().open()).entrySet().stream().flatMap(each -> {
            String path = LocalNames.shown(each.getValue().path().toString());
            return each.getValue().isPresent()
                    ? publisher.trouble(register.idOf(each.getKey())).stream()
                            .map(reason -> "The changes in %s do not reach those it is shared with. %s"
                                    .formatted(path, reason))
                    : Stream.of(
                            "%s was shared and is deleted, so its readers see it empty: run 'angel unshare', and share any new folder of that name anew."
                                    .formatted(path));
        });
    }

    List<String> warningsOfErasuresHeldUp() {
        return located(register.entries().open().filter(publisher::isBehindAnErasure)).entrySet().stream()
                .map(each ->
                        "The listing of the shared folder %s could not be made anew, so it may still name this, here and at its readers, until that is put right or you run 'angel unshare'. %s"
                                .formatted(
                                        LocalNames.shown(each.getValue().path().toString()),
                                        publisher
                                                .trouble(register.idOf(each.getKey()))
                                                .orElse("")))
                .toList();
    }

    List<String> warningsForErasing(TreePath path) {
        return located(register.entries().open()).entrySet().stream()
                .filter(each -> path.startsWith(each.getValue().path())
                        || each.getValue().path().startsWith(path))
                .map(each -> {
                    OwnerId reader = each.getKey().reader();
                    String folder = LocalNames.shown(each.getValue().path().toString());
                    return reader == null
                            ? "%s is public. Its mirrors and readers drop this when they next hear of the folder, but give no receipt, and anyone may have copied it."
                                    .formatted(folder)
                            : "%s is shared with %s, whose node drops this when it next hears of the folder. What they have copied out of it is beyond reach."
                                    .formatted(folder, nameOf(reader));
                })
                .toList();
    }
}

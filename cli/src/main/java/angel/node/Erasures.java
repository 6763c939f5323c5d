package angel.node;

import angel.admin.ErasureStatus;
import angel.admin.LocalApi;
import angel.admin.ReceiptFile;
import angel.admin.Route;
import angel.base.Failure;
import angel.base.Times;
import angel.graph.backup.Backups;
import angel.graph.backup.Plan;
import angel.graph.clone.Clone;
import angel.graph.clone.Order;
import angel.graph.clone.Terms;
import angel.graph.tree.Eraser;
import angel.graph.tree.Tree;
import angel.graph.tree.TreePath;
import angel.maintainer.Circle;
import angel.maintainer.Receipts;
import angel.peer.Friend;
import angel.shares.Sharer;
import java.time.Duration;
import java.time.Instant;
import java.time.InstantSource;
import java.time.ZoneId;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** What the owner can ask about erasing, and the upkeep of the orders given. The drive has no way here. */
public final class Erasures {
    public static final Route<Request, Outcome> ERASE = Route.post("erase", Request.class, Outcome.class);
    public static final Route<Request, Outcome> PREVIEW = Route.post("erase/preview", Request.class, Outcome.class);
    public static final Route<Route.Nothing, ErasureStatus[]> LIST = Route.get("erasures", ErasureStatus[].class);
    public static final Route<Route.Nothing, ReceiptFile> RECEIPTS = Route.get("erasures/receipts", ReceiptFile.class);

    private static final Duration RENEWED_BEFORE = Duration.ofDays(60);
    private static final Duration STRAY_REPORTED_FOR = Duration.ofDays(30);

    /**
     * A path on the drive.
     *
     * @param version a time, to erase only the version that was current then
     * @param fingerprint from a preview, to be refused if other files would go than it showed
     */
    public record Request(
            String path, @Nullable String version, @Nullable String fingerprint) {}

    /**
     * What goes, or has gone.
     *
     * @param id null in a preview
     * @param elsewhere the last paths of what goes too because it once had the name, and is deleted
     * @param staying the paths of what has moved away, and loses only its former names
     * @param presentFiles how many of the files are on the drive now, and not only in history
     * @param present the paths of the first 1,000 of those
     * @param waitingFor the hosts whose receipts it takes to be final
     */
    public record Outcome(
            @Nullable String id,
            long files,
            long folders,
            long versions,
            long bytes,
            List<String> elsewhere,
            List<String> staying,
            long presentFiles,
            List<String> present,
            List<String> waitingFor,
            List<String> warnings,
            String fingerprint) {}

    private final Tree tree;
    private final Clone own;
    private final Circle circle;
    private final Backups backups;
    private final Sharer sharer;
    private final InstantSource clock;
    private final OrderCopies copies;
    private volatile @Nullable String trouble;

    Erasures(Home home, Tree tree, Clone own, Circle circle, Backups backups, Sharer sharer, InstantSource clock) {
        this.sharer = sharer;
        this.tree = tree;
        this.own = own;
        this.circle = circle;
        this.backups = backups;
        this.clock = clock;
        this.copies = new OrderCopies(home, own.obliterator(), circle.receipts());
    }

    void addTo(LocalApi api) {
        api.on(PREVIEW, this::preview);
        api.on(ERASE, this::erase);
        api.on(LIST, nothing -> all().toArray(ErasureStatus[]::new));
        api.on(
                RECEIPTS,
                nothing -> ReceiptFile.of(circle.receipts().all().stream()
                        .map(Receipts.Known::record)
                        .toList()));
    }

    private Stream<ErasureStatus> all() {
        return circle.receipts().all().stream().map(known -> ErasureStatus.of(known, circle.friends(), tree));
    }

    private Outcome preview(Request request) {
        TreePath path = path(request);
        List<String> warnings = warningsAbout(path);
        return outcome(
                null,
                tree.eraser().preview(path, version(request)),
                present(request),
                circle.friends().all().stream()
                        .filter(Friend::isHost)
                        .map(Friend::name)
                        .toList(),
                warnings);
    }

    private Outcome erase(Request request) {
        TreePath path = path(request);
        List<String> warnings = warningsAbout(path);
        PresentFiles present = present(request);
        backups.forgetSkippedNames();
        Eraser.Done done = tree.eraser().erase(path, version(request), request.fingerprint);
        warnings.addAll(sharer.afterErasure());
        String id = done.order().id().hex();
        ErasureStatus erasure =
                all().filter(each -> each.id().equals(id)).findFirst().orElseThrow();
        copies.update();
        erasure.removed()
                .forEach(name -> warnings.add(
                        "%s was removed and may still have a copy, so this will not become final unless you add it again."
                                .formatted(name)));
        return outcome(
                id,
                done.scope(),
                present,
                erasure.waitingFor().stream()
                        .filter(name -> !erasure.removed().contains(name))
                        .toList(),
                warnings);
    }

    private PresentFiles present(Request request) {
        return request.version == null ? PresentFiles.under(tree, path(request)) : PresentFiles.NONE;
    }

    private static TreePath path(Request request) {
        TreePath path = TreePath.parse(request.path);
        // Unset variables in a script must not stand for the whole drive.
        if (path.isRoot() && !request.path.equals("/")) {
            throw new Failure("The path is empty: name what to erase, or write a single / for everything.");
        }
        return path;
    }

    private @Nullable Instant version(Request request) {
        return request.version == null ? null : Times.parse(request.version, clock.instant(), ZoneId.systemDefault());
    }

    /** Refuses where the list of backups would keep the name. */
    private List<String> warningsAbout(TreePath path) {
        tree.mounts().requireOutside(path);
        List<String> warnings = new ArrayList<>(sharer.warningsForErasing(path));
        for (Backups.Standing backup : backups.list()) {
            Plan plan = backup.plan();
            if (plan.target().startsWith(path)) {
                throw new Failure("%s is backed up to %s, and would come back: first run 'angel backup remove'."
                        .formatted(plan.shownSource(), plan.shownTarget()));
            } else if (path.startsWith(plan.target())) {
                warnings.add(
                        "This is in the backup of %s. What is still there is backed up again, unless you delete or exclude it."
                                .formatted(plan.shownSource()));
            }
        }
        return warnings;
    }

    private static Outcome outcome(
            @Nullable String id,
            Eraser.Scope scope,
            PresentFiles present,
            List<String> waiting,
            List<String> warnings) {
        return new Outcome(
                id,
                scope.files(),
                scope.folders(),
                scope.versions(),
                scope.bytes(),
                scope.elsewhere().stream().map(TreePath::toString).toList(),
                scope.staying().stream().map(TreePath::toString).toList(),
                present.count(),
                present.paths(),
                waiting,
                warnings,
                scope.fingerprint());
    }

    /** Finishes what is unfinished at home. A failure is for the status to tell. */
    void attend() {
        try {
            copies.restoreMissing();
            tree.eraser().catchUp();
            own.obliterator().enforce(Terms.OWN);
            expire();
            copies.update();
            circle.receipts()
                    .strayOrder()
                    .filter(order -> strayNote().isEmpty())
                    .ifPresent(order -> tree.note(
                            Notes.STRAY_ORDER,
                            clock.instant() + " "
                                    + tree.dateOf(order.subject().issued()).truncatedTo(ChronoUnit.SECONDS)));
            trouble = null;
        } catch (Failure e) {
            trouble = own.obliterator().unread().isEmpty()
                    ? null
                    : "An erasure is not finished on this machine. " + e.getMessage();
        }
    }

    /** An order lasts for as long as a friend has yet to answer it. */
    private void expire() {
        Instant now = clock.instant();
        for (Order order : own.obliterator().applied()) {
            if (order.hasExpired(now.plus(RENEWED_BEFORE))) {
                if (circle.receipts().isAwaited(order.id())) {
                    tree.eraser().renew(order);
                } else if (order.hasExpired(now)) {
                    own.obliterator().forget(order.id());
                }
            }
        }
    }

    private Optional<String> strayNote() {
        return Notes.readRecent(tree, Notes.STRAY_ORDER, clock.instant().minus(STRAY_REPORTED_FOR));
    }

    List<String> warnings() {
        Stream<String> lost = copies.missing().stream()
                .filter(order -> !order.hasExpired(clock.instant()))
                .map(order ->
                        "The order of the erasure of %s was damaged on this machine, so it cannot be sent to the hosts that it waits for. The files are off the drive, and those hosts drop them with older revisions, but the erasure becomes final only if another host has the order."
                                .formatted(tree.dateOf(order.subject().issued()).truncatedTo(ChronoUnit.SECONDS)));
        return Stream.concat(
                        Stream.concat(Stream.ofNullable(trouble), lost),
                        strayNote()
                                .map(time ->
                                        "The machine before erased something at %s, which the recovery did not repeat: if that was you, and it is on the drive again, erase it again."
                                                .formatted(time))
                                .stream())
                .toList();
    }
}

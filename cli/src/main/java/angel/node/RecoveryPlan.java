package angel.node;

import angel.admin.Json;
import angel.graph.clone.Coverage;
import angel.graph.clone.Order;
import angel.graph.clone.Targets;
import angel.graph.tree.RevisionReader;
import angel.keys.OwnerId;
import angel.keys.secret.EraKey;
import angel.maintainer.Gathering;
import angel.peer.ExportedFriends;
import angel.peer.Friend;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/** Works out, by reading alone, which revision a recovery takes and what that would cost its sources. */
final class RecoveryPlan {
    private static final int MAX_TIMES_LISTED = 10;

    private final Findings found;
    private final Choice.Opened chosen;
    private final Map<Order, Targets> orders;
    private final Set<Order> destructive = new LinkedHashSet<>();
    private final Set<String> erasedFilesAt = new LinkedHashSet<>();
    private final Set<OwnerId> leftUnchanged = new LinkedHashSet<>();
    private final List<String> warnings = new ArrayList<>();

    RecoveryPlan(Findings found) {
        this.found = found;
        this.chosen = found.choice().open();
        // An older generation's orders were either signed again or cancelled.
        this.orders = found.everyone().orders(found.everyone().newestGeneration());
        if (found.origin().isOnly()) {
            planForSourcesAlone();
        } else if (found.origin().before() == null) {
            found.sources().forEach(source -> {
                findErasedFiles(source);
                findDroppedVersions(source);
            });
            // The recovered node would carry the erasures to them at once.
            found.otherTargetsRead().forEach(this::findErasedFiles);
        }
    }

    Choice.Opened chosen() {
        return chosen;
    }

    /** The orders of all holders. */
    Map<Order, Targets> orders() {
        return orders;
    }

    /** The sources that the recovered node is not to have as hosts, so that nothing there changes. */
    Set<OwnerId> leftUnchanged() {
        return leftUnchanged;
    }

    /** Those that hold after the recovery too. */
    List<String> warnings() {
        return warnings;
    }

    private void planForSourcesAlone() {
        for (Findings.Source source : found.sources()) {
            source.holder().owner().ifPresent(host -> {
                leftUnchanged.add(host);
                warnings.add(
                        "%s is left as it is, so the recovered machine does not use it as a host until you run '%s' there."
                                .formatted(
                                        source.name(),
                                        source.site() == null ? "angel friend invite" : "angel target add"));
            });
        }
        if (EraKey.join(
                        found.phrase().owner(),
                        chosen.head().envelope().era(),
                        found.used().shares())
                .isEmpty()) {
            warnings.add("This state opens only with the key shares of other hosts, which were asked for them.");
        }
    }

    private Stream<RevisionReader> revisionsAt(Findings.Source source) {
        return source.holder().heads().stream()
                .filter(head -> head.reached().reaches(Coverage.OUTLINE))
                .flatMap(head -> found.choice().read(head, found.alone(source)).stream());
    }

    private void findErasedFiles(Findings.Source source) {
        Map<Order, Targets> unheard = new HashMap<>(orders);
        unheard.keySet().removeIf(source.holder()::hasHeardOf);
        revisionsAt(source)
                .flatMap(revision -> revision.touchedBy(unheard, found.keys()).stream())
                .forEach(order -> {
                    destructive.add(order);
                    erasedFilesAt.add(source.name());
                });
    }

    private void findDroppedVersions(Findings.Source source) {
        int dropped = revisionsAt(source)
                .mapToInt(revision -> revision.versionsDroppedIn(chosen.reader(), orders, found.keys()))
                .max()
                .orElse(0);
        Optional<OwnerId> host = source.holder().owner();
        if (dropped > 0 && host.isPresent()) {
            String what = "%s has %d %s of files that the newest revision no longer has."
                    .formatted(source.name(), dropped, dropped == 1 ? "version" : "versions");
            if (source.site() == null) {
                warnings.add(what + " A friend drops those on catching up. Until then, --only gets them.");
            } else {
                leftUnchanged.add(host.get());
                warnings.add(
                        what
                                + " So it is left as it is, and the recovered machine does not use it as a target: recover with --only into another home to get them, or run 'angel target add' to give them up.");
            }
        }
    }

    RecoveryPreview preview() {
        RevisionReader revision = chosen.reader();
        Map<OwnerId, String> names = revision.note(Notes.FRIENDS).map(ExportedFriends::parse).orElse(List.of()).stream()
                .filter(Friend::isHost)
                .collect(Collectors.toMap(Friend::owner, Friend::name, (first, second) -> first));
        Set<OwnerId> reached = found.reached();
        List<String> cautions = new ArrayList<>();
        if (!destructive.isEmpty()) {
            cautions.add(
                    "Files that %s still has were erased at other hosts (%s). This recovery leaves them out, and a disk, bucket or friend then destroys them too."
                            .formatted(
                                    String.join(" and ", erasedFilesAt),
                                    String.join(", ", times(destructive, revision::dateOf))));
        }
        cautions.addAll(warnings);
        return new RecoveryPreview(
                revision.note(Notes.NAME).orElse(""),
                found.phrase().owner().hex(),
                chosen.head().revision(),
                Json.time(revision.dateOf(revision.lineage().own().instant())),
                revision.top().files(),
                revision.top().size(),
                Stream.concat(
                                found.used().holders().stream().flatMap(holder -> nameOf(holder, names).stream()),
                                reached.stream().map(names::get).filter(Objects::nonNull))
                        .distinct()
                        .toList(),
                found.origin().isOnly()
                        ? List.of()
                        : names.entrySet().stream()
                                .filter(host -> !reached.contains(host.getKey()))
                                .map(Map.Entry::getValue)
                                .sorted()
                                .toList(),
                times(destructive, revision::dateOf),
                List.copyOf(erasedFilesAt),
                cautions);
    }

    private Optional<String> nameOf(Gathering.Holder holder, Map<OwnerId, String> names) {
        return holder.owner()
                .map(names::get)
                .or(() -> Stream.concat(
                                found.sources().stream()
                                        .filter(source -> source.holder().equals(holder))
                                        .map(Findings.Source::name),
                                Stream.ofNullable(holder.address()).map(Object::toString))
                        .findFirst());
    }

    /** When the first few of some orders say that they were issued. */
    static List<String> times(Set<Order> some, UnaryOperator<Instant> dateOf) {
        return some.stream()
                .map(order -> Json.time(dateOf.apply(order.subject().issued())))
                .sorted()
                .limit(MAX_TIMES_LISTED)
                .toList();
    }
}

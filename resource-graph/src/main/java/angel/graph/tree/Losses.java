package angel.graph.tree;

import angel.graph.clone.Clone;
import angel.graph.clone.ObjectSource;
import angel.keys.ObjectId;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.Consumer;
import java.util.stream.Stream;

/** Finds what cannot be read from the clone, and the changes that would take it out of the tree. */
final class Losses {
    private final Clone clone;
    private final Vault local;
    private final Consumer<Loss> found;
    private final Consumer<Change> remedies;

    Losses(Clone clone, Consumer<Loss> found, Consumer<Change> remedies) {
        this.clone = clone;
        this.local = new Vault(clone, ObjectSource.NONE);
        this.found = found;
        this.remedies = remedies;
    }

    void find(Root root) {
        List<ObjectId> pages = new ArrayList<>();
        root.places().salvage(local, place -> {}, pages::add);
        root.moments().points().salvage(local, point -> {}, pages::add);
        if (!pages.isEmpty()) {
            found.accept(new Loss(TreePath.ROOT, Loss.Part.HISTORY));
            remedies.accept(new Change.DropPages(true, List.of(), pages));
        }
        if (!visit(List.of(), TreePath.ROOT, root.top(), true)) {
            remedies.accept(new Change.DropTop());
        }
    }

    /** Returns false if nothing of the resource is left. */
    private boolean visit(List<Entry.Key> route, TreePath path, Entry entry, boolean isPresent) {
        Slot<Resource> link = entry.link();
        if (link == null || link.ref().filter(clone::isWhole).isPresent()) {
            return true;
        }
        Consumer<Loss.Part> report = part -> found.accept(new Loss(path, isPresent ? part : Loss.Part.HISTORY));
        Resource resource;
        try {
            resource = entry.load(local);
        } catch (Vault.Missing e) {
            report.accept(Loss.Part.ALL);
            return false;
        }
        List<ObjectId> pages = new ArrayList<>();
        List<Long> lostVersions = new ArrayList<>();
        AtomicInteger readable = new AtomicInteger();
        Consumer<Version> sort = version -> {
            if (isReadable(version)) {
                readable.incrementAndGet();
            } else {
                lostVersions.add(version.time());
            }
        };
        resource.earlier().salvage(local, sort, pages::add);
        if (resource.isFolder()) {
            resource.entries().past().salvage(local, child -> {}, pages::add);
        }
        if (!pages.isEmpty() || !lostVersions.isEmpty()) {
            report.accept(Loss.Part.HISTORY);
        }
        int historyPages = pages.size();
        sort.accept(resource.current());
        if (resource.isFolder()) {
            resource.entries().present().salvage(local, child -> {}, pages::add);
        }
        if (lostVersions.contains(resource.current().time())) {
            report.accept(Loss.Part.ALL);
        } else if (pages.size() > historyPages) {
            report.accept(Loss.Part.ENTRIES);
        }
        if (readable.get() == 0) {
            return false;
        }
        // Pages first, since no other change can get past them.
        if (!pages.isEmpty()) {
            remedies.accept(new Change.DropPages(false, route, pages));
        }
        lostVersions.forEach(time -> remedies.accept(new Change.Expire(route, List.of(time), List.of())));
        if (resource.isFolder()) {
            visitChildren(route, path, resource.entries(), isPresent);
        }
        return true;
    }

    private void visitChildren(List<Entry.Key> route, TreePath path, Children children, boolean isPresent) {
        for (Table<Entry> table : List.of(children.present(), children.past())) {
            table.salvage(
                    local,
                    child -> {
                        List<Entry.Key> below = Stream.concat(route.stream(), Stream.of(child.key()))
                                .toList();
                        if (!visit(below, path.child(child.name()), child, isPresent && child.isPresent())) {
                            remedies.accept(new Change.Expire(route, List.of(), List.of(child.key())));
                        }
                    },
                    page -> {});
        }
    }

    private boolean isReadable(Version version) {
        return version.content() == null
                || version.content().top().pieces().stream().map(Piece::ref).allMatch(clone::isWhole);
    }
}

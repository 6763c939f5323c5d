package angel.sharing;

import angel.graph.clone.Pool;
import angel.graph.clone.Ref;
import angel.graph.share.Descent;
import angel.graph.share.Edition;
import angel.graph.share.ShareId;
import angel.graph.share.Shelf;
import angel.keys.ObjectId;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.atomic.AtomicReference;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The files of this node's mirrors that take part in elections. A file is named by its topmost object, which follows from
 * its content alone, so equal files count as one whoever published them.
 *
 * @param basis what it was worked out from
 */
record Stock(Object basis, Map<ObjectId, File> files) {
    /** Any further files are kept, like the small ones. */
    static final int MAX_FILES = 50_000;

    static final Stock NONE = new Stock(List.of(), Map.of());

    /**
     * One file.
     *
     * @param copies the most that any folder with it asks for
     * @param isFirm whether it is in a folder that is mounted or pinned
     * @param shares the mirrored folders that have it
     */
    record File(Ref top, long bytes, int copies, boolean isFirm, Set<ShareId> shares) {}

    private record Source(Edition edition, Interest interest) {}

    /** This one, unless a folder or a rule has changed since. */
    Stock current(Grounds grounds, Rules rules) {
        List<Source> sources = new ArrayList<>();
        for (Shelf shelf : grounds.library().shelves()) {
            Edition shown = shelf.state().shown();
            grounds.interest(shelf.id())
                    .filter(interest -> interest.isPublic() && !interest.isOwn())
                    .ifPresent(interest -> Optional.ofNullable(shown)
                            .filter(edition -> edition.isPublic() && !edition.isWithdrawn())
                            .ifPresent(edition -> sources.add(new Source(edition, interest))));
        }
        // Mirrors first: a folder that is only mounted adds no file, but makes those firm that it has too.
        sources.sort(Comparator.comparing(source -> !source.interest.isMirrored()));
        Object next = List.of(sources, rules.leastBytes(), grounds.pool().mishaps());
        // While a page is missing, anything that arrives may be that one.
        Object nextIfIncomplete = List.of(next, grounds.pool().usedBytes());
        if (next.equals(basis) || nextIfIncomplete.equals(basis)) {
            return this;
        }
        Map<ObjectId, File> found = new LinkedHashMap<>();
        boolean isComplete = true;
        for (Source source : sources) {
            isComplete &=
                    (found.isEmpty() && !source.interest.isMirrored()) || add(source, found, grounds.pool(), rules);
        }
        return new Stock(isComplete ? next : nextIfIncomplete, found);
    }

    private static boolean add(Source source, Map<ObjectId, File> found, Pool pool, Rules rules) {
        AtomicReference<@Nullable Ref> last = new AtomicReference<>();
        Set<ShareId> share = source.interest.isMirrored() ? Set.of(source.edition.share()) : Set.of();
        return new Descent(source.edition.contents().orElseThrow()).forEach(pool::read, step -> {
            Ref top = step.file();
            if (top == null || top.equals(last.getAndSet(top))) {
                return;
            }
            File known = found.get(top.id());
            int copies = source.edition.terms().copies();
            if (known != null) {
                found.put(
                        top.id(),
                        new File(
                                top,
                                known.bytes,
                                Math.max(known.copies, copies),
                                known.isFirm || source.interest.isFirm(),
                                Stream.concat(known.shares.stream(), share.stream())
                                        .collect(Collectors.toUnmodifiableSet())));
            } else if (!share.isEmpty() && found.size() < MAX_FILES) {
                Descent file = Descent.ofFile(top);
                if (file.forEach(pool::read, part -> {}) && file.blockBytes() >= rules.leastBytes()) {
                    found.put(top.id(), new File(top, file.blockBytes(), copies, source.interest.isFirm(), share));
                }
            }
        });
    }
}

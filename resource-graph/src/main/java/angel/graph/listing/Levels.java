package angel.graph.listing;

import angel.graph.share.Descent;
import java.util.ArrayList;
import java.util.List;
import java.util.function.BiPredicate;
import java.util.function.Function;

/** Packs any number of elements into a tree of pages, holding one unfinished page for each level. */
final class Levels<T> {
    private final Function<List<T>, T> seal;
    private final BiPredicate<T, Integer> endsPage;
    private final List<List<T>> levels = new ArrayList<>();

    /**
     * Begins with no elements.
     *
     * @param seal stores a page, and returns the element that stands for it
     * @param endsPage whether a page of that level ends after an element, even if it is not full
     */
    Levels(Function<List<T>, T> seal, BiPredicate<T, Integer> endsPage) {
        this.seal = seal;
        this.endsPage = endsPage;
    }

    void add(T element) {
        add(0, element);
    }

    private void add(int level, T element) {
        if (level == levels.size()) {
            levels.add(new ArrayList<>());
        }
        List<T> open = levels.get(level);
        // Only once there is more, so that no page ends up as the only one below another.
        if (open.size() == Descent.MAX_REFS_PER_PAGE
                || (open.size() > 15 && endsPage.test(open.get(open.size() - 1), level))) {
            flush(level);
        }
        open.add(element);
    }

    private void flush(int level) {
        List<T> page = List.copyOf(levels.get(level));
        levels.get(level).clear();
        add(level + 1, seal.apply(page));
    }

    /** The elements of the top page, which is the caller's to seal. */
    List<T> finish() {
        for (int level = 0; level < levels.size() - 1; level++) {
            flush(level);
        }
        return levels.isEmpty() ? List.of() : levels.get(levels.size() - 1);
    }
}

package angel.graph.share;

import angel.base.Malformed;
import angel.graph.clone.Pool;
import angel.graph.clone.Ref;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.Predicate;

/**
 * One pass that zeroes what the library no longer needs. What lies below a page that is damaged, or has yet to arrive, only looks
 * dead. While there is such a page, only that goes which is known to be unwanted.
 */
public final class Sweep {
    /** What the node wants. */
    public interface Wishes {
        /** Whether an edition that is not shown yet is within the limits, and so may be walked. */
        boolean isAdmitted(Edition edition);

        /** Which of an edition's blocks belong here. */
        Predicate<Descent.Step> blocksOf(Edition edition);

        /** The topmost objects of further public files. */
        List<Ref> files();

        /** Editions that have been replaced, and that a reader is still using. */
        List<Edition> beingRead();

        /** Whether to keep, a while longer, what may belong to an edition that is on its way. */
        boolean waitsForArrivals();
    }

    private final Library library;
    private final Wishes wishes;
    private final List<Edition> voided;
    private final Pool.Verdicts verdicts;
    private boolean isSure = true;

    Sweep(Library library, Wishes wishes, List<Edition> voided, Pool.Verdicts verdicts) {
        this.library = library;
        this.wishes = wishes;
        this.voided = voided;
        this.verdicts = verdicts;
    }

    /** Returns whether all that it has not kept may go. */
    boolean judge() {
        for (Shelf shelf : library.shelves()) {
            Shelf.State state = shelf.state();
            Edition shown = state.shown();
            isSure &= shown == null ? !wishes.waitsForArrivals() : keep(shown);
            for (Edition coming : state.coming()) {
                isSure &= (wishes.isAdmitted(coming) && keep(coming)) || !wishes.waitsForArrivals();
            }
        }
        wishes.files()
                .forEach(file -> walk(
                        Descent.ofFile(file), step -> verdicts.keep(step.ref().id())));
        List<Edition> beingRead = wishes.beingRead();
        beingRead.forEach(this::keep);
        if (!isSure) {
            voided.stream()
                    .flatMap(edition -> edition.contents().stream())
                    .forEach(contents -> walk(
                            new Descent(contents),
                            step -> verdicts.condemn(step.ref().id())));
        }
        library.note(beingRead.isEmpty() ? Library.Litter.NONE : Library.Litter.SOME);
        return isSure;
    }

    /** Returns whether all its pages are here. */
    private boolean keep(Edition edition) {
        Predicate<Descent.Step> belongs = wishes.blocksOf(edition);
        return edition.contents()
                .map(contents -> walk(new Descent(contents), step -> {
                    if (step.isPage() || (belongs.test(step) && !library.isInClone(edition, step.ref()))) {
                        verdicts.keep(step.ref().id());
                    } else if (edition.isPublic()) {
                        verdicts.condemn(step.ref().id());
                    }
                }))
                .orElse(true);
    }

    private boolean walk(Descent descent, Consumer<Descent.Step> visitor) {
        try {
            return descent.forEach(library.pool()::read, visitor);
        } catch (Malformed e) {
            // Such an edition is never shown, so the rest of it may go.
            return true;
        }
    }
}

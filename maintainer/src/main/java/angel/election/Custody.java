package angel.election;

import java.util.ArrayList;
import java.util.Collection;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;

/**
 * What a holder has promised, and the one door through which a copy goes. A holder pledges only while it is not leaving,
 * and leaves only on pledges that it asked for after it began to. So of all the holders that ever drop a file, take the one
 * that began to leave last: its keepers can have begun no later, were not leaving when they pledged, and so still have it.
 * Thread-safe.
 */
public final class Custody<N, F> {
    /** The copies at this holder. Changes are durable when they return. */
    public interface Copies<F> {
        /** Whether all of it is here, and may be counted on. */
        boolean has(F file);

        /** How many must stay: the most that this holder's own folders, or those that it has promised for, ask. */
        int wanted(F file);

        /** Records what is promised. Returns the files for which it could. */
        Set<F> promise(List<Bid<F>> files);
    }

    private final Set<F> leaving = new HashSet<>();
    private final Function<F, List<Candidate<N>>> leads;

    /** {@code leads} gives the best holders that this one knows of. */
    public Custody(Function<F, List<Candidate<N>>> leads) {
        this.leads = leads;
    }

    /** A pledge says: it is here, and will go only once as many others have pledged the same. */
    public synchronized Map<F, Fellows.Pledge<N>> pledge(List<Bid<F>> asked, Copies<F> copies) {
        Set<F> promised = copies.promise(asked.stream()
                .filter(bid -> !leaving.contains(bid.file()) && copies.has(bid.file()))
                .toList());
        Map<F, Fellows.Pledge<N>> answers = new HashMap<>();
        asked.forEach(bid ->
                answers.put(bid.file(), new Fellows.Pledge<>(promised.contains(bid.file()), leads.apply(bid.file()))));
        return answers;
    }

    /** From now on none of them is pledged. Returns how many keepers each takes. */
    synchronized List<Bid<F>> beginLeaving(Collection<F> files, Copies<F> copies) {
        List<Bid<F>> begun = new ArrayList<>();
        for (F file : files) {
            if (copies.has(file) && leaving.add(file)) {
                begun.add(new Bid<>(file, copies.wanted(file), false));
            }
        }
        return begun;
    }

    synchronized void endLeaving(List<Bid<F>> files) {
        files.forEach(bid -> leaving.remove(bid.file()));
    }
}

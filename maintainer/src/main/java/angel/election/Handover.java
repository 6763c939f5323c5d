package angel.election;

import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.function.Function;

/** A loser's try at leaving some files to others. It may be given up at any point, as by a crash, and then all stay. */
public final class Handover<N, F> implements AutoCloseable {
    private final Custody<N, F> custody;
    private final List<Bid<F>> files;
    private final Search<N, F> search;

    public Handover(
            N self,
            Fellows<N, F> fellows,
            Custody<N, F> custody,
            Custody.Copies<F> copies,
            Collection<F> lost,
            Function<F, List<Candidate<N>>> leads) {
        this.custody = custody;
        this.files = custody.beginLeaving(lost, copies);
        this.search = new Search<>(self, fellows, files, leads);
    }

    /** Returns whether there is more to do. */
    public boolean step() {
        return search.step();
    }

    /** The files that may go, with their keepers. They must have stopped counting as here by the time that this is closed. */
    public Map<F, List<Candidate<N>>> settled() {
        Map<F, List<Candidate<N>>> keepers = search.keepers();
        files.stream()
                .filter(bid -> keepers.getOrDefault(bid.file(), List.of()).size() < bid.copies())
                .forEach(bid -> keepers.remove(bid.file()));
        return keepers;
    }

    @Override
    public void close() {
        custody.endLeaving(files);
    }
}

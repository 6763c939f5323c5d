package angel.graph.tree;

import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.util.List;
import java.util.Optional;
import java.util.random.RandomGenerator;

/** Does in small what a recovery would: follows a few ways from the root to file content, using one friend's objects alone. */
record Drill(Vault remote, RandomGenerator random) {
    private static final int FILES = 3;
    private static final int BYTES_EACH = 2 << 20;

    /** Throws a {@link Failure} if anything on the way is missing or does not open. */
    void run(Pointer root) {
        Root state = Root.read(BodyReader.open(remote.object(List.of(root.ref())), root.key()));
        for (int file = 0; file < FILES; file++) {
            Optional<Resource> at = Optional.of(state.top().load(remote));
            while (at.filter(Resource::isFolder).isPresent()) {
                at = at.get().entries().present().any(remote, random).map(entry -> entry.load(remote));
            }
            at.map(resource -> resource.current().content())
                    .filter(content -> content.size() > 0)
                    .ifPresent(this::read);
        }
    }

    private void read(Content content) {
        try (InputStream in = new ContentStream(remote, content, random.nextLong(content.size()))) {
            in.readNBytes(BYTES_EACH);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}

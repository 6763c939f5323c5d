package angel.shares;

import angel.base.Failure;
import angel.base.Malformed;
import angel.graph.clone.Clone;
import angel.graph.clone.GraphObject;
import angel.graph.clone.ObjectKind;
import angel.graph.clone.ObjectSource;
import angel.graph.clone.Ref;
import angel.graph.listing.Inspection;
import angel.graph.listing.Listing;
import angel.graph.listing.PublicBlocks;
import angel.graph.listing.ShareKeys;
import angel.graph.share.Edition;
import angel.graph.share.Library;
import angel.graph.share.ShareId;
import angel.graph.tree.Snapshot;
import angel.sharing.Interest;
import angel.sharing.Keyholder;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;

/** Opens editions with the keys of the {@link Register}, for the maintainer of shared folders, which has none. */
final class Keyring implements Keyholder {
    private static final int MAX_INDEXED = 8;

    private final Sharer.Parts parts;
    private final Register register;
    private final Library library;
    private final Publisher publisher;
    private final ObjectSource hosts;
    private final Map<Edition, PublicBlocks> indexed = new LinkedHashMap<>(16, 0.75f, /* accessOrder= */ true);

    Keyring(Sharer.Parts parts, Register register, Library library, Publisher publisher) {
        this.parts = parts;
        this.register = register;
        this.library = library;
        this.publisher = publisher;
        this.hosts = parts.hosts();
    }

    @Override
    public Map<ShareId, Interest> interests() {
        return register.interests();
    }

    @Override
    public long inspect(Edition edition) {
        Register.Taken taken = register.entries()
                .taken(edition.share())
                .orElseThrow(() -> new Failure("The folder is no longer mounted or mirrored."));
        if (edition.isPublic() != (taken.link().grant() == null)) {
            throw new Malformed("It is not for those whom its link is for.");
        }
        return Inspection.pass(new Listing(edition.contents().orElseThrow(), taken.key(), library.pool()));
    }

    @Override
    public void supply(Edition edition, List<Ref> refs, Consumer<GraphObject> sink) {
        if (!edition.isPublic()) {
            // What a cache limit has dropped, or a recovery has yet to fetch.
            Clone own = parts.clones().of(parts.keys().owner());
            if (own.drops().count() > 0 || !parts.isWholeAtHome().getAsBoolean()) {
                hosts.fetch(
                        refs.stream()
                                .map(ref -> new Ref(ObjectKind.DATA, ref.id(), Math.max(ref.size(), 1 << 20), null))
                                .toList(),
                        block -> {
                            if (block.kind() == ObjectKind.DATA) {
                                sink.accept(block);
                            }
                        });
            }
            return;
        }
        try (Snapshot revision = parts.tree().lastRevision()) {
            register.in(revision)
                    .open()
                    .filter(given -> register.idOf(given).equals(edition.share()))
                    .flatMap(given -> parts.tree().folders().find(revision, Set.of(given.folder())).values().stream())
                    .forEach(folder -> {
                        PublicBlocks blocks = blocksOf(edition);
                        refs.forEach(ref ->
                                blocks.make(ref.id(), revision, folder.path()).ifPresent(sink));
                    });
        }
    }

    private synchronized PublicBlocks blocksOf(Edition edition) {
        indexed.keySet().removeIf(other -> other.share().equals(edition.share()) && !other.equals(edition));
        PublicBlocks blocks = indexed.computeIfAbsent(
                edition,
                key -> new PublicBlocks(
                        new Listing(edition.contents().orElseThrow(), ShareKeys.PUBLIC.forReader(), library.pool())));
        if (indexed.size() > MAX_INDEXED) {
            indexed.remove(indexed.keySet().iterator().next());
        }
        return blocks;
    }

    synchronized void dropCache() {
        indexed.clear();
    }

    @Override
    public void sawLater(Edition edition) {
        publisher.sawLater(edition);
    }
}

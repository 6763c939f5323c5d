package angel.sharing;

import angel.base.Malformed;
import angel.graph.clone.Ref;
import angel.graph.share.Descent;
import angel.graph.share.Edition;
import angel.graph.share.ShareId;
import angel.graph.share.Shelf;
import angel.keys.OwnerId;
import angel.peer.Tidings;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;

/** What the parts of sharing have in common, and the questions that several of them ask. Thread-safe. */
final class Commons {
    private final Grounds grounds;
    private final Directory directory;
    private final Holders holders;
    private final Ledger ledger;
    private final Keeping keeping;
    private final PollingPlace polling;
    private final Map<ShareId, Progress> progress = new ConcurrentHashMap<>();
    private volatile Rules rules = new Rules(0, Long.MAX_VALUE, false);
    private volatile boolean isRunning = true;

    Commons(Grounds grounds) {
        this.grounds = grounds;
        this.directory = new Directory(grounds);
        this.holders = new Holders(grounds, directory);
        this.ledger = new Ledger(grounds);
        this.keeping = new Keeping(grounds, ledger, holders, this::rules);
        this.polling = new PollingPlace(grounds, directory, holders, keeping);
    }

    Grounds grounds() {
        return grounds;
    }

    Directory directory() {
        return directory;
    }

    Holders holders() {
        return holders;
    }

    Ledger ledger() {
        return ledger;
    }

    Keeping keeping() {
        return keeping;
    }

    PollingPlace polling() {
        return polling;
    }

    Rules rules() {
        return rules;
    }

    void setRules(Rules next) {
        rules = next;
    }

    boolean isRunning() {
        return isRunning;
    }

    void stop() {
        isRunning = false;
    }

    Progress progress(ShareId share) {
        return progress.computeIfAbsent(share, key -> new Progress());
    }

    void forget(ShareId share) {
        grounds.library().remove(share);
        progress.remove(share);
    }

    void saveHolders() {
        holders.save(grounds.keyholder().interests().keySet());
    }

    /** A host passes its friend's editions on, so that owner and reader need not be online together. */
    boolean carriesFor(OwnerId owner) {
        return grounds.friend(owner).filter(friend -> friend.quotaHere() > 0).isPresent();
    }

    /** Whether a block belongs here. Pages always do. */
    boolean wants(Optional<Interest> interest, Descent.Step block) {
        Ref file = block.file();
        return interest.filter(known -> known.isFirm()
                        || (known.isMirrored()
                                && (file == null || !ledger.left().contains(file.id()))))
                .isPresent();
    }

    Progress.Wholeness wholeness(Edition edition) {
        return new Progress.Wholeness(
                edition,
                grounds.interest(edition.share()),
                grounds.pool().mishaps(),
                ledger.recalls(),
                grounds.library().leansOnClone(edition));
    }

    /** Whether it lacks something of the newest edition that it would take. */
    boolean isWanting(Shelf shelf) {
        return grounds.interest(shelf.id()).filter(Interest::isOwn).isEmpty()
                && shelf.state()
                        .newest()
                        .map(newest -> !newest.isWithdrawn()
                                && !progress(shelf.id()).isWhole(wholeness(newest), grounds.now()))
                        .orElse(true);
    }

    /** Takes in what a holder has said. */
    void hear(Shelf shelf, OwnerId sender, Tidings tidings) {
        Optional<Interest> interest = grounds.interest(shelf.id());
        for (Edition edition : tidings.editions()) {
            if (!edition.share().equals(shelf.id())) {
                throw new Malformed("An edition is of another share.");
            } else if (interest.filter(Interest::isOwn).isEmpty()) {
                shelf.offer(edition);
            } else if (shelf.state().newest().filter(edition::isAfter).isPresent()) {
                grounds.keyholder().sawLater(edition);
            }
        }
        Map<OwnerId, Progress.Word> words = progress(shelf.id()).words;
        if (words.size() < 2 * Tidings.MAX_HOLDERS
                || words.containsKey(sender)
                || grounds.friend(sender).isPresent()) {
            words.put(
                    sender,
                    new Progress.Word(
                            tidings.editions().stream()
                                    .reduce((older, newer) -> newer)
                                    .orElse(null),
                            tidings.isWanting(),
                            grounds.now()));
        }
    }

    Tidings tidings(Shelf shelf) {
        Optional<Interest> interest = grounds.interest(shelf.id());
        return new Tidings(
                shelf.state().all(),
                interest.filter(Interest::isOpen).isPresent() ? grounds.whereabouts() : null,
                holders.toPassOn(shelf.id()),
                isWanting(shelf));
    }
}

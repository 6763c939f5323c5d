package angel.node;

import angel.base.Failure;
import angel.base.FormatMark;
import angel.graph.clone.Clone;
import angel.graph.clone.Clones;
import angel.graph.clone.Head;
import angel.graph.clone.Refusal;
import angel.keys.OwnerId;
import angel.maintainer.Gathering;
import angel.peer.Address;
import angel.peer.Dialer;
import angel.peer.Post;
import angel.peer.Superseded;
import angel.peer.Unreachable;
import angel.targets.OpenTargets;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.Executor;
import java.util.function.LongConsumer;

/** Finds out what there is to recover, starting at an {@link Origin}, and says in the user's terms why if there is nothing. */
final class Inquiry {
    private final Home home;
    private final OwnerId owner;
    private final Origin source;
    private final Surroundings around;
    private List<Head> inFolder = List.of();
    private boolean isOnlyReadable;

    Inquiry(Home home, OwnerId owner, Origin source, Surroundings around) {
        this.home = home;
        this.owner = owner;
        this.source = source;
        this.around = around;
    }

    /** The heads that were copied in. */
    List<Head> inFolder() {
        return inFolder;
    }

    /** Whether the origin is a target that the node cannot visit, so that all must be fetched now. */
    boolean isOnlyReadable() {
        return isOnlyReadable;
    }

    void copyIn(Path folder, LongConsumer moved) {
        if (!around.disk().exists(folder)) {
            throw new Failure("There is no folder %s: check the path, and that its disk is mounted.".formatted(folder));
        }
        FormatMark.requireKnown(around.disk(), folder);
        if (!Clones.isIn(around.disk(), folder, owner)) {
            throw new Failure(
                    "%s holds nothing for this phrase: check the phrase, and give the folder that 'angel friend export' wrote."
                            .formatted(folder));
        }
        home.begin(Home.Stage.HALF_RECOVERED);
        try (Clones clones = new Clones(around.disk(), home.path(), around.clock())) {
            clones.copyFrom(folder, owner, moved);
            Clone own = clones.of(owner);
            own.scrubAll();
            inFolder = own.heads();
        }
    }

    Gathering gather(Dialer dialer, OpenTargets targets, Executor executor) {
        Gathering gathering = new Gathering(owner, source.before(), dialer, executor);
        if (source instanceof Origin.Folder folder) {
            Post.savedNotice(around.disk(), folder.path(), owner).ifPresent(gathering::learn);
        } else if (source instanceof Origin.Node node) {
            askAny(gathering, node.addresses());
        } else if (source instanceof Origin.Target target) {
            OwnerId id = targets.identify(target.site())
                    .orElseThrow(() -> new Failure("%s holds no files of Angel's: check the bucket and the prefix."
                            .formatted(target.site().place())))
                    .owner();
            home.begin(Home.Stage.HALF_RECOVERED);
            targets.attach(id, new OpenTargets.Entry(target.site(), 0));
            gathering.ask(targets.open(id));
            isOnlyReadable = targets.isReadOnly(id);
        }
        gathering.askTheOthers();
        return gathering;
    }

    /** One that answers leads to the others, so the rest may fail. */
    private static void askAny(Gathering gathering, List<Address> addresses) {
        List<Failure> failures = new ArrayList<>();
        for (Address address : addresses) {
            try {
                ask(gathering, address);
            } catch (Superseded e) {
                throw e;
            } catch (Failure e) {
                failures.add(e);
            }
        }
        if (!failures.isEmpty() && failures.size() == addresses.size()) {
            throw failures.get(0);
        }
    }

    private static void ask(Gathering gathering, Address address) {
        try {
            gathering.ask(address);
        } catch (Unreachable e) {
            throw new Failure(
                    "Cannot reach your friend (%s): check the address and that they are running 'angel serve', then try again."
                            .formatted(e.getMessage()),
                    e);
        } catch (Refusal e) {
            throw e.reason() != Refusal.Reason.STRANGER
                    ? e
                    : new Failure(
                            "The node at %s keeps nothing for this phrase: check the phrase and the address."
                                    .formatted(address),
                            e);
        }
    }
}

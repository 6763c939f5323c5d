package angel.node;

import angel.base.Failure;
import angel.graph.clone.CloneSummary;
import angel.graph.clone.Head;
import angel.graph.clone.Refusal;
import angel.graph.tree.RevisionReader;
import angel.keys.OwnerId;
import angel.keys.secret.NodeKeys;
import angel.keys.secret.Phrase;
import angel.maintainer.Gathering;
import angel.peer.Address;
import angel.peer.Dialer;
import angel.peer.Superseded;
import angel.peer.Throttles;
import angel.peer.Unreachable;
import angel.targets.Site;
import angel.targets.StoredCopy;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.function.Function;
import java.util.function.Predicate;

/**
 * Finds out what there is to recover, starting at an {@link Origin}, and says in the user's terms why if there is
 * nothing. It changes nothing at any holder.
 */
final class Inquiry {
    /** Each try learns of a newer generation, and there are only so many. */
    private static final int MAX_TRIES = 8;

    private final Phrase phrase;
    private final Origin origin;
    private final Surroundings around;
    private final Path workFolder;
    private final List<StoredCopy> copies = new ArrayList<>();

    /** The indexes of disks and buckets go into {@code workFolder}, which is there only meanwhile. */
    Inquiry(Phrase phrase, Origin origin, Surroundings around, Path workFolder) {
        this.phrase = phrase;
        this.origin = origin;
        this.around = around;
        this.workFolder = workFolder;
    }

    /** Runs {@code work} while the holders can be read, and again with a newer generation if it throws {@link Superseded}. */
    <T> T withFindings(Function<Findings, T> work) {
        // Numbered by time, but above any seen: the clock here may be behind that of an earlier recovery.
        long generation = around.clock().millis();
        for (int tries = 0; tries < MAX_TRIES; tries++) {
            NodeKeys keys = NodeKeys.certify(phrase, generation, around.random());
            try (Workers workers = new Workers(around.executor());
                    Dialer dialer = around.network().apply(keys.deviceKey(), Throttles.none())) {
                Findings found = ask(keys, new Gathering(phrase.owner(), origin.before(), dialer, workers));
                long seen = found.everyone().newestGeneration();
                if (seen < generation) {
                    return work.apply(found);
                }
                generation = seen + 1;
            } catch (Superseded e) {
                generation = e.newer().number() + 1;
            } finally {
                copies.forEach(StoredCopy::close);
                copies.clear();
                deleteWorkFolder();
            }
        }
        throw new Failure("Other recoveries with this phrase keep overtaking this one: stop them, and try again.");
    }

    /** With what a crash has left there. */
    private void deleteWorkFolder() {
        for (Path index : around.disk().list(workFolder)) {
            around.disk().list(index).forEach(around.disk()::delete);
            around.disk().delete(index);
        }
        around.disk().delete(workFolder);
    }

    private Findings ask(NodeKeys keys, Gathering gathering) {
        List<Findings.Source> sources = new ArrayList<>();
        origin.sites()
                .forEach(site ->
                        sources.add(new Findings.Source(site.place(), open(site).join(gathering), site)));
        List<Failure> failures = new ArrayList<>();
        for (Address address : origin.addresses()) {
            try {
                sources.add(new Findings.Source(address.toString(), ask(gathering, address), null));
            } catch (Superseded e) {
                throw e;
            } catch (Failure e) {
                failures.add(e);
            }
        }
        // One that answers leads to the others. But only a friend who has answered can be left unchanged.
        if (!failures.isEmpty() && (sources.isEmpty() || origin.isOnly())) {
            throw failures.get(0);
        }
        gathering.askTheOthers();
        Findings found = new Findings(phrase, keys, origin, sources, new LinkedHashMap<>(), gathering);
        if (!origin.isOnly() && origin.before() == null) {
            // Friends do not know the targets, so it takes a revision to find them.
            found.choice()
                    .tryToOpen()
                    .ifPresent(best -> addOtherTargets(found, best.reader(), target -> differs(target, gathering)));
            // The rest may have the parts that the newest revision lacks among the holders so far.
            found.choice().newestIfPassedOver().ifPresent(revision -> addOtherTargets(found, revision, any -> true));
        }
        return found;
    }

    /** Whether a target has a newer revision than all holders so far, or has missed one of their erasures. */
    private static boolean differs(CloneSummary target, Gathering holders) {
        return target.heads().stream()
                        .anyMatch(theirs -> holders.heads().stream()
                                .allMatch(known -> Head.AGE.compare(theirs, known.envelope()) > 0))
                || holders.holders().stream()
                        .flatMap(holder -> holder.orders().stream())
                        .anyMatch(order -> !target.orders().contains(order.id()));
    }

    /**
     * Looks at the targets that a revision names, as far as they are there.
     *
     * @param isNeeded which of them to add to the holders; that reads through their packs
     */
    void addOtherTargets(Findings found, RevisionReader revision, Predicate<CloneSummary> isNeeded) {
        revision.note(Notes.TARGETS)
                .map(TargetRoutes::parse)
                .ifPresent(saved -> saved.targets().forEach((hex, target) -> {
                    OwnerId id = OwnerId.parse(hex);
                    try {
                        if (found.everyone().holderCalled(id).isEmpty()) {
                            StoredCopy copy = open(target.site());
                            copy.summaryIfIs(id).ifPresent(summary -> {
                                if (isNeeded.test(summary)) {
                                    copy.join(found.everyone());
                                }
                                found.otherTargets().put(id, target.site());
                            });
                        }
                    } catch (Failure e) {
                        // The preview lists it as unreached.
                    }
                }));
    }

    private StoredCopy open(Site site) {
        StoredCopy copy = new StoredCopy(
                site, phrase.owner(), around.disk(), workFolder.resolve(String.valueOf(copies.size())), around.clock());
        copies.add(copy);
        return copy;
    }

    private static Gathering.Holder ask(Gathering gathering, Address address) {
        try {
            return gathering.ask(address);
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

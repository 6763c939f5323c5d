package angel.node.simulation;

import angel.admin.FriendRoutes;
import angel.base.Failure;
import angel.graph.clone.Clones;
import angel.node.Origin;
import angel.node.Recovery;
import angel.node.RecoveryPreview;
import angel.node.RecoveryTrial;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** The ways in which an owner fills a new machine. Each starts the recovered node, or returns why there is none. */
record Recoveries(Household home) {

    /** Friends behind NAT open a port for it. */
    Optional<String> recoverFromWhateverIsLeft(HouseholdHost source) {
        AtomicReference<Optional<String>> refusal = new AtomicReference<>();
        home.world.network.withoutNat(() -> refusal.set(recoverFrom(source, null)));
        return refusal.get();
    }

    /** The owner confirms the erasures that other hosts than the source have missed. */
    Optional<String> recoverFrom(HouseholdHost source, @Nullable Instant before) {
        return recoverFrom(source, before, sparingErasedFilesAt(List.of(source.place())));
    }

    /** The owner confirms no erasure. */
    Optional<String> recoverWarilyFrom(HouseholdHost source) {
        return recoverFrom(source, null, RecoveryPreview::requireNoErasures);
    }

    private Optional<String> recoverFrom(
            HouseholdHost source, @Nullable Instant before, Consumer<RecoveryPreview> consent) {
        return recover(
                Origin.of(source.place(), before, null),
                consent,
                source.isFriend() ? HouseholdEvent.RECOVERY_FROM_FRIEND : HouseholdEvent.RECOVERY_FROM_DISK,
                source);
    }

    private static Consumer<RecoveryPreview> sparingErasedFilesAt(List<String> places) {
        return preview -> {
            if (!Collections.disjoint(preview.erasedFilesAt(), places)) {
                preview.requireNoErasures();
            }
        };
    }

    Optional<String> recoverOnlyFrom(HouseholdHost source) {
        return recover(
                new Origin.Only(Origin.of(source.place(), null, null)),
                RecoveryPreview::requireNoErasures,
                HouseholdEvent.RECOVERY_FROM_ONE_SOURCE_ONLY,
                source);
    }

    /**
     * Each friend writes an export to a disk, and is off for the recovery, which has the targets besides.
     *
     * @param isAnyBehind whether one of them may have missed an erasure, which the owner then confirms
     */
    Optional<String> recoverFromExports(List<HouseholdHost> hosts, boolean isAnyBehind) {
        Path mountPoint = Path.of("/media/exports").toAbsolutePath();
        MemoryDisk exports = new MemoryDisk(MemoryDisk.Watcher.NONE);
        exports.createFolders(mountPoint);
        home.carriedDisks.put(mountPoint, exports);
        home.advance(Duration.ZERO);
        List<String> places = new ArrayList<>();
        for (HouseholdHost host : hosts) {
            if (host.isFriend()) {
                String folder = mountPoint.resolve(host.name).toString();
                host.friend.machine.mounts.put(mountPoint, exports);
                if (home.attempt(() -> host.friend
                                .machine
                                .node()
                                .api()
                                .call(FriendRoutes.EXPORT, new FriendRoutes.Export(home.owner.name, folder)))
                        && Clones.isIn(exports, Path.of(folder), home.owner.owner())) {
                    places.add(folder);
                }
            } else {
                places.add(host.place());
            }
        }
        home.hosts(HouseholdHost::isFriend).forEach(friend -> friend.keepAwayUntil(Instant.MAX));
        Optional<String> refusal = places.isEmpty()
                ? Optional.of("no friend can export anything")
                : recover(
                        Origin.of(places, false, null, null),
                        sparingErasedFilesAt(isAnyBehind ? List.of() : places),
                        HouseholdEvent.RECOVERY_FROM_EXPORTS,
                        places);
        home.hosts.forEach(host -> host.keepAwayUntil(home.now()));
        return refusal;
    }

    /** A trial must say that a recovery would work, and change no byte at any host. */
    void rehearse(HouseholdHost source) {
        Machine machine = newMachine();
        // A node that has just started tidies a clone up when it first opens it, whoever asks.
        home.hosts(HouseholdHost::isFriend).forEach(host -> host.friend.machine.status());
        List<Integer> before = hostFingerprints();
        home.world.network.withoutNat(() -> {
            try {
                RecoveryTrial.Result trial = RecoveryTrial.run(
                        home.owner.phrase(), Origin.of(source.place(), null, null), machine.surroundings());
                home.count(HouseholdEvent.RECOVERY_REHEARSED, trial);
                if (!trial.works()) {
                    throw home.fail("safe, but a trial from %s says that no recovery would work", source);
                }
            } catch (Failure e) {
                throw home.fail("safe, but a trial from %s fails: %s", source, e.getMessage());
            }
        });
        if (!before.equals(hostFingerprints())) {
            throw home.fail("a trial from %s has changed a host", source);
        }
    }

    private List<Integer> hostFingerprints() {
        return home.hosts(any -> true).stream().map(HouseholdHost::fingerprint).toList();
    }

    private Machine newMachine() {
        Machine machine = new Machine(home.world, home.owner);
        home.owner.machine = machine;
        home.advance(Duration.ofSeconds(1));
        home.world.network.renewBudget();
        return machine;
    }

    private Optional<String> recover(
            Origin origin, Consumer<RecoveryPreview> consent, HouseholdEvent kind, Object source) {
        Machine machine = newMachine();
        try {
            Recovery.Result result = new Recovery(
                            machine.home(), home.owner.phrase(), origin, machine.surroundings(), bytes -> {})
                    .run(consent);
            home.count(
                    kind,
                    "%s: revision %d, lost %s, %s"
                            .formatted(source, result.revision(), result.lost(), result.warnings()));
        } catch (Failure e) {
            home.note("the recovery from %s is refused: %s".formatted(source, e.getMessage()));
            return Optional.of(e.getMessage());
        }
        machine.start();
        return machine.isOn() ? Optional.empty() : Optional.of("the recovered node does not start");
    }
}

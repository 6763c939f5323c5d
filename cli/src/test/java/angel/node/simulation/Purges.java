package angel.node.simulation;

import static java.util.Objects.requireNonNull;

import angel.admin.Api;
import angel.admin.FriendRoutes;
import angel.base.Failure;
import angel.graph.tree.TreeReader;
import angel.keys.ObjectId;
import angel.keys.ResourceId;
import angel.keys.TokenHash;
import angel.node.Erasures;
import angel.node.SettingRoutes;
import java.time.Duration;
import java.time.Instant;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** An owner's erasures, each checked against what it said that it would take, and the precautions that go with them. */
record Purges(World world, Survivors survivors) {
    static final Duration LONGEST_HOLD = Duration.ofDays(7);

    /** Erases a version, a file or a folder, present or deleted. */
    void makeOne(Machine machine) {
        world.pickAny(machine.member.archive.versionsIn(machine.node().tree())).ifPresent(version -> {
            String path = version.path();
            if (world.chance(30)) {
                erase(machine, Event.ERASE_VERSION, path, version.time());
            } else if (world.chance(path.lastIndexOf('/') > 0 ? 50 : 10)) {
                erase(machine, Event.ERASE_FOLDER, path.substring(0, Math.max(1, path.lastIndexOf('/'))), null);
            } else {
                erase(machine, Event.ERASE_FILE, path, null);
            }
        });
    }

    void erase(Machine machine, Event kind, String path, @Nullable Instant version) {
        Member owner = machine.member;
        Api api = machine.node().api();
        List<TreeReader.Found> before = owner.archive.versionsIn(machine.node().tree());
        Erasures.Outcome outcome;
        try {
            outcome = api.call(Erasures.ERASE, new Erasures.Request(path, Objects.toString(version, null), null));
        } catch (Failure e) {
            world.journal.note(machine + " refuses to erase " + path + ": " + e.getMessage());
            if (!owner.archive.versionsIn(machine.node().tree()).stream()
                    .map(TreeReader.Found::lastBlock)
                    .toList()
                    .containsAll(
                            before.stream().map(TreeReader.Found::lastBlock).toList())) {
                throw world.journal.fail("(e) an erasure that was refused took something on " + machine);
            }
            return;
        }
        List<TreeReader.Found> after = owner.archive.versionsIn(machine.node().tree());
        Erasings.Erasing erasing = difference(machine, requireNonNull(outcome.id()), before, after);
        List<TreeReader.Found> gone = before.stream().filter(erasing::takes).toList();
        world.journal.count(kind, "%s %s %s as %.8s".formatted(machine, path, texts(gone.stream()), erasing.id()));
        boolean isAsSaid = version != null
                ? gone.size() == 1
                : after.stream().noneMatch(left -> Model.isWithin(left.path(), path))
                        && gone.stream()
                                .allMatch(each -> Model.isWithin(each.path(), path)
                                        || (!each.isPresent()
                                                && outcome.elsewhere().stream()
                                                        .anyMatch(other -> Model.isWithin(each.path(), other))));
        if (!isAsSaid) {
            throw world.journal.fail(
                    "(e) an erasure took something else than it said: %s on %s".formatted(path, machine));
        }
        Set<String> texts = texts(Stream.concat(
                gone.stream(),
                owner.archive.envelopes.values().stream()
                        .flatMap(head -> owner.archive.versionsIn(head, owner.phrase()).stream())
                        .filter(erasing::takes)));
        owner.erased.add(erasing, texts);
        survivors.owedTo(owner).removeAll(texts);
    }

    private Erasings.Erasing difference(
            Machine machine, String id, List<TreeReader.Found> before, List<TreeReader.Found> after) {
        Map<TokenHash, ResourceId> files = new HashMap<>();
        Set<ObjectId> blocks = new HashSet<>();
        // The epoch has ended, so a save may have been folded into the file that it replaced.
        Set<String> resealed = texts(after.stream()
                .filter(left -> before.stream().noneMatch(old -> old.lastBlock().equals(left.lastBlock()))));
        for (TreeReader.Found version : before) {
            if (resealed.contains(version.text())) {
                continue;
            }
            if (after.stream().noneMatch(left -> left.file().equals(version.file()))) {
                files.put(machine.node().keys().tokenHash(version.file()), version.file());
            } else if (after.stream().noneMatch(left -> left.lastBlock().equals(version.lastBlock()))) {
                blocks.add(version.lastBlock());
            }
        }
        Set<String> texts = texts(before.stream());
        texts.removeAll(texts(after.stream()));
        return new Erasings.Erasing(id, world.journal.clock.instant(), files, blocks, texts);
    }

    private static Set<String> texts(Stream<TreeReader.Found> versions) {
        return versions.map(TreeReader.Found::text).collect(Collectors.toCollection(TreeSet::new));
    }

    void setHold(Machine machine, Member host, Duration hold) {
        attempt(machine, () -> {
            machine.node()
                    .api()
                    .call(
                            FriendRoutes.SET,
                            new FriendRoutes.Change(host.name, null, null, null, null, null, hold.toSeconds()));
            world.journal.count(Event.HOLD_SET, "%s at %s: %s".formatted(machine, host, hold));
        });
    }

    void setThreshold(Machine machine, int threshold) {
        attempt(machine, () -> {
            machine.node()
                    .api()
                    .call(SettingRoutes.CONFIG, new SettingRoutes.Query("escrow.threshold", String.valueOf(threshold)));
            world.journal.count(Event.THRESHOLD_SET, machine + " " + threshold);
        });
    }

    private void attempt(Machine machine, Runnable command) {
        try {
            command.run();
        } catch (Failure e) {
            world.journal.note(machine + " refuses a setting: " + e.getMessage());
        }
    }
}

package angel.node.simulation;

import static java.util.Objects.requireNonNull;

import angel.graph.clone.GraphObject;
import angel.graph.clone.ObjectKind;
import angel.graph.tree.Metadata;
import angel.graph.tree.Precondition;
import angel.graph.tree.Tree;
import angel.graph.tree.TreePath;
import angel.keys.TokenHash;
import angel.node.Erasures;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.ByteBuffer;
import java.util.List;
import java.util.stream.Stream;

/** One file in a {@link Crowd}, from when it is written until its erasure is final. */
final class Trial {
    static final int BLOCKS_PER_VERSION = 10;

    /** Where content gives no reason to cut, this is where a block ends. */
    private static final int BLOCK_BYTES = 2 << 20;

    private static final String PATH = "/file";
    private static final int NOT_YET = -1;

    final int versions;
    private final Crowd crowd;
    private final Machine machine;
    private final Member owner;
    private final TokenHash tokenHash;
    private List<GraphObject> objects = List.of();
    private String id = "";
    private int began = NOT_YET;
    private long requestsBefore;

    /** Whether all its holders were up, and could reach each other, in its first round. */
    boolean wasUnhindered;

    /** Rounds until no holder's disk had any of it. */
    int roundsToComplete = NOT_YET;

    int roundsToFinal = NOT_YET;

    /** About the owner's clone, until it was complete. */
    long requests;

    /** Writes the file. Its blocks are zeros but for their first bytes, so they take next to no room. */
    Trial(Crowd crowd, Member owner, int versions, byte[] buffer) {
        this.crowd = crowd;
        this.owner = owner;
        this.machine = requireNonNull(owner.machine);
        this.versions = versions;
        Tree tree = machine.node().tree();
        try {
            for (int version = 0; version < versions; version++) {
                for (int block = 0; block < BLOCKS_PER_VERSION; block++) {
                    ByteBuffer.wrap(buffer).putLong(block * BLOCK_BYTES, crowd.world.random.nextLong());
                }
                tree.write(TreePath.parse(PATH), new ByteArrayInputStream(buffer), Metadata.NONE, Precondition.NONE);
                tree.endEpoch();
            }
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        // Nothing but this file was stored since the last erasure.
        tokenHash = owner.archive.objects.values().stream()
                .filter(object -> object.kind() == ObjectKind.DATA)
                .reduce((earlier, later) -> later)
                .orElseThrow()
                .tokenHash();
    }

    static byte[] newBuffer() {
        return new byte[BLOCKS_PER_VERSION * BLOCK_BYTES];
    }

    private Stream<Machine> holders() {
        return Stream.concat(Stream.of(owner), owner.friends.stream()).flatMap(Member::machines);
    }

    /** Erases the file if its owner is up. Returns whether it did. */
    boolean begin() {
        if (!machine.isOn()) {
            return false;
        }
        objects = owner.archive.objects.values().stream()
                .filter(object -> object.tokenHash().equals(tokenHash))
                .toList();
        List<GraphObject> blocks = objects.stream()
                .filter(object -> object.kind() == ObjectKind.DATA)
                .toList();
        long copies = holders()
                .mapToLong(
                        holder -> DiskContents.tracesOf(blocks, holder, owner).size())
                .sum();
        if (copies != (long) Crowd.COPIES * BLOCKS_PER_VERSION * versions) {
            throw crowd.world.journal.fail(
                    "%s's %d versions are stored as %d blocks".formatted(owner, versions, copies));
        }
        began = crowd.round();
        requestsBefore = owner.requests;
        id = requireNonNull(machine.node()
                .api()
                .call(Erasures.ERASE, new Erasures.Request(PATH, null, null))
                .id());
        return true;
    }

    /** To be called after each round. */
    void observe() {
        int rounds = crowd.round() - began;
        if (began == NOT_YET || isFinal()) {
            return;
        }
        if (rounds == 1) {
            wasUnhindered =
                    holders().allMatch(holder -> holder.isOn() && !crowd.world.network.separates(owner, holder.member));
        }
        if (!isComplete() && holders().noneMatch(this::hasSome)) {
            roundsToComplete = rounds;
            requests = owner.requests - requestsBefore;
        }
        if (machine.isOn()
                && Stream.of(machine.node().api().call(Erasures.LIST))
                        .anyMatch(erasure -> erasure.id().equals(id) && erasure.isFinal())) {
            roundsToFinal = rounds;
            if (crowd.world.members.stream().flatMap(Member::machines).anyMatch(this::hasSome)) {
                throw crowd.world.journal.fail("(e) an erasure is final, yet on a disk: %s's".formatted(owner));
            }
        }
    }

    private boolean hasSome(Machine holder) {
        return !DiskContents.tracesOf(objects, holder, owner).isEmpty();
    }

    boolean isComplete() {
        return roundsToComplete != NOT_YET;
    }

    boolean isFinal() {
        return roundsToFinal != NOT_YET;
    }
}

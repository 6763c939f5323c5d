package angel.node.simulation;

import static java.util.Objects.requireNonNull;

import angel.graph.clone.GraphObject;
import angel.keys.Envelope;
import angel.keys.ObjectId;
import angel.keys.OwnerId;
import angel.keys.TokenHash;
import java.nio.ByteBuffer;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.HashSet;
import java.util.Set;

/**
 * Sees every record and head as it is written to any disk. One is genuine if it first appears in its owner's own clone
 * without having been forged, and no clone may take any other.
 */
final class Provenance {
    private final World world;
    private final Set<Object> forged = new HashSet<>();
    private final Set<Object> genuine = new HashSet<>();

    Provenance(World world) {
        this.world = world;
    }

    GraphObject forged(GraphObject object) {
        forged.add(object.id());
        return object;
    }

    Envelope forged(Envelope envelope) {
        forged.add(ByteBuffer.wrap(envelope.toBytes()));
        return envelope;
    }

    void wrote(Member holder, Path path, byte[] file, int position, byte[] written) {
        if (DiskContents.beginsWithFrame(written)) {
            int length = DiskContents.FRAME_BYTES + ByteBuffer.wrap(written).getInt(4);
            tookRecord(
                    holder,
                    ownerNamed(requireNonNull(path.getParent()), holder),
                    Arrays.copyOfRange(file, position, position + length));
        } else if (written.length == DiskContents.SLOT_BYTES
                && position == 0
                && path.startsWith(Machine.HOME.resolve("keys/escrow"))) {
            DiskContents.inSlot(written).forEach(entry -> tookHead(holder, ownerNamed(path, holder), entry.envelope()));
        } else if (position == 0 && path.equals(DiskContents.ERAS) && written[0] != 0) {
            DiskContents.erasIn(written).forEach(key -> holder.archive.eras.put(key.era(), key));
        }
    }

    private Member ownerNamed(Path path, Member holder) {
        return holder.isSetUp() ? world.member(OwnerId.parse(path.getFileName().toString())) : holder;
    }

    private void tookRecord(Member holder, Member owner, byte[] record) {
        ObjectId id = DiskContents.idAt(record, 0);
        holder.everHeld.add(id);
        if (!Arrays.equals(record, owner.archive.records.get(id))) {
            if (!holder.equals(owner) || forged.contains(id) || !genuine.add(id)) {
                throw world.journal.fail(
                        "(b) an object that its owner did not make was taken by %s for %s".formatted(holder, owner));
            }
            owner.archive.records.put(id, record);
            owner.archive.objects.put(
                    id,
                    new GraphObject(
                            Arrays.copyOfRange(record, DiskContents.FRAME_BYTES, record.length),
                            new TokenHash(Arrays.copyOfRange(record, 40, 72))));
        }
    }

    private void tookHead(Member holder, Member owner, ByteBuffer envelope) {
        if (!owner.archive.envelopes.containsKey(envelope)) {
            if (!holder.equals(owner) || forged.contains(envelope) || !genuine.add(envelope)) {
                throw world.journal.fail(
                        "(b) a head that its owner did not make was taken by %s for %s".formatted(holder, owner));
            }
            byte[] bytes = new byte[envelope.remaining()];
            envelope.duplicate().get(bytes);
            owner.archive.envelopes.put(envelope, Envelope.parse(bytes));
        }
    }
}

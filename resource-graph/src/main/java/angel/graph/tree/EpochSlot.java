package angel.graph.tree;

import angel.base.Decoder;
import angel.base.Encoder;
import angel.base.Failure;
import angel.keys.SlotFile;
import java.nio.file.Path;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** The file that holds the epoch key: in the home, or in a folder on a medium that really overwrites. Not thread-safe. */
final class EpochSlot {
    private static final int VERSION = 1;
    private static final int SLOT_BYTES = 512;
    private static final int PLACE_BYTES = 12_000;

    private final Tree.Parts parts;
    /** Names the folder in use, and one from or to which a move may have been cut short. The home is an empty text. */
    private final SlotFile place;

    private String folder = "";

    /** A move has failed at the step that names the new place, which may or may not have taken effect. */
    private boolean isInDoubt;

    EpochSlot(Tree.Parts parts) {
        this.parts = parts;
        this.place = new SlotFile(parts.disk(), parts.home().resolve("keys/epoch-place"), PLACE_BYTES);
        place.read().map(Decoder::new).ifPresent(in -> {
            in.version(VERSION, "The place of the epoch key");
            folder = in.text();
            String other = in.text();
            if (!other.equals(folder) && parts.disk().exists(file(folder))) {
                slots(other).destroy();
            }
        });
    }

    EpochRecord read() {
        requirePresent();
        return slots(folder)
                .read()
                .map(EpochRecord::parse)
                .orElseThrow(() -> new Failure(
                        "The epoch key %s is missing or damaged: run 'angel recover' with an empty home to get your files from a friend."
                                .formatted(file(folder))));
    }

    void replace(EpochRecord record) {
        requirePresent();
        slots(folder).replace(record.toBytes());
    }

    /** Or the key would be written to the empty folder on which the medium belongs, and the old one would stay on that. */
    void requirePresent() {
        if (isInDoubt) {
            throw new Failure("The disk failed while the epoch key was moved: check it, and restart Angel.");
        }
        if (!folder.isEmpty() && !parts.disk().exists(file(folder))) {
            throw new Failure(
                    "The epoch key %s is not there: mount its medium. If that is lost, run 'angel recover' with an empty home."
                            .formatted(file(folder)));
        }
    }

    /** Moves the key to an existing folder, or, with none, back to the home. Returns whether it has moved. */
    boolean moveTo(@Nullable Path wanted) {
        String target = Objects.toString(wanted, "");
        if (target.equals(folder)) {
            return false;
        }
        if (wanted != null && wanted.startsWith(parts.home())) {
            throw new Failure(
                    "%s is in the home: write 'home', or choose a folder on another medium.".formatted(wanted));
        }
        if (wanted != null && !parts.disk().exists(wanted)) {
            throw new Failure(
                    "There is no folder %s for the epoch key: create it, or mount its medium.".formatted(wanted));
        }
        if (wanted != null && parts.disk().exists(file(target)) && !folder.isEmpty()) {
            // Two names for one folder: destroying the old file would destroy the new.
            throw new Failure("%s has this node's epoch key already: choose another folder, or first set 'home'."
                    .formatted(wanted));
        }
        byte[] record = read().toBytes();
        String source = folder;
        name(source, target);
        slots(target).replace(record);
        isInDoubt = true;
        name(target, source);
        isInDoubt = false;
        folder = target;
        slots(source).destroy();
        name(target, target);
        return true;
    }

    private void name(String inUse, String other) {
        place.replace(new Encoder().u8(VERSION).text(inUse).text(other).toBytes());
    }

    /** Named by the generation, so that a recovered node leaves the key of the machine before alone. */
    private Path file(String in) {
        return in.isEmpty()
                ? parts.home().resolve("keys/epoch")
                : Path.of(in, prefix() + parts.keys().generation().number());
    }

    private String prefix() {
        return "angel-epoch-" + parts.keys().owner().hex().substring(0, 8) + "-";
    }

    List<Path> ofEarlierMachines() {
        return folder.isEmpty()
                ? List.of()
                : parts.disk().list(Path.of(folder)).stream()
                        .filter(path ->
                                path.getFileName().toString().startsWith(prefix()) && !path.equals(file(folder)))
                        .toList();
    }

    private SlotFile slots(String in) {
        return new SlotFile(parts.disk(), file(in), SLOT_BYTES);
    }
}

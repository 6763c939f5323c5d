package angel.node;

import angel.base.Decoder;
import angel.base.Encoder;
import angel.graph.clone.Shares;
import angel.keys.Era;
import angel.keys.Share;
import angel.keys.SlotFile;
import angel.keys.secret.EraKey;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Optional;

/**
 * The split keys of the machine before a recovery. A host that is away may have a newer revision that takes one of them, and the other
 * hosts destroy their shares as soon as the next era begins. So the keys stay here, in overwritten slots, until every host has been met.
 */
final class EarlierEraKeys {
    private static final int VERSION = 1;
    private static final int SLOT_BYTES = 8140;

    private final SlotFile file;
    private List<EraKey> keys;

    EarlierEraKeys(Home home) {
        this.file = new SlotFile(home.disk(), home.path().resolve("keys/merge-eras"), SLOT_BYTES);
        this.keys = file.read().map(EarlierEraKeys::parse).orElse(List.of());
    }

    private static List<EraKey> parse(byte[] bytes) {
        Decoder in = new Decoder(bytes);
        in.version(VERSION, "The list of earlier eras' keys");
        return in.list(Shares.MAX_COUNT, () -> EraKey.read(in));
    }

    synchronized boolean isEmpty() {
        return keys.isEmpty();
    }

    synchronized Optional<EraKey> find(Era era) {
        return keys.stream().filter(key -> key.era().equals(era)).findFirst();
    }

    /** Adds the key of each era of which there are enough among {@code shares}. They are all one owner's. */
    synchronized void addJoined(Collection<Share> shares) {
        List<EraKey> next = new ArrayList<>(keys);
        for (Share share : shares) {
            if (next.size() < Shares.MAX_COUNT
                    && next.stream().noneMatch(key -> key.era().equals(share.era()))) {
                EraKey.join(share.generation().owner(), share.era(), shares).ifPresent(next::add);
            }
        }
        if (next.size() > keys.size()) {
            save(next);
        }
    }

    synchronized void destroy() {
        if (!keys.isEmpty()) {
            save(List.of());
        }
    }

    private void save(List<EraKey> next) {
        Encoder out = new Encoder().u8(VERSION).varint(next.size());
        next.forEach(key -> key.write(out));
        file.replace(out.toBytes());
        keys = List.copyOf(next);
    }
}

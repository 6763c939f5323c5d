package angel.graph.clone;

import static java.util.Objects.requireNonNull;

import angel.base.Decoder;
import angel.base.Disk;
import angel.base.Encoder;
import angel.keys.Share;
import angel.keys.SlotFile;
import java.nio.file.Path;
import java.util.List;
import java.util.stream.Stream;

/** The shares of an owner's era keys that this node holds. They lie in overwritten slots, like envelopes. Thread-safe. */
public final class Shares {
    public static final int MAX_COUNT = 160;
    /** A hold of a year spans 53 weekly eras, and each erasure adds one. The rest is left for a recovery. */
    private static final int MAX_PER_GENERATION = 128;

    private static final int VERSION = 1;
    private static final int SLOT_BYTES = 56_000;

    private final Disk disk;
    private final Path path;
    private final SlotFile file;
    private volatile List<Share> all;

    Shares(Disk disk, Path path) {
        this.disk = disk;
        this.path = path;
        this.file = new SlotFile(disk, path, SLOT_BYTES);
        this.all = file.read().map(Shares::decode).orElse(List.of());
    }

    public List<Share> all() {
        return all;
    }

    /** None replaces another, so whoever takes over the owner's node cannot spoil those that are here. */
    public synchronized void keep(Share share) {
        if (all.size() < MAX_COUNT
                && all.stream()
                                .filter(known -> known.generation().equals(share.generation()))
                                .count()
                        < MAX_PER_GENERATION
                && all.stream()
                        .noneMatch(known -> known.era().number() == share.era().number())) {
            disk.createFolders(requireNonNull(path.getParent()));
            save(Stream.concat(all.stream(), Stream.of(share)).toList());
        }
    }

    /** Those of earlier eras, and those that an earlier machine dealt, however it numbered them. */
    synchronized void destroyBefore(long era) {
        long dealer = all.stream()
                .filter(share -> share.era().number() == era)
                .mapToLong(share -> share.generation().number())
                .findFirst()
                .orElse(0);
        List<Share> rest = all.stream()
                .filter(share ->
                        share.era().number() >= era && share.generation().number() >= dealer)
                .toList();
        if (rest.size() < all.size()) {
            save(rest);
        }
    }

    static void destroy(Disk disk, Path path) {
        new SlotFile(disk, path, SLOT_BYTES).destroy();
    }

    private void save(List<Share> shares) {
        Encoder out = new Encoder().u8(VERSION);
        Share.writeAll(shares, out);
        file.replace(out.toBytes());
        all = shares;
    }

    private static List<Share> decode(byte[] bytes) {
        Decoder in = new Decoder(bytes);
        in.version(VERSION, "The list of shares");
        return Share.readAll(in);
    }
}

package angel.graph.tree;

import angel.base.Decoder;
import angel.base.Encoder;
import angel.keys.Era;
import angel.keys.OwnerId;
import angel.keys.Share;
import angel.keys.SlotFile;
import angel.keys.secret.EraKey;
import java.util.List;
import java.util.Optional;

/**
 * The era under which epoch keys are escrowed, and the next while its shares are being handed out. The keys lie in an
 * overwritten slot, so beginning an era destroys the key of the one before. Thread-safe.
 */
public final class Eras {
    private static final int VERSION = 1;
    private static final int SLOT_BYTES = 48_000;

    /** After a recovery the shares are at the hosts alone. */
    private record Dealt(EraKey key, List<Share> shares) {}

    private final Tree.Parts parts;
    private final Ticks ticks;
    private final SlotFile file;
    /** The current one, then perhaps the next. */
    private volatile List<Dealt> eras;

    Eras(Tree.Parts parts, Ticks ticks) {
        this.ticks = ticks;
        this.parts = parts;
        this.file = new SlotFile(parts.disk(), parts.home().resolve("keys/era"), SLOT_BYTES);
        this.eras = file.read().map(Eras::decode).orElse(List.of(new Dealt(EraKey.FIRST, List.of())));
    }

    /** Goes on in the era of a recovered revision. */
    void resume(EraKey key) {
        if (!key.era().equals(current())) {
            save(List.of(new Dealt(key, List.of())));
        }
    }

    public EraKey key() {
        return eras.get(0).key;
    }

    public Era current() {
        return key().era();
    }

    public Optional<Era> next() {
        return eras.stream().skip(1).findFirst().map(dealt -> dealt.key.era());
    }

    /** Of both eras. */
    public List<Share> shares() {
        return eras.stream().flatMap(dealt -> dealt.shares.stream()).toList();
    }

    /** The number of an era that begins now: the tree's time in milliseconds, which does not go back with the clock. */
    public long presentNumber() {
        return ticks.peek() / 1000;
    }

    /** Draws the next era's key, in place of any that was drawn before, and deals its shares. */
    public synchronized void prepare(int threshold, List<OwnerId> holders) {
        // By time, so that a home that was put back, or recovered from a stale host, does not use a number twice.
        long number = Math.max(next().orElse(current()).number() + 1, presentNumber());
        EraKey key = EraKey.random(new Era(number, threshold), parts.random());
        List<Share> shares = key.era().needsShares() ? parts.keys().deal(key, holders, parts.random()) : List.of();
        save(List.of(eras.get(0), new Dealt(key, shares)));
    }

    /** Makes the next era the current one. */
    public synchronized void advance() {
        save(eras.subList(eras.size() - 1, eras.size()));
    }

    private void save(List<Dealt> next) {
        Encoder out = new Encoder().u8(VERSION).varint(next.size());
        for (Dealt dealt : next) {
            dealt.key.write(out);
            Share.writeAll(dealt.shares, out);
        }
        file.replace(out.toBytes());
        eras = List.copyOf(next);
    }

    private static List<Dealt> decode(byte[] bytes) {
        Decoder in = new Decoder(bytes);
        in.version(VERSION, "The era's key");
        return in.list(2, () -> new Dealt(EraKey.read(in), Share.readAll(in)));
    }
}

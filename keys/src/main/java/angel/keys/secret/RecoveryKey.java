package angel.keys.secret;

import angel.base.Decoder;
import angel.base.Encoder;
import angel.base.Malformed;
import angel.keys.Envelope;
import angel.keys.OwnerId;

/** The private key that opens an owner's envelopes. It can sign nothing, and does not lead back to the phrase. */
public final class RecoveryKey {
    private static final int SEED_BYTES = 32;

    private final OwnerId owner;
    private final byte[] seed;

    RecoveryKey(OwnerId owner, byte[] seed) {
        this.owner = owner;
        this.seed = seed;
    }

    public static RecoveryKey read(Decoder in) {
        return new RecoveryKey(OwnerId.read(in), in.raw(SEED_BYTES));
    }

    public void write(Encoder out) {
        out.raw(owner).raw(seed);
    }

    /** The epoch key in an envelope of that era. */
    public SealingKey open(Envelope envelope, EraKey era) {
        if (!envelope.generation().owner().equals(owner)) {
            throw new Malformed("This backup belongs to another recovery phrase: check that you have the right one.");
        }
        byte[] binding = Envelope.binding(envelope.generation(), envelope.root(), envelope.revision(), envelope.era());
        return Escrow.open(seed, era, binding, envelope.sealedKey());
    }

    @Override
    public String toString() {
        return "the recovery key of " + owner;
    }
}

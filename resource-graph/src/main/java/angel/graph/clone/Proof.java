package angel.graph.clone;

import angel.base.Decoder;
import angel.base.Encoder;
import angel.keys.ObjectId;
import java.util.List;
import java.util.stream.IntStream;

/**
 * The answer to a {@link Challenge}.
 *
 * @param nonceHigh names the challenge
 * @param digests one for each id, or {@link #LACKING}; none at all if the holder no longer has that revision
 */
public record Proof(long nonceHigh, List<Long> digests) {
    /** No digest is even. */
    static final long LACKING = 0;

    /** Whether every object was there to be read. */
    public boolean isComplete() {
        return !digests.contains(LACKING);
    }

    public boolean isDeclined() {
        return digests.isEmpty();
    }

    /** The ids on which {@code theirs} differs from this, the auditor's own. What the auditor lacks is not judged. */
    public List<ObjectId> failures(Challenge challenge, Proof theirs) {
        return IntStream.range(0, digests.size())
                .filter(at -> digests.get(at) != LACKING
                        && !(at < theirs.digests.size()
                                && theirs.digests.get(at).equals(digests.get(at))))
                .mapToObj(challenge.ids()::get)
                .toList();
    }

    /** The ids on which {@code theirs} agrees with this, the auditor's own. */
    public List<ObjectId> successes(Challenge challenge, Proof theirs) {
        return IntStream.range(0, Math.min(digests.size(), theirs.digests.size()))
                .filter(at ->
                        digests.get(at) != LACKING && theirs.digests.get(at).equals(digests.get(at)))
                .mapToObj(challenge.ids()::get)
                .toList();
    }

    public byte[] toBytes() {
        Encoder out = new Encoder().i64(nonceHigh).varint(digests.size());
        digests.forEach(out::i64);
        return out.toBytes();
    }

    public static Proof parse(byte[] bytes) {
        Decoder in = new Decoder(bytes);
        return new Proof(in.i64(), in.list(Challenge.MAX_IDS, in::i64));
    }
}

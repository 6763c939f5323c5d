package angel.keys.secret;

import angel.base.Decoder;
import angel.base.Encoder;
import angel.keys.Era;
import angel.keys.OwnerId;
import angel.keys.Share;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.security.MessageDigest;
import java.security.SecureRandom;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.random.RandomGenerator;
import org.bouncycastle.crypto.threshold.ShamirSecretSplitter;
import org.bouncycastle.crypto.threshold.ShamirSplitSecret;
import org.bouncycastle.crypto.threshold.ShamirSplitSecretShare;

/**
 * What an envelope takes besides the phrase. It is random, and split among the hosts, so that it is forgotten once enough
 * of them have destroyed their shares. In an era without shares it is not used.
 */
public final class EraKey {
    public static final EraKey FIRST = unshared(Era.FIRST);

    private final Era era;
    private final byte[] key;

    private EraKey(Era era, byte[] key) {
        this.era = era;
        this.key = key;
    }

    private static EraKey unshared(Era era) {
        return new EraKey(era, new byte[Secrets.BYTES]);
    }

    public static EraKey random(Era era, RandomGenerator random) {
        return era.needsShares() ? new EraKey(era, Secrets.random(random)) : unshared(era);
    }

    /** Empty unless there are enough of that owner's and that era's among {@code shares}. */
    public static Optional<EraKey> join(OwnerId owner, Era era, Collection<Share> shares) {
        if (!era.needsShares()) {
            return Optional.of(unshared(era));
        }
        Map<Integer, ShamirSplitSecretShare> points = new TreeMap<>();
        shares.stream()
                .filter(share ->
                        share.generation().owner().equals(owner) && share.era().equals(era))
                .forEach(share -> points.put(share.index(), new ShamirSplitSecretShare(share.value(), share.index())));
        if (points.size() < era.threshold()) {
            return Optional.empty();
        }
        try {
            ShamirSplitSecretShare[] enough =
                    points.values().stream().limit(era.threshold()).toArray(ShamirSplitSecretShare[]::new);
            return Optional.of(new EraKey(
                    era,
                    ShamirSplitSecret.getInstance(ShamirSecretSplitter.Algorithm.AES, enough)
                            .getSecret()));
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    /** The polynomial's values at 1, 2 and so on. */
    List<byte[]> split(int count, RandomGenerator random) {
        SecureRandom coefficients = new SecureRandom() {
            @Override
            public void nextBytes(byte[] bytes) {
                random.nextBytes(bytes);
            }
        };
        List<byte[]> values = new ArrayList<>();
        try {
            for (ShamirSplitSecretShare share : ShamirSecretSplitter.getInstance(
                            ShamirSecretSplitter.Algorithm.AES, key.length, coefficients)
                    .resplit(key, era.threshold(), count)
                    .getSecretShares()) {
                values.add(share.getEncoded());
            }
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
        return values;
    }

    public Era era() {
        return era;
    }

    public boolean isSameAs(EraKey other) {
        return era.equals(other.era) && MessageDigest.isEqual(key, other.key);
    }

    byte[] secret() {
        return key;
    }

    public void write(Encoder out) {
        era.write(out).raw(key);
    }

    public static EraKey read(Decoder in) {
        return new EraKey(Era.read(in), in.raw(Secrets.BYTES));
    }

    @Override
    public String toString() {
        return "the key of era " + era.number();
    }
}

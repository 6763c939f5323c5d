package angel.keys.secret;

import angel.base.Decoder;
import angel.base.Encoder;
import angel.base.Failure;
import angel.keys.OwnerId;
import angel.keys.Sha256;
import angel.keys.SigningKey;
import java.util.Arrays;
import java.util.List;
import java.util.random.RandomGenerator;
import java.util.stream.IntStream;

/** The 24 words from which an owner's identity and recovery key derive.  It is not kept once they have seen it. */
public final class Phrase {
    static final int WORDS = 24;

    private static final int BITS_PER_WORD = 11;

    private final byte[] entropy;

    Phrase(byte[] entropy) {
        this.entropy = entropy;
    }

    public static Phrase random(RandomGenerator random) {
        return new Phrase(Secrets.random(random));
    }

    /**
     * Reads a phrase of up to 4,096 characters as people type it: in any case, with any separators, numbered or not,
     * and with words cut to four letters or more. Numbers, if given, decide the order.
     *
     * @throws Failure saying what is wrong. It may suggest words, so show it to the user but do not log it.
     */
    public static Phrase parse(String typed) {
        int[] indexes = TypedPhrase.indexes(typed);
        byte[] entropy = new byte[Secrets.BYTES];
        for (int bit = 0; bit < entropy.length * 8; bit++) {
            int value = (indexes[bit / BITS_PER_WORD] >> (BITS_PER_WORD - 1 - bit % BITS_PER_WORD)) & 1;
            entropy[bit / 8] |= (byte) (value << (7 - bit % 8));
        }
        Phrase phrase = new Phrase(entropy);
        if (!Arrays.equals(indexes, phrase.indexes())) {
            throw new Failure("These 24 words are not a recovery phrase: a word is wrong or two are swapped. "
                    + "Compare them with your written copy.");
        }
        return phrase;
    }

    /** For the one place where it waits until its owner has seen it. */
    public void write(Encoder out) {
        out.raw(entropy);
    }

    public static Phrase read(Decoder in) {
        return new Phrase(in.raw(Secrets.BYTES));
    }

    public List<String> words() {
        return IntStream.of(indexes()).mapToObj(WordList.WORDS::get).toList();
    }

    public OwnerId owner() {
        return new OwnerId(ownerKey().publicKey());
    }

    public RecoveryKey recoveryKey() {
        return new RecoveryKey(owner(), recoverySeed());
    }

    SigningKey ownerKey() {
        return new SigningKey(Secrets.derive(entropy, "angel/1/owner-key"));
    }

    byte[] recoverySeed() {
        return Secrets.derive(entropy, "angel/1/recovery-key");
    }

    byte[] tokenSecret() {
        return Secrets.derive(entropy, "angel/1/token-secret");
    }

    /** BIP-39: the entropy and the first byte of its hash, eleven bits to a word. */
    private int[] indexes() {
        byte[] bits = Arrays.copyOf(entropy, entropy.length + 1);
        bits[entropy.length] = Sha256.of(entropy)[0];
        int[] indexes = new int[WORDS];
        for (int bit = 0; bit < WORDS * BITS_PER_WORD; bit++) {
            int word = bit / BITS_PER_WORD;
            indexes[word] = (indexes[word] << 1) | ((bits[bit / 8] >> (7 - bit % 8)) & 1);
        }
        return indexes;
    }

    @Override
    public String toString() {
        return "Phrase[secret]";
    }
}

package angel.keys;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import angel.base.Decoder;
import angel.base.Encoder;
import angel.base.Malformed;
import angel.keys.secret.NodeKeys;
import angel.keys.secret.Phrase;
import java.util.Arrays;
import java.util.Random;
import org.junit.jupiter.api.Test;

class GenerationTest {
    private static final byte[] MESSAGE = {1, 2, 3};

    private final Random random = new Random(1);
    private final Phrase phrase = Phrase.random(random);
    private final NodeKeys keys = NodeKeys.certify(phrase, 7, random);

    @Test
    void namesItsOwnerAndNumberAfterEncoding() {
        Generation read = read(bytes(keys.generation()));

        assertThat(read).isEqualTo(keys.generation()).hasSameHashCodeAs(keys.generation());
        assertThat(read).isNotEqualTo(NodeKeys.certify(phrase, 7, random).generation());
        assertThat(read.owner()).isEqualTo(phrase.owner());
        assertThat(read.number()).isEqualTo(7);
    }

    @Test
    void everyChangeIsRefusedEvenWithTheOriginalCached() {
        Damage.assertEveryChangeIsRefused(bytes(keys.generation()), GenerationTest::read);
    }

    @Test
    void isVerifiedOnceButNotRememberedForEver() {
        byte[] bytes = bytes(keys.generation());
        Generation first = read(bytes);
        assertThat(read(bytes)).isSameAs(first);

        SigningKey stranger = new SigningKey(new byte[32]);
        for (int number = 0; number < 300; number++) {
            read(bytes(Generation.certify(stranger, number, stranger, stranger)));
        }

        assertThat(read(bytes)).isEqualTo(first).isNotSameAs(first);
    }

    @Test
    void ownerKeyForWhichAnyoneCanSignIsRefused() {
        // With the neutral point as the key, the signature (neutral point, 0) fits every message.
        byte[] bytes = bytes(keys.generation());
        int signature = bytes.length - Generation.SIGNATURE_BYTES;
        Arrays.fill(bytes, 1, 1 + OwnerId.BYTES, (byte) 0);
        Arrays.fill(bytes, signature, bytes.length, (byte) 0);
        bytes[1] = 1;
        bytes[signature] = 1;

        assertThatThrownBy(() -> read(bytes)).isInstanceOf(Malformed.class);
    }

    @Test
    void negativeNumberIsRefused() {
        assertThatThrownBy(() -> NodeKeys.certify(phrase, -1, random)).isInstanceOf(Malformed.class);
    }

    @Test
    void signatureFitsOneMessagePurposeAndGeneration() {
        Generation generation = keys.generation();
        Generation next = NodeKeys.certify(phrase, 8, random).generation();
        byte[] signature = keys.sign(Purpose.HEADER, MESSAGE);

        Damage.assertEveryChangeIsRefused(signature, bytes -> generation.verify(Purpose.HEADER, MESSAGE, bytes));
        Damage.assertEveryChangeIsRefused(MESSAGE, bytes -> generation.verify(Purpose.HEADER, bytes, signature));
        assertThatThrownBy(() -> generation.verify(Purpose.ENVELOPE, MESSAGE, signature))
                .isInstanceOf(Malformed.class);
        assertThatThrownBy(() -> next.verify(Purpose.HEADER, MESSAGE, signature))
                .isInstanceOf(Malformed.class);
    }

    private static byte[] bytes(Generation generation) {
        Encoder out = new Encoder();
        generation.write(out);
        return out.toBytes();
    }

    private static Generation read(byte[] bytes) {
        Decoder in = new Decoder(bytes);
        Generation generation = Generation.read(in);
        in.end();
        return generation;
    }
}

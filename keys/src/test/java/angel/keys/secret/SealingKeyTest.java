package angel.keys.secret;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import angel.base.Decoder;
import angel.base.Encoder;
import angel.base.Malformed;
import angel.keys.Damage;
import java.util.Arrays;
import java.util.List;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class SealingKeyTest {
    private static final int SEGMENT = 16384 + 16;

    private final Random random = new Random(1);
    private final SealingKey key = SealingKey.random(random);

    @ParameterizedTest
    @ValueSource(
            ints = {0, 1, 63, 64, 16383, 16384, 16385, 32767, 32768, 1 << 20, (1 << 20) + 16383, (4 << 20) - 1, 4 << 20
            })
    void sliceComesBackFromBehindItsPrefix(int length) {
        byte[] plain = bytes(length + 9);
        byte[] prefix = {7, 8, 9};

        byte[] sealed = key.seal(prefix, plain, 5, length);

        assertThat(sealed).startsWith(prefix);
        byte[] opened = key.open(Arrays.copyOf(sealed, sealed.length + 4), 3, sealed.length - 3);
        assertThat(Arrays.mismatch(opened, Arrays.copyOfRange(plain, 5, 5 + length)))
                .isEqualTo(-1);
    }

    @Test
    void messageThatEndsLikePaddingComesBackWhole() {
        byte[] plain = new byte[40_000];
        plain[100] = (byte) 0x80;

        assertThat(open(seal(plain))).isEqualTo(plain);
    }

    @ParameterizedTest
    @CsvSource({"0,64", "63,64", "64,72", "1000,1024", "1023,1024", "1024,1088", "1000000,1015808", "4194304,4325376"})
    void lengthIsRoundedUpByPadme(int length, long padded) {
        assertThat(Segments.paddedLength(length)).isEqualTo(padded);
    }

    @Test
    void everyChangeIsRefused() {
        Damage.assertEveryChangeIsRefused(seal(bytes(100)), this::open);
    }

    @Test
    void changeInAnySegmentIsRefusedPaddingIncluded() {
        byte[] sealed = seal(bytes(1 << 20));
        for (int at = 0; at < sealed.length; at += SEGMENT) {
            sealed[at] ^= 1;
            assertThatThrownBy(() -> open(sealed), "byte %d", at).isInstanceOf(Malformed.class);
            sealed[at] ^= 1;
        }
    }

    @Test
    void cutAtASegmentsEndIsRefusedEvenIfWhatRemainsLooksPadded() {
        byte[] plain = new byte[40_000];
        plain[16383] = (byte) 0x80;
        byte[] sealed = seal(plain);

        assertThatThrownBy(() -> key.open(sealed, 0, SEGMENT)).isInstanceOf(Malformed.class);
    }

    @Test
    void swappedSegmentsAreRefused() {
        byte[] sealed = seal(bytes(40_000));
        byte[] swapped = sealed.clone();
        System.arraycopy(sealed, 0, swapped, SEGMENT, SEGMENT);
        System.arraycopy(sealed, SEGMENT, swapped, 0, SEGMENT);

        assertThatThrownBy(() -> open(swapped)).isInstanceOf(Malformed.class);
    }

    @ParameterizedTest
    @CsvSource({"64,0", "64,1", "128,-128"})
    void wrongPaddingIsRefusedEvenUnderTheRightKey(int length, byte mark) {
        SegmentCipher cipher = new SegmentCipher(bytes(32));
        byte[] sealed = new byte[length + 16];
        cipher.encrypt(0, true, Arrays.copyOf(new byte[] {mark}, length), 0, length, sealed, 0);

        assertThatThrownBy(() -> new Segments(cipher).open(sealed, 0, sealed.length))
                .isInstanceOf(Malformed.class)
                .hasMessageContaining("padded");
    }

    @Test
    void anotherKeyDoesNotOpen() {
        byte[] sealed = seal(bytes(10));

        assertThatThrownBy(() -> SealingKey.random(random).open(sealed, 0, sealed.length))
                .isInstanceOf(Malformed.class);
    }

    @Test
    void replayingASealGivesTheSameBytes() {
        byte[] plain = bytes(10);

        assertThat(seal(plain)).isEqualTo(seal(plain));
    }

    @Test
    void derivedKeysDifferByLabelAndNumberAndSurviveEncoding() {
        Encoder out = new Encoder();
        key.write(out);

        assertThat(List.of(key, key.derive("a", 0), key.derive("a", 1), key.derive("b", 0)))
                .doesNotHaveDuplicates();
        assertThat(SealingKey.read(new Decoder(out.toBytes())).derive("a", 0))
                .isEqualTo(key.derive("a", 0))
                .hasSameHashCodeAs(key.derive("a", 0));
    }

    @Test
    void threadsDoNotDisturbEachOther() {
        byte[] plain = bytes(40_000);

        assertThat(IntStream.range(0, 200).parallel().allMatch(number -> {
                    SealingKey own = key.derive("thread", number);
                    byte[] sealed = own.seal(new byte[0], plain, 0, plain.length);
                    return Arrays.equals(plain, own.open(sealed, 0, sealed.length));
                }))
                .isTrue();
    }

    private byte[] bytes(int length) {
        byte[] bytes = new byte[length];
        random.nextBytes(bytes);
        return bytes;
    }

    private byte[] seal(byte[] plain) {
        return key.seal(new byte[0], plain, 0, plain.length);
    }

    private byte[] open(byte[] sealed) {
        return key.open(sealed, 0, sealed.length);
    }
}

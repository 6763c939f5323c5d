package angel.keys;

import static org.assertj.core.api.Assertions.assertThatThrownBy;

import angel.base.Malformed;
import java.util.Arrays;
import java.util.function.Consumer;

/** Spoils an encoding in every small way. */
public final class Damage {
    private Damage() {}

    public static void assertEveryChangeIsRefused(byte[] good, Consumer<byte[]> reader) {
        reader.accept(good);
        for (int at = 0; at < good.length; at++) {
            byte[] flipped = good.clone();
            flipped[at] ^= (byte) (1 << (at % 8));
            byte[] cut = Arrays.copyOf(good, at);
            assertThatThrownBy(() -> reader.accept(flipped), "byte %d flipped", at)
                    .isInstanceOf(Malformed.class);
            assertThatThrownBy(() -> reader.accept(cut), "cut to %d", at).isInstanceOf(Malformed.class);
        }
        assertThatThrownBy(() -> reader.accept(Arrays.copyOf(good, good.length + 1)))
                .isInstanceOf(Malformed.class);
    }
}

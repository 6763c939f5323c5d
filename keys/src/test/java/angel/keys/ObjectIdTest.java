package angel.keys;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import java.util.Random;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class ObjectIdTest {
    private static ObjectId idAt(byte[] bytes, int frame) {
        return new ObjectId(Arrays.copyOfRange(bytes, frame + 8, frame + 40));
    }

    private static int found(Map<ObjectId, Integer> known, byte[] bytes) {
        int found = 0;
        for (int at = 0; at < 400; at += 50) {
            found += known.containsKey(idAt(bytes, at)) ? 1 : 0;
        }
        return found;
    }

    @Test
    void anIdCutFromALargerArrayStaysRightOnceItsCodeIsOptimized() {
        byte[] bytes = new byte[500];
        new Random(1).nextBytes(bytes);
        Map<ObjectId, Integer> known = new HashMap<>();
        IntStream.range(0, 8).forEach(n -> known.put(idAt(bytes, 50 * n), n));
        long total = 0;
        for (int round = 0; round < 1_000_000; round++) {
            total += found(known, bytes);
        }
        assertThat(total).isEqualTo(8_000_000);
    }
}

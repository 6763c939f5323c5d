package angel.graph.clone;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.HashMap;
import java.util.Map;
import java.util.Random;
import org.junit.jupiter.api.Test;

class ReedSolomonTest {
    @Test
    void anyNeededSeatsGiveTheDataBack() {
        Random random = new Random(1);
        for (int round = 0; round < 500; round++) {
            int needed = 1 + random.nextInt(Spread.MAX_NEEDED);
            byte[] data = new byte[1 + random.nextInt(300)];
            random.nextBytes(data);
            Map<Integer, byte[]> parts = new HashMap<>();
            random.ints(0, round % 2 == 0 ? ReedSolomon.SEATS : needed + 3)
                    .distinct()
                    .limit(needed)
                    .forEach(seat -> parts.put(seat, ReedSolomon.part(data, needed, seat)));
            assertThat(ReedSolomon.join(parts, data.length))
                    .as("round %d", round)
                    .isEqualTo(data);
        }
    }

    /** Worked by hand: modulo x^8 + x^4 + x^3 + x^2 + 1, the inverses of 2 and 3 are 0x8e and 0xf4. */
    @Test
    void theFirstSeatsHaveTheStripesAndTheOthersTheirCauchyRows() {
        byte[] data = {1, 0, 2, 0, 1};
        assertThat(ReedSolomon.part(data, 2, 0)).containsExactly(1, 0, 2);
        assertThat(ReedSolomon.part(data, 2, 1)).containsExactly(0, 1, 0);
        assertThat(ReedSolomon.part(data, 2, 2)).containsExactly(0x8e, 0xf4, 1);
    }
}

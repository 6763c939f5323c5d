package angel.keys.secret;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import angel.base.Decoder;
import angel.base.Encoder;
import angel.base.Malformed;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.TreeMap;
import java.util.stream.Collectors;
import java.util.stream.LongStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class RootListTest {
    private static final int LEAVES = 2200;

    private final RootList fresh = RootList.fresh(new Random(1));

    @ParameterizedTest
    @ValueSource(ints = {1, 2, 3, 4, 5, 6, 7, 8})
    void agreesWithAMapOfLeafKeys(int seed) {
        Random random = new Random(seed);
        RootList list = RootList.union(List.of());
        Map<Long, SealingKey> model = new TreeMap<>();
        for (int step = 0; step < 25; step++) {
            long from = random.nextInt(LEAVES);
            long to = Math.min(LEAVES, from + random.nextInt(1 << random.nextInt(13)));
            switch (step == 0 ? 0 : random.nextInt(6)) {
                case 0, 1, 2 -> {
                    RootList root = RootList.fresh(random);
                    list = RootList.union(List.of(root.cover(from, to), revoke(list, from, to)));
                    LongStream.range(from, to).forEach(leaf -> model.put(leaf, root.derive(leaf)));
                }
                case 3 -> {
                    list = revoke(list, from, to);
                    model.keySet().removeIf(leaf -> from <= leaf && leaf < to);
                }
                case 4 -> {
                    list = list.cover(from / 8, LEAVES - to / 8);
                    model.keySet().removeIf(leaf -> leaf < from / 8 || leaf >= LEAVES - to / 8);
                }
                default -> {
                    long[] kept = random.longs(3 * LEAVES, 0, LEAVES).toArray();
                    list = list.keepOnly(kept);
                    model.keySet().retainAll(LongStream.of(kept).boxed().collect(Collectors.toSet()));
                }
            }
            list = RootList.read(new Decoder(bytes(list)));
            assertThat(leavesBelow(list)).as("step %d", step).isEqualTo(List.copyOf(model.keySet()));
            for (long leaf : model.keySet()) {
                assertThat(list.derive(leaf)).isEqualTo(model.get(leaf));
            }
        }
    }

    @ParameterizedTest
    @ValueSource(ints = {1, 2, 3, 4, 5})
    void noRemainingValueLeadsToARevokedKeyWhereverItIsPlaced(int seed) {
        Random random = new Random(seed);
        long from = random.nextInt(LEAVES - 40);
        long to = from + 1 + random.nextInt(40);
        RootList list = revoke(fresh.cover(0, LEAVES), from, to);

        for (long leaf = from; leaf < to; leaf++) {
            long revoked = leaf;
            assertThatThrownBy(() -> list.derive(revoked)).isInstanceOf(Malformed.class);
            for (Subroot subroot : subroots(list)) {
                Encoder out = new Encoder();
                subroot.write(out);
                byte[] encoded = out.toBytes();
                byte[] value = Arrays.copyOfRange(encoded, encoded.length - 32, encoded.length);
                // Whoever reads a list may claim that a value is any of the revoked leaf's ancestors.
                for (int level = 0; level <= 6; level++) {
                    long offset = level == 0 ? 0 : leaf >> (2 * (6 - level));
                    Decoder claim = new Decoder(
                            new Encoder().u8(level).varint(offset).raw(value).toBytes());
                    assertThat(Subroot.read(claim).derive(leaf)).isNotEqualTo(fresh.derive(leaf));
                }
            }
        }
    }

    @ParameterizedTest
    @CsvSource({"5,5,0", "5,6,1", "0,4,1", "0,1024,1", "0,4096,4", "1,1024,15", "3,21,6", "1023,2049,3"})
    void coverTakesTheFewestSubroots(long from, long to, int count) {
        long[] leaves = LongStream.range(from, to)
                .flatMap(leaf -> LongStream.of(leaf, from))
                .toArray();

        assertThat(subroots(fresh.cover(from, to))).hasSize(count);
        assertThat(bytes(fresh.keepOnly(leaves))).isEqualTo(bytes(fresh.cover(from, to)));
    }

    @Test
    void freshRootGivesEveryLeafItsOwnKey() {
        long last = Subroot.LEAVES - 1;

        assertThat(LongStream.of(0, 1, 4, 1024, 1L << 32, last).mapToObj(fresh::derive))
                .doesNotHaveDuplicates();
        assertThat(RootList.read(new Decoder(bytes(fresh))).derive(last))
                .isEqualTo(fresh.keepOnly(new long[] {last}).derive(last));
        assertThatThrownBy(() -> fresh.derive(-1)).isInstanceOf(Malformed.class);
        assertThatThrownBy(() -> fresh.derive(Long.MAX_VALUE)).isInstanceOf(Malformed.class);
    }

    /** As a new version's list comes about: by keeping the others. */
    private static RootList revoke(RootList list, long from, long to) {
        return list.keepOnly(LongStream.range(0, LEAVES)
                .filter(leaf -> leaf < from || leaf >= to)
                .toArray());
    }

    @Test
    void backwardRangeIsRefused() {
        assertThatThrownBy(() -> fresh.cover(2, 1)).isInstanceOf(IllegalArgumentException.class);
    }

    @Test
    void overlappingListsCannotBeJoined() {
        assertThatThrownBy(() -> RootList.union(List.of(fresh.cover(0, 4), fresh.cover(3, 5))))
                .isInstanceOf(Malformed.class);
    }

    @ParameterizedTest
    @CsvSource({"7,0", "0,1", "1,4503599627370496", "6,9223372036854775807", "6,4", "6,5", "5,1"})
    void nodeOutsideTheTreeOrOutOfOrderIsRefused(int level, long offset) {
        Encoder out = new Encoder().u8(1).varint(2).u8(6).varint(5).raw(new byte[32]);
        out.u8(level).varint(offset).raw(new byte[32]);

        assertThatThrownBy(() -> RootList.read(new Decoder(out.toBytes()))).isInstanceOf(Malformed.class);
    }

    private static byte[] bytes(RootList list) {
        Encoder out = new Encoder();
        list.write(out);
        return out.toBytes();
    }

    private static List<Subroot> subroots(RootList list) {
        Decoder in = new Decoder(bytes(list));
        in.version(1, "A root list");
        return in.list(LEAVES, () -> Subroot.read(in));
    }

    private static List<Long> leavesBelow(RootList list) {
        return subroots(list).stream()
                .flatMap(node -> LongStream.range(node.start(), node.end()).boxed())
                .toList();
    }
}

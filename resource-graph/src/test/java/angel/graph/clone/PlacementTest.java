package angel.graph.clone;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.assertj.core.api.Assertions.within;

import angel.base.Decoder;
import angel.base.Malformed;
import angel.keys.DeviceKey;
import angel.keys.ObjectId;
import angel.keys.OwnerId;
import angel.keys.ResourceId;
import angel.keys.TokenHash;
import java.util.Arrays;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class PlacementTest {
    private static final Spread CODE = new Spread(3, 5);

    private final Random random = new Random(1);
    private final List<Ref> blocks = Stream.generate(
                    () -> new Ref(ObjectKind.DATA, new ObjectId(bytes(32)), 100_000, null))
            .limit(4000)
            .toList();

    private byte[] bytes(int length) {
        byte[] bytes = new byte[length];
        random.nextBytes(bytes);
        return bytes;
    }

    private List<Placement.Seat> seats(long... weights) {
        return IntStream.range(0, weights.length)
                .mapToObj(at -> new Placement.Seat(new OwnerId(bytes(32)), at, weights[at]))
                .toList();
    }

    private static List<Ref> parts(Placement placement, Ref block) {
        return placement.seats().stream()
                .flatMap(seat -> Stream.ofNullable(placement.due(block, placement.standard(), seat.host())))
                .toList();
    }

    @Test
    void hostsDrawBlocksByTheirWeights() {
        Placement placement = new Placement(new Spread(1, 1), Map.of(), seats(100, 300, 600));
        for (Placement.Seat seat : placement.seats()) {
            long drawn = blocks.stream()
                    .filter(block -> placement.due(block, placement.standard(), seat.host()) != null)
                    .count();
            assertThat((double) drawn / blocks.size()).isCloseTo(seat.weight() / 1000.0, within(0.03));
        }
    }

    @Test
    void aHostThatLeavesChangesNothingThatTheOthersHave() {
        List<Placement.Seat> seats = seats(1, 5, 2, 1000, 3, 3, 8);
        Placement before = new Placement(CODE, Map.of(), seats);
        Placement after = new Placement(CODE, Map.of(), seats.subList(1, 7));
        for (Ref block : blocks) {
            assertThat(parts(before, block)).hasSize(5).doesNotHaveDuplicates();
            assertThat(parts(after, block))
                    .hasSize(5)
                    .containsAll(parts(before, block).stream()
                            .filter(part -> Kin.seat(part.id()) != 0)
                            .toList());
        }
    }

    @Test
    void aSmallBlockIsCopiedSoAsToSurviveAsMuch() {
        Ref small = new Ref(ObjectKind.DATA, blocks.get(0).id(), 200, null);
        assertThat(parts(new Placement(CODE, Map.of(), seats(1, 1, 1, 1, 1)), small))
                .containsExactly(small, small, small);
    }

    @Test
    void theWeakestRuleDecidesHowManyCanBeLost() {
        List<Placement.Seat> seats = seats(1, 1, 1, 1, 1, 1);
        Set<OwnerId> all = seats.stream().map(Placement.Seat::host).collect(Collectors.toCollection(HashSet::new));
        Placement placement = new Placement(
                Spread.EVERYWHERE,
                Map.of(new ResourceId(new byte[16]), CODE, ResourceId.random(random), Spread.SCRATCH),
                seats);
        assertThat(Placement.EVERYWHERE.spare(all)).isEqualTo(5);
        assertThat(placement.spare(all)).isEqualTo(2);
        seats.subList(0, 3).forEach(seat -> all.remove(seat.host()));
        assertThat(placement.spare(all)).isEqualTo(-1);
        assertThat(Placement.read(new Decoder(placement.toBytes()))).isEqualTo(placement);
    }

    @Test
    void aFragmentVerifiesAloneAndOnlyAsItsOwnersNodeSignedIt() {
        DeviceKey device = DeviceKey.standalone(bytes(32));
        GraphObject block =
                new GraphObject(ObjectKind.DATA.begin().raw(bytes(60)).toBytes(), new TokenHash(bytes(32)));
        Ref ref = Fragment.ref(block.ref(), 3, 4);
        GraphObject fragment = Fragment.cut(block, ref.id(), device);
        assertThat(new GraphObject(fragment.bytes(), block.tokenHash()).ref()).isEqualTo(ref);
        assertThat(Fragment.of(fragment, device.generation().owner())).isPresent();
        assertThat(Fragment.of(fragment, new OwnerId(bytes(32)))).isEmpty();
        assertThatThrownBy(() -> new GraphObject(fragment.bytes(), new TokenHash(bytes(32))))
                .isInstanceOf(Malformed.class);
        for (int at = 2; at < ref.size(); at++) {
            byte[] altered = Arrays.copyOf(fragment.bytes(), ref.size());
            altered[at] ^= 1;
            assertThatThrownBy(() -> new GraphObject(altered, block.tokenHash()))
                    .as("byte %d", at)
                    .isInstanceOf(Malformed.class);
        }
    }
}

package angel.graph.clone;

import angel.base.Decoder;
import angel.base.Encoder;
import angel.keys.OwnerId;
import angel.keys.ResourceId;
import angel.keys.Sha256;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Which host keeps which blocks. It stands in the signed root, so each host works its own part out, and neither a change of
 * policy nor a move rewrites any file. Headers and pages are at every host.
 */
public final class Placement {
    public static final int MAX_RULES = 1000;
    public static final Placement EVERYWHERE = new Placement(Spread.EVERYWHERE, Map.of(), List.of());

    /**
     * A host's place in the code.
     *
     * @param weight how much of the data it draws, against the others; 0 once it has been replaced
     */
    public record Seat(OwnerId host, int number, long weight) {}

    private final Spread standard;
    private final Map<ResourceId, Spread> rules;
    private final List<Seat> seats;
    private final List<Seat> taken;
    private final long fingerprint;

    /** A rule holds for all below its folder, history included, down to any folder with a rule of its own. */
    public Placement(Spread standard, Map<ResourceId, Spread> rules, List<Seat> seats) {
        this.standard = standard;
        this.rules = Collections.unmodifiableMap(new LinkedHashMap<>(rules));
        this.seats = List.copyOf(seats);
        this.taken = seats.stream().filter(seat -> seat.weight > 0).toList();
        this.fingerprint = ByteBuffer.wrap(Sha256.of(toBytes())).getLong();
    }

    public Spread standard() {
        return standard;
    }

    public Map<ResourceId, Spread> rules() {
        return rules;
    }

    /** What holds at the end of a trail of folders. */
    public Spread ruleAt(List<ResourceId> trail) {
        return trail.stream()
                .flatMap(folder -> Stream.ofNullable(rules.get(folder)))
                .reduce(standard, (above, below) -> below);
    }

    /** Empty unless blocks have ever been spread. */
    public List<Seat> seats() {
        return seats;
    }

    public boolean hasSeats() {
        return !seats.isEmpty();
    }

    public boolean isSeated(OwnerId host) {
        return taken.stream().anyMatch(seat -> seat.host.equals(host));
    }

    public long fingerprint() {
        return fingerprint;
    }

    public Stream<Spread> spreads() {
        return Stream.concat(Stream.of(standard), rules.values().stream());
    }

    /** Whether each host is to have every block. */
    public boolean isEverywhere() {
        return spreads().allMatch(Spread.EVERYWHERE::equals);
    }

    /** What a host keeps of a block: the block, a fragment or nothing. */
    public @Nullable Ref due(Ref block, Spread policy, OwnerId host) {
        Spread spread = policy.of(block);
        if (spread.hosts() == 0) {
            return spread.needed() == 0 ? null : block;
        }
        long point = ByteBuffer.wrap(block.id().bytes()).getLong();
        return taken.stream()
                .filter(seat -> seat.host.equals(host) && rank(point, seat) < spread.hosts())
                .findFirst()
                .map(seat -> spread.needed() == 1 ? block : Fragment.ref(block, spread.needed(), seat.number))
                .orElse(null);
    }

    /** By weighted rendezvous hashing, under which a host that comes or goes moves no block between the others. */
    private long rank(long point, Seat seat) {
        double own = distance(point, seat);
        return taken.stream()
                .filter(other -> {
                    int order = Double.compare(distance(point, other), own);
                    return order < 0 || (order == 0 && other.number < seat.number);
                })
                .count();
    }

    private static double distance(long point, Seat seat) {
        // SplitMix64, and a logarithm that is the same on every machine.
        long mixed = point + (seat.number + 1) * 0x9E3779B97F4A7C15L;
        mixed = (mixed ^ (mixed >>> 30)) * 0xBF58476D1CE4E5B9L;
        mixed = (mixed ^ (mixed >>> 27)) * 0x94D049BB133111EBL;
        return -StrictMath.log((((mixed ^ (mixed >>> 31)) >>> 11) + 1) * 0x1p-53) / seat.weight;
    }

    /** How many of some hosts can be lost, whichever they are, with every block still to be had from the rest. Below 0 if some cannot be had even now. */
    public int spare(Set<OwnerId> holders) {
        int absent = (int)
                taken.stream().filter(seat -> !holders.contains(seat.host)).count();
        return spreads()
                .filter(spread -> spread.hosts() > 0)
                .mapToInt(spread -> Math.min(spread.hosts(), taken.size()) - absent - spread.needed())
                .reduce(holders.size() - 1, Math::min);
    }

    /** The same without the rules that keep a single copy, whose blocks a cache limit never drops. */
    public Placement ofRedundantRules() {
        UnaryOperator<Spread> redundant =
                spread -> spread.hosts() > 0 && spread.hosts() == spread.needed() ? Spread.EVERYWHERE : spread;
        Map<ResourceId, Spread> rest = new LinkedHashMap<>(rules);
        rest.replaceAll((folder, spread) -> redundant.apply(spread));
        return new Placement(redundant.apply(standard), rest, seats);
    }

    public byte[] toBytes() {
        Encoder out = new Encoder();
        standard.write(out);
        out.varint(rules.size());
        rules.forEach((folder, spread) -> spread.write(out.raw(folder)));
        out.varint(seats.size());
        seats.forEach(seat -> out.raw(seat.host).u8(seat.number).varint(seat.weight));
        return out.toBytes();
    }

    public static Placement read(Decoder in) {
        Spread standard = Spread.read(in);
        Map<ResourceId, Spread> rules = new LinkedHashMap<>();
        for (int left = in.count(MAX_RULES); left > 0; left--) {
            rules.put(ResourceId.read(in), Spread.read(in));
        }
        return new Placement(
                standard, rules, in.list(ReedSolomon.SEATS, () -> new Seat(OwnerId.read(in), in.u8(), in.varint())));
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof Placement that && Arrays.equals(toBytes(), that.toBytes());
    }

    @Override
    public int hashCode() {
        return Long.hashCode(fingerprint);
    }
}

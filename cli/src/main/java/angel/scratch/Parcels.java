package angel.scratch;

import angel.base.Decoder;
import angel.base.Encoder;
import angel.base.Failure;
import angel.base.Malformed;
import angel.graph.clone.ReedSolomon;
import angel.keys.secret.RingKey;
import angel.maintainer.Circle;
import angel.peer.Cell;
import angel.peer.Friend;
import angel.peer.RingRequest;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.random.RandomGenerator;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/** Codes bytes into cells, one to each host for every stripe, and reads them back by voting on their versions. */
record Parcels(RingKey key, Circle circle, RandomGenerator random) {
    /** With the mark that padding adds, 64 KiB. */
    private static final int PLAIN_BYTES = (64 << 10) - 1;

    private static final int FORMAT = 1;
    private static final int PART_BYTES = PLAIN_BYTES - (1 + 2 + 2 * Long.BYTES);

    /** What all the cells of one writing of a parcel say alike. */
    record Edition(long version, int needed, int length) {
        int stripes() {
            return Math.max(1, ReedSolomon.partLength(length, needed * PART_BYTES));
        }
    }

    @SuppressWarnings("ArrayRecordComponent") // Parts are never compared.
    private record Part(Edition edition, int seat, byte[] bytes) {}

    Cell.Id id(byte[] name, int stripe, Friend host) {
        return Cell.Id.read(new Decoder(key.id(name, stripe, host.owner())));
    }

    /** Writing a name again replaces its cells in place. */
    void write(Friend host, int seat, byte[] name, long version, int needed, byte[] content) {
        Edition edition = new Edition(version, needed, content.length);
        List<Cell> cells = new ArrayList<>();
        for (int stripe = 0; stripe < edition.stripes(); stripe++) {
            int from = stripe * needed * PART_BYTES;
            byte[] plain = new Encoder()
                    .u8(FORMAT)
                    .i64(version)
                    .u8(needed)
                    .i64(content.length)
                    .u8(seat)
                    .raw(ReedSolomon.part(Arrays.copyOfRange(content, from, from + needed * PART_BYTES), needed, seat))
                    .toBytes();
            cells.add(new Cell(id(name, stripe, host), key.seal(key.id(name, stripe, host.owner()), plain, random)));
            if (stripe == edition.stripes() - 1 || cells.size() == Cell.MAX_AT_ONCE) {
                circle.ring(host, new RingRequest(List.copyOf(cells), List.of()));
                cells.clear();
            }
        }
    }

    /** The newest edition of which enough hosts have every stripe. Cells of different ones are never mixed. */
    Optional<byte[]> read(List<Friend> hosts, byte[] name) {
        Map<Edition, Map<Friend, Part>> votes = new HashMap<>();
        hosts.forEach(host -> fetch(host, name, 0, 1)
                .values()
                .forEach(part -> votes.computeIfAbsent(part.edition, edition -> new LinkedHashMap<>())
                        .put(host, part)));
        return votes.entrySet().stream()
                .filter(vote -> vote.getValue().size() >= vote.getKey().needed)
                .sorted(Comparator.comparingLong(vote -> -vote.getKey().version))
                .flatMap(vote -> join(name, vote.getKey(), vote.getValue()).stream())
                .findFirst();
    }

    private Optional<byte[]> join(byte[] name, Edition edition, Map<Friend, Part> voters) {
        List<Map<Integer, byte[]>> stripes = Stream.<Map<Integer, byte[]>>generate(HashMap::new)
                .limit(edition.stripes())
                .toList();
        Predicate<Map<Integer, byte[]>> isShort = parts -> parts.size() < edition.needed;
        voters.forEach((host, first) -> {
            Map<Integer, Part> parts = new HashMap<>(Map.of(0, first));
            for (int from = 1; from < stripes.size() && stripes.stream().anyMatch(isShort); from += Cell.MAX_AT_ONCE) {
                parts.putAll(fetch(host, name, from, Math.min(stripes.size(), from + Cell.MAX_AT_ONCE)));
            }
            parts.forEach((stripe, part) -> {
                if (part.edition.equals(edition) && isShort.test(stripes.get(stripe))) {
                    stripes.get(stripe).put(part.seat, part.bytes);
                }
            });
        });
        if (stripes.stream().anyMatch(isShort)) {
            return Optional.empty();
        }
        Encoder out = new Encoder();
        stripes.forEach(parts -> out.raw(ReedSolomon.join(parts, edition.needed * PART_BYTES)));
        return Optional.of(Arrays.copyOf(out.toBytes(), edition.length));
    }

    /** By stripe. What a host lacks, spoils or does not send is left out. */
    private Map<Integer, Part> fetch(Friend host, byte[] name, int from, int until) {
        Map<Cell.Id, Integer> stripes = new LinkedHashMap<>();
        IntStream.range(from, until).forEach(stripe -> stripes.put(id(name, stripe, host), stripe));
        Map<Integer, Part> parts = new HashMap<>();
        try {
            for (Cell cell : circle.ring(host, new RingRequest(List.of(), List.copyOf(stripes.keySet())))
                    .found()) {
                Optional.ofNullable(stripes.get(cell.id()))
                        .ifPresent(stripe -> open(cell).ifPresent(part -> parts.put(stripe, part)));
            }
        } catch (Failure e) {
            // The other hosts may be enough.
        }
        return parts;
    }

    boolean opens(Cell cell) {
        return open(cell).isPresent();
    }

    private Optional<Part> open(Cell cell) {
        try {
            Decoder in = new Decoder(key.open(cell.id().write(new Encoder()).toBytes(), cell.bytes()));
            in.version(FORMAT, "A cell");
            return Optional.of(new Part(new Edition(in.i64(), in.u8(), (int) in.i64()), in.u8(), in.raw(PART_BYTES)));
        } catch (Malformed e) {
            return Optional.empty();
        }
    }
}

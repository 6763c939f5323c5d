package angel.maintainer;

import angel.keys.OwnerId;
import angel.peer.Address;
import angel.peer.Sighting;
import java.util.Comparator;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** For each clone held here, how its other holders were last found, by this node or by one that told it. */
final class CloneLists {
    private record Key(OwnerId owner, OwnerId holder) {}

    private final Parts parts;
    private final Map<Key, Sighting> sightings = new ConcurrentHashMap<>();

    CloneLists(Parts parts) {
        this.parts = parts;
    }

    /** Only the hosts that the owner's notice names, so that no hint can add a stranger. */
    List<Sighting> of(OwnerId owner) {
        return parts.post().notice(owner).hosts().stream()
                .map(host -> sightings.get(new Key(owner, host.owner())))
                .filter(Objects::nonNull)
                .toList();
    }

    void saw(OwnerId owner, OwnerId holder, Sighting.Verdict verdict, @Nullable Address address) {
        sightings.put(
                new Key(owner, holder),
                new Sighting(holder, verdict, parts.now().getEpochSecond(), address));
    }

    /** Takes over what is newer. That another could not reach a holder says less than that this node could. */
    void complete(OwnerId owner, List<Sighting> told) {
        long now = parts.now().getEpochSecond();
        for (Sighting sighting : told) {
            if (sighting.time() <= now
                    && parts.post().notice(owner).member(sighting.holder()).isPresent()) {
                sightings.merge(
                        new Key(owner, sighting.holder()),
                        sighting,
                        (known, other) -> other.time() > known.time() && other.verdict() != Sighting.Verdict.UNREACHABLE
                                ? other
                                : known);
            }
        }
    }

    /** Where others have found a node. */
    List<Address> addressesOf(OwnerId holder) {
        return sightings.values().stream()
                .filter(sighting -> sighting.holder().equals(holder))
                .sorted(Comparator.comparingLong(Sighting::time)
                        .reversed()
                        .thenComparing(sighting -> String.valueOf(sighting.address())))
                .flatMap(sighting -> Stream.ofNullable(sighting.address()))
                .distinct()
                .limit(2)
                .toList();
    }
}

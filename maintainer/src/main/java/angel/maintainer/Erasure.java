package angel.maintainer;

import angel.graph.clone.Order;
import angel.keys.OwnerId;
import angel.peer.SavedJson;
import java.util.Base64;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The owner's record of one erasure. It holds no name of a file.
 *
 * @param order the signed order, in base 64
 * @param finalSince in seconds since 1970, or 0 while it waits
 */
public record Erasure(String order, List<Holder> holders, long finalSince) implements SavedJson.Checked {
    /**
     * A host that had the file, or may have.
     *
     * @param receipt its signed receipt, in base 64
     * @param due when its hold runs out, as it has said, in seconds since 1970; or 0
     */
    public record Holder(
            String owner, String name, @Nullable String receipt, long due) {}

    @Override
    public void check() {
        SavedJson.requireSeconds(finalSince);
        for (Holder holder : holders) {
            OwnerId.parse(holder.owner);
            SavedJson.requireSeconds(holder.due);
        }
    }

    public Order parsedOrder() {
        return Order.parse(Base64.getDecoder().decode(order));
    }

    public List<Holder> waitingFor() {
        return holders.stream().filter(holder -> holder.receipt == null).toList();
    }

    /** With a host's line added or replaced. */
    Erasure with(Holder next) {
        Map<String, Holder> byOwner = new LinkedHashMap<>();
        Stream.concat(holders.stream(), Stream.of(next)).forEach(holder -> byOwner.put(holder.owner, holder));
        return new Erasure(order, List.copyOf(byOwner.values()), finalSince);
    }

    Optional<Holder> holder(String owner) {
        return holders.stream().filter(holder -> holder.owner.equals(owner)).findFirst();
    }
}

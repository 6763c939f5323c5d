package angel.scratch;

import angel.base.Failure;
import angel.graph.clone.Batches;
import angel.graph.clone.Challenge;
import angel.graph.clone.Clone;
import angel.graph.clone.GraphObject;
import angel.graph.clone.Placement;
import angel.graph.clone.Ref;
import angel.graph.clone.Spread;
import angel.keys.ResourceId;
import angel.peer.Friend;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import java.util.function.Supplier;

/** Lists the blocks of a scratch folder, and first brings back any that are not here: from hosts, or else from the rings. */
record Gleaning(Clone own, Parcels parcels, List<Friend> rings) {
    static final int MAX_BLOCKS = 200_000;

    /**
     * What is here.
     *
     * @param blocks by their ids in hex
     */
    record Result(Map<String, Ref> blocks, boolean isWhole) {}

    Result run(ResourceId id, Ref folder, Placement placement) {
        Map<String, Ref> blocks = new LinkedHashMap<>();
        boolean isOutlined = own.inventory(folder, placement).forEachBlock(placed -> {
            if (placed.spread().equals(Spread.SCRATCH)
                    && blocks.put(placed.block().id().hex(), placed.block()) == null
                    && blocks.size() > MAX_BLOCKS) {
                throw new Failure(
                        "A scratch folder can have 200,000 files and blocks at most: split it, or give it another policy.");
            }
        });
        Supplier<List<Ref>> missing = () -> blocks.values().stream()
                .filter(block -> !own.contains(block.id()))
                .toList();
        Consumer<GraphObject> keep = block -> {
            if (blocks.containsKey(block.id().hex())) {
                own.add(block);
            }
        };
        // Hosts have what was written before the folder became scratch.
        Batches.of(missing.get(), Challenge.MAX_IDS, 8 << 20)
                .forEach(some -> parcels.circle().hosts().fetch(some, keep));
        if (!missing.get().isEmpty()) {
            for (long bundle : parcels.read(rings, Shelf.headName(id.hex()))
                    .map(Shelf::bundlesIn)
                    .orElse(List.of())) {
                parcels.read(rings, Bundle.name(bundle)).ifPresent(content -> Bundle.unpack(content, keep));
            }
        }
        own.sync();
        boolean lacksSome = blocks.values().removeIf(block -> !own.contains(block.id()));
        return new Result(blocks, isOutlined && !lacksSome);
    }
}

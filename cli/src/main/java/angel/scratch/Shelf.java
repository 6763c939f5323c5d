package angel.scratch;

import angel.base.Decoder;
import angel.base.Encoder;
import angel.graph.clone.Ref;
import angel.keys.ObjectId;
import angel.keys.ResourceId;
import angel.peer.SavedJson;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.LongSupplier;

/**
 * One scratch folder as the rings are to have it. Its <i>head</i> lists its bundles, and is rewritten in place, under a name
 * that follows from the folder's id.
 *
 * @param folder its id, in hex
 * @param source the id of the folder's header that it was made from, or empty if blocks were missing
 */
record Shelf(String folder, String source, long version, int needed, List<Bundle> bundles) {
    private static final int MAX_BUNDLES = 100_000;

    /** For one that is read from a file. */
    void check() {
        ResourceId.parse(folder);
        checkParcel(version, needed);
        for (Bundle bundle : bundles) {
            checkParcel(bundle.version(), bundle.needed());
            SavedJson.require(bundle.length() >= 0 && bundle.length() < 1 << 30);
            bundle.blocks().forEach(ObjectId::parse);
        }
    }

    private static void checkParcel(long version, int needed) {
        checkVersion(version);
        SavedJson.require(needed >= 1 && needed <= Rings.MAX_HOSTS);
    }

    /** The next one is counted on from the highest. */
    static void checkVersion(long version) {
        SavedJson.require(version >= 0 && version < 1L << 62);
    }

    static byte[] headName(String folder) {
        return new Encoder().text("head").text(folder).toBytes();
    }

    byte[] head() {
        Encoder out = new Encoder().varint(bundles.size());
        bundles.forEach(bundle -> out.i64(bundle.version()));
        return out.toBytes();
    }

    static List<Long> bundlesIn(byte[] head) {
        Decoder in = new Decoder(head);
        return in.list(MAX_BUNDLES, in::i64);
    }

    int cells() {
        return new Parcels.Edition(version, needed, head().length).stripes()
                + bundles.stream().mapToInt(Bundle::cells).sum();
    }

    /** Keeps the bundles that are still wanted whole, and packs the other blocks anew, with those of any small bundle. */
    Shelf with(Map<String, Ref> blocks, String newSource, int newNeeded, LongSupplier versions) {
        List<Bundle> intact = bundles.stream()
                .filter(bundle ->
                        bundle.needed() == newNeeded && blocks.keySet().containsAll(bundle.blocks()))
                .toList();
        if (needed == newNeeded
                && intact.equals(bundles)
                && intact.stream().mapToInt(bundle -> bundle.blocks().size()).sum() == blocks.size()) {
            return new Shelf(folder, newSource, version, needed, bundles);
        }
        List<Bundle> next = new ArrayList<>(
                intact.stream().filter(bundle -> !bundle.isSmall()).toList());
        Map<String, Ref> loose = new LinkedHashMap<>(blocks);
        next.forEach(bundle -> bundle.blocks().forEach(loose::remove));
        next.addAll(Bundle.pack(loose.values(), newNeeded, versions));
        return new Shelf(folder, newSource, versions.getAsLong(), newNeeded, next);
    }
}

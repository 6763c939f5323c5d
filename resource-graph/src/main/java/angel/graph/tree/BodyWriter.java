package angel.graph.tree;

import angel.base.Encoder;
import angel.graph.clone.Ref;
import angel.keys.ResourceId;
import java.util.ArrayList;
import java.util.List;
import java.util.function.BiConsumer;

/** Encodes a node in two streams: its references, which hosts may read, and everything else, which gets sealed. */
final class BodyWriter extends Encoder {
    private final List<Ref> refs = new ArrayList<>();
    private final Sealer sealer;
    private final ResourceId resource;

    /** Pages that are sealed on the way belong to {@code resource}, and carry its token hash. */
    BodyWriter(Sealer sealer, ResourceId resource) {
        this.sealer = sealer;
        this.resource = resource;
    }

    void ref(Ref ref) {
        refs.add(ref);
    }

    /** Points to a child resource, sealing it first if need be. */
    void link(Slot<Resource> child) {
        pointer(child.seal(sealer::resource));
    }

    /** Points to a page, sealing it first if need be. */
    <T> void page(Slot<T> page, BiConsumer<T, BodyWriter> encode) {
        pointer(page.seal(node -> sealer.tablePage(resource, node, encode)));
    }

    private void pointer(Pointer pointer) {
        ref(pointer.ref());
        pointer.key().write(this);
    }

    List<Ref> refs() {
        return refs;
    }
}

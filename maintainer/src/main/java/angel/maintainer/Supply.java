package angel.maintainer;

import static java.util.Objects.requireNonNull;

import angel.graph.clone.Clone;
import angel.graph.clone.Fragment;
import angel.graph.clone.GraphObject;
import angel.graph.clone.Kin;
import angel.graph.clone.ObjectKind;
import angel.graph.clone.ObjectSource;
import angel.graph.clone.Ref;
import angel.keys.ObjectId;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.Consumer;

/** What the owner has for hosts: its objects, fragments that it cuts as they are asked for, and dropped blocks, which it passes through. */
record Supply(Parts parts, Fetcher fetcher) implements ObjectSource {
    @Override
    public void fetch(List<Ref> refs, Consumer<GraphObject> sink) {
        Clone own = parts.own();
        Map<ObjectId, Ref> elsewhere = new LinkedHashMap<>();
        for (Ref ref : refs) {
            Optional<GraphObject> here = Kin.isFragment(ref.id()) ? own.blockOf(ref.id()) : own.read(ref.id());
            here.ifPresent(object -> give(ref, object, sink));
            if (here.isEmpty()
                    && ref.kind().isContent()
                    && !Kin.isAny(ref.id())
                    && (own.drops().limit() > 0 || own.drops().count() > 0)) {
                elsewhere.put(Kin.any(ref.id()), ref);
            }
        }
        // A request by id alone gives no size, and a fragment's is not its block's.
        List<Ref> blocks = elsewhere.entrySet().stream()
                .map(each -> new Ref(
                        ObjectKind.DATA,
                        each.getKey(),
                        each.getValue().size() == 0
                                ? 1 << 20
                                : each.getValue().size()
                                        * (Kin.isFragment(each.getValue().id())
                                                ? Kin.needed(each.getValue().id())
                                                : 1),
                        null))
                .toList();
        boolean allAnswered = fetcher.fetchAll(
                blocks, block -> give(requireNonNull(elsewhere.remove(Kin.any(block.id()))), block, sink));
        if (allAnswered) {
            own.drops()
                    .recall(elsewhere.keySet().stream().filter(own.drops()::has).toList());
        }
    }

    private void give(Ref asked, GraphObject object, Consumer<GraphObject> sink) {
        if (Kin.isFragment(asked.id()) && object.kind() == ObjectKind.DATA) {
            sink.accept(Fragment.cut(object, asked.id(), parts.post().device()));
        } else if (object.id().equals(asked.id()) && object.kind() != ObjectKind.STUB) {
            sink.accept(object);
        }
    }
}

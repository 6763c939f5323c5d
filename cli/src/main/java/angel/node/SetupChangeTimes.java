package angel.node;

import angel.base.Decoder;
import angel.base.Encoder;
import angel.base.Failure;
import angel.graph.tree.BinaryNote;
import angel.graph.tree.OtherBranch;
import angel.graph.tree.SetupNote;
import angel.graph.tree.Tree;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * Records in the tree when each item of the owner's set-up last changed. The state that two branches parted from is gone
 * by the time of their merge, so only this tells which side changed an item. Thread-safe.
 */
final class SetupChangeTimes {
    private static final String NOTE = "set-up changes";
    private static final int VERSION = 1;
    /** The oldest go first. */
    private static final int MAX_ITEMS = 2500;

    /** The ticks in one branch. */
    record Ticks(Map<String, Long> byItem) {
        static Ticks in(@Nullable String note) {
            Map<String, Long> byItem = new TreeMap<>();
            if (note != null) {
                Decoder in = BinaryNote.open(note, VERSION, "The record of changes to the set-up");
                for (int left = in.count(MAX_ITEMS); left > 0; left--) {
                    byItem.put(in.text(), in.varint());
                }
            }
            return new Ticks(byItem);
        }

        /** 0 if it has not changed since the first release, which kept no record. */
        long of(SetupNote note, String item) {
            return byItem.getOrDefault(name(note.key(), item), 0L);
        }
    }

    private final Tree tree;
    private final List<SetupNote> notes;

    SetupChangeTimes(Tree tree, List<SetupNote> notes) {
        this.tree = tree;
        this.notes = notes;
    }

    Ticks here() {
        return Ticks.in(Notes.read(tree, NOTE).orElse(null));
    }

    static Ticks there(OtherBranch branch) {
        return Ticks.in(branch.notes().get(NOTE));
    }

    /** To be called before a note is replaced by {@code text}. */
    void record(String key, String text) {
        for (SetupNote note : notes) {
            if (note.key().equals(key)) {
                record(note, changedItems(note, text));
            }
        }
    }

    private Set<String> changedItems(SetupNote note, String text) {
        try {
            return differences(itemsIn(note, Notes.read(tree, note.key()).orElse(null)), note.items(text));
        } catch (Failure e) {
            // A note that is damaged, or from a newer release. Its reader reports that.
            return Set.of();
        }
    }

    /** Has some items count as decided now. */
    synchronized void record(SetupNote note, Set<String> items) {
        if (items.isEmpty()) {
            return;
        }
        Map<String, Long> ticks = here().byItem;
        long now = tree.nextTick();
        items.forEach(item -> ticks.put(name(note.key(), item), now));
        save(ticks);
    }

    synchronized void forget(String key, String itemPrefix) {
        Map<String, Long> ticks = here().byItem;
        ticks.keySet().removeIf(name -> name.startsWith(name(key, itemPrefix)));
        save(ticks);
    }

    private void save(Map<String, Long> ticks) {
        Encoder out = new Encoder().u8(VERSION).varint(Math.min(MAX_ITEMS, ticks.size()));
        ticks.entrySet().stream()
                .sorted(Map.Entry.<String, Long>comparingByValue().reversed())
                .limit(MAX_ITEMS)
                .forEach(item -> out.text(item.getKey()).varint(item.getValue()));
        tree.note(NOTE, BinaryNote.text(out));
    }

    private static String name(String key, String item) {
        return key + " " + item;
    }

    static Map<String, Object> itemsIn(SetupNote note, @Nullable String text) {
        return text == null ? Map.of() : note.items(text);
    }

    static Set<String> differences(Map<String, Object> one, Map<String, Object> other) {
        return Stream.concat(one.keySet().stream(), other.keySet().stream())
                .filter(item -> !Objects.equals(one.get(item), other.get(item)))
                .collect(Collectors.toCollection(TreeSet::new));
    }
}

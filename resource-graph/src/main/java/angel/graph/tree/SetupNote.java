package angel.graph.tree;

import angel.keys.ResourceId;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** One of the tree's notes that holds what the owner has set up, such as the settings. A merge takes it over item by item. */
public interface SetupNote {

    /**
     * An item as another branch has it.
     *
     * @param value null if that branch has none
     * @param notes all of that branch's
     * @param folders the id here of each of its folders that has another id there
     */
    record Theirs(@Nullable Object value, Map<String, String> notes, Map<ResourceId, ResourceId> folders) {}

    /** The note's name in the tree. */
    String key();

    /** The values in a text of this note, by ids that hold no name of the user's and no space. */
    Map<String, Object> items(String note);

    /** Whether one value of an item protects more than another. A merge never takes the one that protects less. */
    default boolean protectsMore(String item, @Nullable Object one, @Nullable Object other) {
        return false;
    }

    /** Makes an item here as it is there. */
    void take(String item, Theirs theirs);
}

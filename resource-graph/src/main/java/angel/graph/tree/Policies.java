package angel.graph.tree;

import angel.base.Encoder;
import angel.graph.clone.Placement;
import angel.graph.clone.Spread;
import angel.keys.ResourceId;
import java.util.List;

/** The tree's {@link Placement}, and the folders that its rules are about. A rule names its folder by id, and so follows a move. */
public final class Policies {
    public static final String NOTE = "placement";
    private static final int VERSION = 1;

    private final Tree tree;
    private final Writer writer;

    Policies(Tree tree, Writer writer) {
        this.tree = tree;
        this.writer = writer;
    }

    static Placement in(Root state) {
        String note = state.notes().get(NOTE);
        return note == null ? Placement.EVERYWHERE : parse(note);
    }

    public static Placement parse(String note) {
        return Placement.read(BinaryNote.open(note, VERSION, "The list of policies"));
    }

    public Placement placement() {
        return in(writer.state());
    }

    /** It holds from the next revision on. */
    public void place(Placement next) {
        tree.note(NOTE, BinaryNote.text(new Encoder().u8(VERSION).raw(next.toBytes())));
    }

    /** Such a move must copy. The history would go along, and whoever can move files could so have hosts let go of anything. */
    public boolean entersScratch(TreePath from, TreePath to) {
        return !to.isRoot() && isScratch(to.parent()) && !isScratch(from);
    }

    private boolean isScratch(TreePath path) {
        Placement placement = placement();
        if (!placement.rules().containsValue(Spread.SCRATCH)) {
            return false;
        }
        try (Snapshot now = tree.snapshot()) {
            TreePath nearest = path;
            while (now.find(nearest).isEmpty()) {
                nearest = nearest.parent();
            }
            return placement
                    .ruleAt(now.past().root().trail(writer.vault(), nearest).orElseThrow().stream()
                            .map(Entry::id)
                            .toList())
                    .equals(Spread.SCRATCH);
        }
    }

    /** The ids of the folders that lead to a present one, without the top folder. */
    public List<ResourceId> trail(TreePath path) {
        return tree.folders().trail(path, "have a policy").stream().skip(1).toList();
    }
}

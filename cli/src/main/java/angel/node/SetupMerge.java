package angel.node;

import angel.graph.tree.OtherBranch;
import angel.graph.tree.SetupNote;
import angel.graph.tree.Tree;
import angel.keys.ResourceId;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** Takes over what the owner set up on another branch: settings, friends, targets, backups and policies. Of two changes to one item, the later stands. */
final class SetupMerge {
    private final Tree tree;
    private final List<SetupNote> notes;
    private final SetupChangeTimes times;

    /** Items are taken in the order of {@code notes}. */
    SetupMerge(Tree tree, List<SetupNote> notes) {
        this.tree = tree;
        this.notes = notes;
        this.times = new SetupChangeTimes(tree, notes);
        tree.beforeNoting(times::record);
    }

    /** Whether the branch may have kept history from before the parting that retention has dropped here. */
    boolean mayKeepOlderHistory(OtherBranch branch) {
        SetupChangeTimes.Ticks there = SetupChangeTimes.there(branch);
        SetupChangeTimes.Ticks here = times.here();
        return notes.stream()
                .filter(note -> note.key().equals(Notes.SETTINGS))
                .anyMatch(settings -> SettingsNote.RETENTION.stream()
                        .map(Setting::key)
                        .anyMatch(item -> Math.max(there.of(settings, item), here.of(settings, item)) > branch.parted()
                                || settings.protectsMore(
                                        item,
                                        theirItems(settings, branch).get(item),
                                        myItems(settings).get(item))));
    }

    /** Has the items of a note that begin with {@code prefix} count as never changed here. */
    void forgetChanges(String key, String prefix) {
        times.forget(key, prefix);
    }

    /** Returns the names of the notes that it has changed. */
    List<String> merge(OtherBranch branch, Map<ResourceId, ResourceId> folders) {
        SetupChangeTimes.Ticks there = SetupChangeTimes.there(branch);
        SetupChangeTimes.Ticks here = times.here();
        List<String> changed = new ArrayList<>();
        for (SetupNote note : notes) {
            Map<String, Object> mine = myItems(note);
            Map<String, Object> theirs = theirItems(note, branch);
            for (String item : SetupChangeTimes.differences(mine, theirs)) {
                long myTick = here.of(note, item);
                long theirTick = there.of(note, item);
                // With no record on either side, theirs is the likelier to be later, but nothing is removed on a guess.
                boolean isLater = theirTick > myTick || (theirTick == myTick && theirs.containsKey(item));
                boolean isSafer = note.protectsMore(item, theirs.get(item), mine.get(item));
                if ((isLater && !note.protectsMore(item, mine.get(item), theirs.get(item)))
                        || (isSafer && theirTick > branch.parted())) {
                    note.take(item, new SetupNote.Theirs(theirs.get(item), branch.notes(), folders));
                    changed.add(note.key());
                } else if (theirTick > myTick) {
                    // Otherwise their value would win if their branch is recovered and this one merged into it.
                    times.record(note, Set.of(item));
                }
            }
        }
        return changed.stream().distinct().toList();
    }

    private Map<String, Object> myItems(SetupNote note) {
        return SetupChangeTimes.itemsIn(note, Notes.read(tree, note.key()).orElse(null));
    }

    private static Map<String, Object> theirItems(SetupNote note, OtherBranch branch) {
        return SetupChangeTimes.itemsIn(note, branch.notes().get(note.key()));
    }
}

package angel.peer;

import java.util.List;

/** Reads what {@link Friends#export} wrote, without a home. */
public final class ExportedFriends {
    private ExportedFriends() {}

    public static List<Friend> parse(String exported) {
        return SavedJson.parse(exported, Friends.Saved.class, "The list of friends").friends().stream()
                .map(Friends.SavedFriend::restore)
                .toList();
    }
}

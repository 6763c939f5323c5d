package angel.node;

import angel.graph.tree.SetupNote;
import angel.keys.OwnerId;
import angel.maintainer.Circle;
import angel.peer.Friend;
import angel.peer.Friends;
import angel.peer.Rates;
import java.time.Duration;
import java.util.HashMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** The friends and what the owner has agreed with each, as a merge sees them. Of two holds it keeps the longer. */
record FriendsNote(Circle circle) implements SetupNote {
    /** An item is a friend's id, alone for the friendship itself, or with one of these after it. */
    private static final String HOLD = "/hold";

    private static final String QUOTA = "/quota";
    private static final String RATES = "/rates";
    private static final String NAME = "/name";

    @Override
    public String key() {
        return Notes.FRIENDS;
    }

    @Override
    public Map<String, Object> items(String note) {
        Map<String, Object> items = new HashMap<>();
        for (Friend friend : Friends.listedIn(note)) {
            String id = friend.owner().hex();
            items.putAll(Map.of(
                    id,
                    true,
                    id + HOLD,
                    friend.hold(),
                    id + QUOTA,
                    friend.quotaHere(),
                    id + RATES,
                    friend.rates(),
                    id + NAME,
                    friend.name()));
        }
        return items;
    }

    @Override
    public boolean protectsMore(String item, @Nullable Object one, @Nullable Object other) {
        return one instanceof Duration hold && other instanceof Duration otherHold && hold.compareTo(otherHold) > 0;
    }

    /** New friends have come with {@link Friends#adopt}, and targets are removed with their places. */
    @Override
    public void take(String item, Theirs theirs) {
        String id = item.split("/", 2)[0];
        circle.friends().find(OwnerId.parse(id)).ifPresent(friend -> {
            Object value = theirs.value();
            if (value instanceof Duration hold) {
                circle.contracts().amend(friend, known -> known.holdingFor(hold));
            } else if (value instanceof Long quota) {
                circle.contracts().amend(friend, known -> known.granted(quota));
            } else if (value instanceof Rates rates) {
                circle.contracts().amend(friend, known -> known.limitedTo(rates));
            } else if (value instanceof String name
                    && circle.friends().called(name).isEmpty()) {
                circle.friends().rename(friend.owner(), name);
            } else if (item.equals(id)
                    && value == null
                    && !friend.isTarget()
                    && circle.layout().isDispensable(friend)) {
                circle.contracts().end(friend, true);
            }
        });
    }
}

package angel.node;

import angel.base.Failure;
import angel.graph.tree.Tree;
import angel.peer.Friend;
import angel.peer.Friends;
import angel.peer.Ring;
import angel.sharing.Rules;
import angel.sharing.Sharing;
import java.time.Duration;
import java.util.Map;
import java.util.Optional;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Puts the settings into force in a node's parts. */
final class Tuning {
    record Parts(
            Settings settings,
            Tree tree,
            Friends friends,
            Presence presence,
            Notifier notifier,
            Steward steward,
            Ring ring,
            Dealer dealer,
            Sharing sharing) {}

    private final Parts parts;
    private volatile @Nullable String keyTrouble;
    private volatile Duration patience = Setting.duration(Setting.ALERTS_AFTER.standard());

    Tuning(Parts parts) {
        this.parts = parts;
    }

    /** How long there may be no verified copy. */
    Duration patience() {
        return patience;
    }

    Optional<String> keyTrouble() {
        return Optional.ofNullable(keyTrouble);
    }

    /** Throws if a setting cannot take that value as things are. */
    void requirePossible(Setting setting, String value) {
        long hosts = parts.friends.people().stream().filter(Friend::isHost).count();
        if (setting == Setting.ESCROW_THRESHOLD && Integer.parseInt(value) > Math.max(1, hosts)) {
            throw new Failure("A recovery would take %s hosts, and you have %d: pair with more friends first."
                    .formatted(value, hosts));
        }
    }

    /** Takes the one step that can be checked only by trying it, so that it fails before any of the values is stored. */
    void prepareFor(Map<Setting, String> values) {
        String folder = values.get(Setting.EPOCH_KEY_FOLDER);
        if (folder != null) {
            parts.tree.keepKeyIn(Setting.folder(folder));
        }
    }

    void apply() {
        boolean isSound = parts.settings.trouble().isEmpty();
        Function<Setting, String> value = (isSound ? parts.settings.read() : parts.settings.salvage())::get;
        parts.presence.apply(value);
        parts.notifier.apply(value);
        parts.steward.apply(value);
        parts.sharing.setRules(new Rules(
                Setting.size(value.apply(Setting.SHARE_LIMIT)),
                Setting.size(value.apply(Setting.MIRROR_MIN_SIZE)),
                value.apply(Setting.MIRROR_STRANGERS).equals(Setting.ON)));
        patience = Setting.duration(value.apply(Setting.ALERTS_AFTER));
        parts.tree.limitEpochs(Setting.duration(value.apply(Setting.EPOCH_LENGTH)));
        if (!isSound) {
            // Keys are neither moved nor dealt anew on a guess.
            return;
        }
        long spare = Setting.size(value.apply(Setting.RING_SIZE));
        long allowance = Setting.size(value.apply(Setting.RING_ALLOWANCE));
        parts.ring.offer(spare, allowance > 0 ? allowance : 2 * spare);
        parts.dealer.setGrace(Setting.duration(value.apply(Setting.POLICY_GRACE)));
        parts.dealer.setThreshold(Integer.parseInt(value.apply(Setting.ESCROW_THRESHOLD)));
        try {
            keyTrouble = parts.tree.keepKeyIn(Setting.folder(value.apply(Setting.EPOCH_KEY_FOLDER))).stream()
                    .map(old ->
                            "%s is the key of the machine before, and opens what that had, erased since or not: overwrite and delete it when you no longer need that machine."
                                    .formatted(old))
                    .findFirst()
                    .orElse(null);
        } catch (Failure e) {
            keyTrouble = "The epoch key stays where it is. " + e.getMessage();
        }
    }
}

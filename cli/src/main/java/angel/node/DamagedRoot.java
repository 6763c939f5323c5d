package angel.node;

import angel.base.Failure;
import angel.graph.tree.Tree;
import angel.peer.Friend;
import java.util.List;
import java.util.stream.Collectors;

/** Words the refusal of a home whose last revision is damaged and could not be fetched. */
final class DamagedRoot {
    private DamagedRoot() {}

    /** Any other error stays as it is. */
    static RuntimeException withRemedy(RuntimeException e, Home home, List<Friend> hosts) {
        if (!Tree.isRootMissing(e) || hosts.isEmpty()) {
            return e;
        }
        return new Failure(
                ("The newest revision in %s is damaged, and no friend or target that can be reached has it. Connect %s, and start again%s. "
                                + "If that does not help, run 'angel recover --from' a friend or a target, with an empty home, to get the revision that is there.")
                        .formatted(
                                home.path(),
                                hosts.stream()
                                        .map(host -> (host.isTarget() ? "the target " : "") + host.name())
                                        .collect(Collectors.joining(" or ")),
                                hosts.stream().anyMatch(Friend::isTarget)
                                        ? "; for a bucket, first set AWS_ACCESS_KEY_ID and AWS_SECRET_ACCESS_KEY"
                                        : ""),
                e);
    }
}

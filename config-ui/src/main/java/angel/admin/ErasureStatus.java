package angel.admin;

import angel.graph.tree.Tree;
import angel.keys.OwnerId;
import angel.maintainer.Erasure;
import angel.maintainer.Receipts;
import angel.peer.Friends;
import com.fasterxml.jackson.annotation.JsonProperty;
import java.time.Instant;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * One erasure, as {@link Status} shows it. It holds no name of a file.
 *
 * @param isFinal whether every host that held the file has signed that it has destroyed it, and its older envelopes
 * @param waitingFor the hosts that have not, removed ones included
 * @param removed those of them who are no longer friends, and so will not
 * @param signedBy the hosts that have
 * @param finalAt when it became final, or will when only holds are in the way
 */
public record ErasureStatus(
        String id,
        String time,
        @JsonProperty("final") boolean isFinal,
        List<String> waitingFor,
        List<String> removed,
        List<String> signedBy,
        @Nullable String finalAt) {
    public static ErasureStatus of(Receipts.Known known, Friends friends, Tree tree) {
        List<Erasure.Holder> waiting = known.record().waitingFor();
        List<Erasure.Holder> removed = waiting.stream()
                .filter(host -> friends.find(OwnerId.parse(host.owner())).isEmpty())
                .toList();
        long finalAt = removed.isEmpty() && waiting.stream().allMatch(host -> host.due() > 0)
                ? waiting.stream()
                        .mapToLong(Erasure.Holder::due)
                        .max()
                        .orElse(known.record().finalSince())
                : 0;
        return new ErasureStatus(
                known.order().id().hex(),
                Json.time(tree.dateOf(known.order().subject().issued())),
                known.isFinal(),
                waiting.stream().map(Erasure.Holder::name).toList(),
                removed.stream().map(Erasure.Holder::name).toList(),
                known.record().holders().stream()
                        .filter(host -> host.receipt() != null)
                        .map(Erasure.Holder::name)
                        .toList(),
                finalAt == 0 ? null : Json.time(Instant.ofEpochSecond(finalAt)));
    }
}

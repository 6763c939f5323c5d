package angel.maintainer;

import angel.base.Failure;
import angel.graph.clone.Clone;
import angel.graph.clone.Obliterator;
import angel.keys.ErasureId;
import angel.keys.OwnerId;
import angel.keys.Share;
import angel.peer.Inquiry;
import angel.peer.Letter;
import angel.peer.Receipt;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Consumer;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** A host's side of erasure: it takes an owner's hold and shares, carries out what is due, and answers inquiries. */
final class Undertaker {
    private static final Logger LOG = LoggerFactory.getLogger(Undertaker.class);

    private final Parts parts;
    /** What the last answer to each owner said, since signing its receipts again costs more than comparing. */
    private final Map<OwnerId, List<Object>> answered = new ConcurrentHashMap<>();

    Undertaker(Parts parts) {
        this.parts = parts;
    }

    void heard(OwnerId owner, Duration hold, List<Share> shares) {
        withClone(owner, clone -> {
            clone.hold().request(hold);
            shares.stream()
                    .filter(share -> share.generation().owner().equals(owner)
                            && share.holder().equals(parts.self()))
                    .forEach(clone.shares()::keep);
        });
    }

    /** To show their owner that they are here, and for merging. */
    List<Share> sharesOf(OwnerId owner) {
        return parts.clones().ifOpen(owner).map(clone -> clone.shares().all()).orElse(List.of());
    }

    /** Takes the steps that are due first, so that the card which follows a transfer has the receipt. */
    void answerNow(OwnerId owner) {
        withClone(owner, clone -> clone.obliterator().enforce(parts.roster().terms(owner)));
        answer(owner);
    }

    void answer(OwnerId owner) {
        parts.post()
                .received(owner, Letter.Kind.INQUIRY)
                .ifPresent(inquiry -> withClone(owner, clone -> {
                    List<Obliterator.Progress> progress = Inquiry.in(inquiry).erasures().stream()
                            .flatMap(id -> clone.obliterator().progress(id).stream())
                            .filter(each ->
                                    each.settled() == null || !parts.disk().mayKeepWhatWasWrittenBefore(each.settled()))
                            .toList();
                    List<Object> state = List.of(inquiry.postmark(), progress);
                    if (!state.equals(answered.put(owner, state))) {
                        List<Receipt> receipts = new ArrayList<>();
                        Map<ErasureId, Instant> due = new LinkedHashMap<>();
                        for (Obliterator.Progress each : progress) {
                            Optional.ofNullable(each.settled())
                                    .ifPresent(time -> receipts.add(parts.post().receipt(each.order(), time)));
                            Optional.ofNullable(each.due())
                                    .ifPresent(time -> due.put(each.order().id(), time));
                        }
                        parts.post()
                                .write(
                                        owner,
                                        Letter.Kind.ANSWER,
                                        new Inquiry.Answer(inquiry.postmark().stamp(), receipts, due).toBytes());
                    }
                }));
    }

    /** Trouble with one clone must not end a meeting that is about others too. The owner sees what was not done. */
    private void withClone(OwnerId owner, Consumer<Clone> work) {
        try {
            parts.friends()
                    .find(owner)
                    .filter(friend -> !friend.isTarget())
                    .ifPresent(friend -> work.accept(parts.clones().of(owner)));
        } catch (Failure e) {
            LOG.debug("A friend's clone was not attended to: {}", e.getMessage());
        }
    }
}

package angel.sharing;

import static java.util.Objects.requireNonNull;

import angel.base.Decoder;
import angel.base.Encoder;
import angel.election.Bid;
import angel.election.Candidate;
import angel.election.Fellows;
import angel.election.Mediator;
import angel.graph.clone.Challenge;
import angel.graph.share.Edition;
import angel.keys.ObjectId;
import angel.keys.OwnerId;
import angel.keys.Sha256;
import angel.peer.Contact;
import angel.peer.Whereabouts;
import java.nio.ByteBuffer;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/** The messages of elections, as bytes. */
final class ElectionWire {
    static final int MAX_FILES = 1024;
    static final int MAX_NEIGHBOURS = 256;
    static final int MAX_SHARES = 16;
    static final int MAX_PROVEN = 256;

    static final int NEIGHBOURS = 0;
    static final int BID = 1;
    static final int KEEP = 2;
    static final int PROVE = 3;

    private static final int VERSION = 1;
    private static final int MAX_NODES = 1024;
    private static final int MAX_LEADS = Edition.MAX_COPIES + Mediator.SPARE_LEADS;

    private ElectionWire() {}

    static Encoder begin(int kind, Whereabouts self) {
        Encoder out = new Encoder().u8(VERSION);
        self.write(out);
        return out.u8(kind);
    }

    /** Reads up to the kind. */
    static Whereabouts readBeginning(Decoder in) {
        in.version(VERSION, "A message of an election");
        return Whereabouts.read(in);
    }

    static Encoder writeBids(List<Bid<ObjectId>> bids, Encoder out) {
        out.varint(bids.size());
        bids.forEach(bid -> out.raw(bid.file()).varint(bid.copies()).bool(bid.isFirm()));
        return out;
    }

    static List<Bid<ObjectId>> readBids(Decoder in) {
        return in.list(MAX_FILES, () -> new Bid<>(ObjectId.read(in), in.count(Edition.MAX_COPIES), in.bool()));
    }

    /** One answer for each bid, in their order. Each node's addresses stand once. */
    static byte[] writeAnswers(List<Fellows.Pledge<OwnerId>> answers, Directory directory) {
        Map<OwnerId, Integer> numbers = new LinkedHashMap<>();
        answers.stream()
                .flatMap(answer -> answer.leads().stream())
                .map(Candidate::node)
                .distinct()
                .limit(MAX_NODES)
                .forEach(node -> numbers.put(node, numbers.size()));
        Encoder out = Contact.writeAll(
                numbers.keySet().stream().map(directory::contact).toList(), new Encoder());
        for (Fellows.Pledge<OwnerId> answer : answers) {
            List<Candidate<OwnerId>> leads = answer.leads().stream()
                    .filter(lead -> numbers.containsKey(lead.node()))
                    .limit(MAX_LEADS)
                    .toList();
            out.bool(answer.isGiven()).varint(leads.size());
            leads.forEach(
                    lead -> out.varint(requireNonNull(numbers.get(lead.node()))).bool(lead.isFirm()));
        }
        return out.toBytes();
    }

    /** Tickets do not travel, since anyone can work them out. */
    static Map<ObjectId, Fellows.Pledge<OwnerId>> readAnswers(
            byte[] bytes, List<Bid<ObjectId>> bids, Directory directory) {
        Decoder in = new Decoder(bytes);
        List<Contact> nodes = Contact.readAll(in, MAX_NODES);
        nodes.forEach(directory::heardOf);
        Map<ObjectId, Fellows.Pledge<OwnerId>> answers = new HashMap<>();
        for (Bid<ObjectId> bid : bids) {
            boolean isGiven = in.bool();
            List<Candidate<OwnerId>> leads = in.list(nodes.isEmpty() ? 0 : MAX_LEADS, () -> {
                OwnerId node = nodes.get(in.count(nodes.size() - 1)).owner();
                return new Candidate<>(node, in.bool(), Keeping.ticket(node, bid.file()));
            });
            answers.put(
                    bid.file(),
                    new Fellows.Pledge<>(isGiven, leads.stream().sorted().toList()));
        }
        return answers;
    }

    /** The challenge that a node really answers, so that it cannot hand one on to another holder. */
    static Challenge boundTo(OwnerId prover, Challenge sent) {
        ByteBuffer nonce = ByteBuffer.wrap(Sha256.of(new Encoder()
                .text("angel/1/keeper")
                .raw(prover)
                .i64(sent.nonceHigh())
                .i64(sent.nonceLow())
                .toBytes()));
        return new Challenge(sent.root(), nonce.getLong(), nonce.getLong(), sent.ids());
    }
}

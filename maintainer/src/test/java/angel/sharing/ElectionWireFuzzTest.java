package angel.sharing;

import angel.base.Decoder;
import angel.base.Encoder;
import angel.base.Fuzzer;
import angel.election.Bid;
import angel.keys.ObjectId;
import angel.keys.OwnerId;
import angel.peer.Address;
import angel.peer.Contact;
import angel.peer.Whereabouts;
import java.util.List;
import org.junit.jupiter.api.Test;

class ElectionWireFuzzTest {
    private static final List<Address> ADDRESSES = List.of(new Address("attic.example.org", 6221));
    private static final List<Bid<ObjectId>> BIDS = List.of(new Bid<>(new ObjectId(new byte[32]), 3, true));

    @Test
    void bids() {
        Encoder sample = ElectionWire.begin(ElectionWire.BID, new Whereabouts(ADDRESSES, 1))
                .u8(1);
        new Fuzzer("bids", ElectionWire.writeBids(BIDS, sample).toBytes()).run(bytes -> {
            Decoder in = new Decoder(bytes);
            ElectionWire.readBeginning(in);
            in.raw(2);
            ElectionWire.readBids(in);
        });
    }

    @Test
    void answers() {
        Contact node = new Contact(OwnerId.read(new Decoder(new byte[32])), 1, ADDRESSES);
        Encoder sample = Contact.writeAll(List.of(node, node), new Encoder());
        sample.bool(true).varint(2).varint(0).bool(true).varint(1).bool(false);
        // Noting addresses is all that the directory does here, and that needs no grounds.
        new Fuzzer("answers to bids", sample.toBytes())
                .run(bytes -> ElectionWire.readAnswers(bytes, BIDS, new Directory(null)));
    }
}

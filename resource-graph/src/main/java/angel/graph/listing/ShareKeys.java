package angel.graph.listing;

import angel.base.Decoder;
import angel.base.Encoder;
import angel.graph.clone.Ref;
import angel.graph.share.Edition;
import angel.graph.tree.Block;
import angel.keys.secret.SealingKey;
import java.util.HexFormat;

/** The owner's secret for one share. The keys of its pages follow from that and their content, and so does its reader's key. */
public record ShareKeys(SealingKey secret) {
    public static final ShareKeys PUBLIC = new ShareKeys(SealingKey.PUBLIC);

    public boolean isPublic() {
        return secret.equals(SealingKey.PUBLIC);
    }

    public Reader forReader() {
        return new Reader(secret.derive("reader", 0));
    }

    /** What a link carries. It opens the top page of each edition, and tells nothing of the pages of any other. */
    public record Reader(SealingKey key) {
        public static Reader parse(String hex) {
            return new Reader(SealingKey.read(new Decoder(HexFormat.of().parseHex(hex))));
        }

        public String hex() {
            Encoder out = new Encoder();
            key.write(out);
            return HexFormat.of().formatHex(out.toBytes());
        }

        String lock(Block top) {
            Encoder plain = new Encoder();
            top.key().write(plain);
            byte[] bytes = plain.toBytes();
            return HexFormat.of().formatHex(keyFor(top.ref()).seal(new byte[0], bytes, 0, bytes.length));
        }

        SealingKey unlock(Edition.Contents contents) {
            byte[] sealed = HexFormat.of().parseHex(contents.sealedKey());
            return SealingKey.read(new Decoder(keyFor(contents.top()).open(sealed, 0, sealed.length)));
        }

        /** A page has one key, so each of these seals one message. */
        private SealingKey keyFor(Ref top) {
            return key.derive("top " + top.id().hex(), 0);
        }
    }
}

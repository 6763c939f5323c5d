package angel.graph.share;

import angel.base.Decoder;
import angel.base.Encoder;
import angel.base.Malformed;
import angel.keys.OwnerId;
import angel.keys.ResourceId;
import java.util.HexFormat;

/** Names one sharing of a folder, with one friend or with everyone. It cannot be guessed, and is never used again. */
public record ShareId(OwnerId owner, ResourceId serial) {
    public static final String PATTERN = "[0-9a-f]{96}";

    public static ShareId read(Decoder in) {
        return new ShareId(OwnerId.read(in), ResourceId.read(in));
    }

    public static ShareId parse(String hex) {
        if (!hex.matches(PATTERN)) {
            throw new Malformed("A share's id needs 96 lowercase hex digits.");
        }
        return read(new Decoder(HexFormat.of().parseHex(hex)));
    }

    public Encoder write(Encoder out) {
        return out.raw(owner).raw(serial);
    }

    public String hex() {
        return owner.hex() + serial.hex();
    }
}

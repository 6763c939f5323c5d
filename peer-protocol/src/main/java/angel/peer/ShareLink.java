package angel.peer;

import angel.base.Decoder;
import angel.base.Encoder;
import angel.base.Failure;
import angel.graph.share.ShareId;
import angel.keys.OwnerId;
import java.util.HexFormat;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * All that it takes to find and read a shared folder.
 *
 * @param grant null if the folder is public
 * @param holders some nodes that had it when the link was made
 */
public record ShareLink(ShareId share, @Nullable Grant grant, List<Contact> holders) {
    static final int MAX_HOLDERS = 4;

    static final String PREFIX = "SHARE";

    private static final int VERSION = 1;
    private static final int KEY_BYTES = 32;

    /** Holders give the folder only to {@code reader}. The key is in hex. */
    public record Grant(OwnerId reader, String key) {
        @Override
        public String toString() {
            return "Grant[key hidden]";
        }
    }

    public ShareLink {
        holders = holders.stream().limit(MAX_HOLDERS).toList();
    }

    public String text() {
        Encoder body = share.write(new Encoder().u8(VERSION)).bool(grant != null);
        if (grant != null) {
            body.raw(grant.reader).raw(HexFormat.of().parseHex(grant.key));
        }
        return Codes.format(PREFIX, Contact.writeAll(holders, body).toBytes());
    }

    public static ShareLink parse(String text) {
        if (text.length() > Codes.MAX_TEXT_LENGTH) {
            throw new Failure("That is too long to be a link: paste just the word that begins with 'share'.");
        }
        Decoder in = new Decoder(Codes.find(PREFIX, text).orElseThrow(() -> unreadable(text)));
        in.version(VERSION, "The link");
        return new ShareLink(
                ShareId.read(in),
                in.bool() ? new Grant(OwnerId.read(in), HexFormat.of().formatHex(in.raw(KEY_BYTES))) : null,
                Contact.readAll(in, MAX_HOLDERS));
    }

    private static Failure unreadable(String text) {
        if (Codes.find(Invitation.PREFIX, text).isPresent()) {
            return new Failure("That is an invitation, not a link to a folder: accept it with 'angel friend add'.");
        }
        return new Failure(
                Codes.hasPrefix(PREFIX, text)
                        ? "The link is incomplete or mistyped: copy it again, all its lines."
                        : "That is not a link to a folder: ask its owner for the one from 'angel share', which begins with 'share'.");
    }
}

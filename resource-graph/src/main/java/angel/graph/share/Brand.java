package angel.graph.share;

import static java.nio.charset.StandardCharsets.UTF_8;

import angel.graph.clone.GraphObject;
import angel.keys.Sha256;
import angel.keys.TokenHash;

/**
 * What an object of a shared folder is, told by its token hash. These are hashes of no known token: such an object may
 * belong to several owners, and goes when no edition names it any more.
 */
public enum Brand {
    /** A page of a folder that is shared with one friend. Its files' blocks are those of the owner's tree. */
    PRIVATE_PAGE("angel/1/private-page"),
    /** A page with entries of a public folder. */
    PUBLIC_FOLDER("angel/1/public-folder"),
    /** A block of a public file, or a page that lists some. */
    PUBLIC_FILE("angel/1/public-file");

    @SuppressWarnings("ImmutableEnumChecker") // It copies its bytes both ways.
    private final TokenHash tokenHash;

    Brand(String label) {
        // The labels are not 32 bytes long, so none is a token.
        this.tokenHash = new TokenHash(Sha256.of(label.getBytes(UTF_8)));
    }

    public TokenHash tokenHash() {
        return tokenHash;
    }

    boolean isOn(GraphObject object) {
        return object.tokenHash().equals(tokenHash);
    }

    public static boolean isPublic(GraphObject object) {
        return PUBLIC_FOLDER.isOn(object) || PUBLIC_FILE.isOn(object);
    }
}

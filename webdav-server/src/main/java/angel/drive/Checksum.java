package angel.drive;

import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;

/** The checksums that rclone compares. They guard against accidents; what guards against forgery is in the tree. */
enum Checksum {
    SHA1("sha1", "SHA-1"),
    MD5("md5", "MD5");

    private final String attribute;
    private final String algorithm;

    Checksum(String attribute, String algorithm) {
        this.attribute = attribute;
        this.algorithm = algorithm;
    }

    /** The key under which a version's attributes hold it, in lowercase hex. */
    String attribute() {
        return attribute;
    }

    MessageDigest begin() {
        try {
            return MessageDigest.getInstance(algorithm);
        } catch (NoSuchAlgorithmException e) {
            throw new IllegalStateException("Every Java has " + algorithm + ".", e);
        }
    }
}

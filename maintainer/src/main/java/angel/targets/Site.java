package angel.targets;

import angel.base.Failure;
import angel.base.Malformed;
import java.net.URI;
import java.net.URISyntaxException;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/**
 * Where a target is.
 *
 * @param place the full path of a folder, or {@code s3://BUCKET/PREFIX}
 * @param login null for a folder
 */
public record Site(String place, @Nullable Login login) {
    private static final Pattern BUCKET =
            Pattern.compile("s3://([a-zA-Z0-9][a-zA-Z0-9._-]{1,254})((?:/[\\w!*'().+=@,-]+)*+)/?");
    private static final int MAX_LENGTH = 700;

    /** How to get into a bucket. Without an endpoint it is Amazon's. */
    public record Login(@Nullable String endpoint, @Nullable String region, String accessKey, String secretKey) {
        @Override
        public String toString() {
            return "Login[hidden]";
        }
    }

    public static boolean isBucket(String place) {
        // A friend's machine may be called s3.
        return place.regionMatches(true, 0, "s3:", 0, 3) && !place.substring(3).matches("[0-9]{1,5}(,.*)?");
    }

    /** Throws unless the place and the login are well formed. */
    public static Site checked(String place, @Nullable Login login) {
        if (!isBucket(place)) {
            return new Site(folder(place).toString(), null);
        }
        if (place.length() > MAX_LENGTH || !BUCKET.matcher(place).matches() || (place + "/").matches(".*/\\.\\.?/.*")) {
            throw new Failure(
                    "That is not a bucket's address: write it like s3://my-bucket/angel, with no keys in it, and only letters, digits, dots and dashes in its names.");
        }
        if (login == null || !isKey(login.accessKey) || !isKey(login.secretKey)) {
            throw new Failure(
                    "A bucket needs an access key and its secret: set AWS_ACCESS_KEY_ID and AWS_SECRET_ACCESS_KEY for this command.");
        }
        if (login.region != null && !login.region.matches("[A-Za-z0-9-]{1,63}")) {
            throw new Failure("That is not a region: write it like eu-west-1.");
        }
        return new Site(
                place.replaceFirst("/$", ""),
                new Login(
                        login.endpoint == null ? null : endpoint(login.endpoint),
                        login.region,
                        login.accessKey.strip(),
                        login.secretKey.strip()));
    }

    private static boolean isKey(@Nullable String key) {
        return key != null && key.strip().matches("\\p{Graph}{1,256}");
    }

    private static Path folder(String place) {
        try {
            if (place.length() <= MAX_LENGTH && Path.of(place).isAbsolute()) {
                return Path.of(place).normalize();
            }
        } catch (InvalidPathException e) {
            // Worded below.
        }
        throw new Failure("A target is the full path of a folder, or s3://BUCKET/PREFIX: give one of those.");
    }

    private static String endpoint(String text) {
        try {
            URI url = new URI(text.strip());
            if (text.length() <= MAX_LENGTH
                    && url.toString().matches("https?://[^?#@]+")
                    && url.getHost() != null
                    && url.getPort() <= 65_535) {
                return url.toString();
            }
        } catch (URISyntaxException e) {
            // Worded below.
        }
        throw new Failure("That is not an endpoint: write it like https://s3.example.org, with no keys in it.");
    }

    /** Whether one is below the other. Two disks may take turns in the very same place. */
    public boolean nestsWith(Site other) {
        String mine = place.replace('\\', '/') + "/";
        String theirs = other.place.replace('\\', '/') + "/";
        return !mine.equals(theirs)
                && (mine.startsWith(theirs) || theirs.startsWith(mine))
                && (login == null || other.login == null || Objects.equals(login.endpoint, other.login.endpoint));
    }

    boolean isInBucketOf(Site other) {
        return login != null
                && other.login != null
                && Objects.equals(login.endpoint, other.login.endpoint)
                && bucket().equals(other.bucket());
    }

    String bucket() {
        return parts().group(1);
    }

    /** Empty, or ending in a slash. */
    String prefix() {
        return (parts().group(2) + "/").substring(1);
    }

    private Matcher parts() {
        Matcher parts = BUCKET.matcher(place);
        if (!parts.matches()) {
            throw new Malformed("A target's place is no bucket.");
        }
        return parts;
    }
}

package angel.drive;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.eclipse.jetty.http.HttpStatus.UNAUTHORIZED_401;

import java.security.MessageDigest;
import java.util.Base64;
import org.jspecify.annotations.Nullable;

/** Checks the drive's user name and password (RFC 7617). */
final class BasicAuthentication {
    private static final String SCHEME = "Basic ";

    private final byte[] user;
    private final byte[] password;

    BasicAuthentication(String user, String password) {
        if (password.isEmpty()) {
            throw new IllegalArgumentException("The drive needs a password.");
        }
        this.user = user.getBytes(UTF_8);
        this.password = password.getBytes(UTF_8);
    }

    void require(@Nullable String authorization) {
        if (authorization == null || !accepts(authorization)) {
            throw new Refusal(UNAUTHORIZED_401, "Sign in with the user name and password that \"angel drive\" shows.")
                    .withHeader("WWW-Authenticate", SCHEME + "realm=\"Angel\", charset=\"UTF-8\"");
        }
    }

    private boolean accepts(String authorization) {
        if (!authorization.regionMatches(/* ignoreCase= */ true, 0, SCHEME, 0, SCHEME.length())) {
            return false;
        }
        String credentials;
        try {
            credentials = new String(
                    Base64.getDecoder()
                            .decode(authorization.substring(SCHEME.length()).strip()),
                    UTF_8);
        } catch (IllegalArgumentException notBase64) {
            return false;
        }
        int colon = credentials.indexOf(':');
        if (colon < 0) {
            return false;
        }
        // Windows may put a domain and a backslash before the name.
        String givenUser = credentials.substring(credentials.lastIndexOf('\\', colon) + 1, colon);
        // The time that isEqual takes depends only on the length of its first argument.
        boolean userMatches = MessageDigest.isEqual(givenUser.getBytes(UTF_8), user);
        boolean passwordMatches =
                MessageDigest.isEqual(credentials.substring(colon + 1).getBytes(UTF_8), password);
        return userMatches && passwordMatches;
    }
}

package angel.drive;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.security.MessageDigest;
import java.util.Base64;

/** Checks a user name and password that are sent as they are (RFC 7617). */
final class BasicAuthentication {
    static final String CHALLENGE = "Basic realm=\"" + Account.REALM + "\", charset=\"UTF-8\"";

    private final Account account;

    BasicAuthentication(Account account) {
        this.account = account;
    }

    boolean accepts(String credentials) {
        String[] userAndPassword;
        try {
            userAndPassword = new String(Base64.getDecoder().decode(credentials), UTF_8).split(":", 2);
        } catch (IllegalArgumentException notBase64) {
            return false;
        }
        // The time that isEqual takes depends only on the length of its first argument.
        return userAndPassword.length == 2
                && account.goesBy(userAndPassword[0])
                && MessageDigest.isEqual(
                        userAndPassword[1].getBytes(UTF_8), account.password().getBytes(UTF_8));
    }
}

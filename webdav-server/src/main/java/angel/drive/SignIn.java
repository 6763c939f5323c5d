package angel.drive;

import static org.eclipse.jetty.http.HttpStatus.UNAUTHORIZED_401;

import jakarta.servlet.http.HttpServletRequest;
import java.util.Objects;

/** Lets in whoever knows the password, by Digest or by Basic authentication. */
final class SignIn {
    private final BasicAuthentication basic;
    private final DigestAuthentication digest;

    SignIn(Account account, Nonces nonces) {
        basic = new BasicAuthentication(account);
        digest = new DigestAuthentication(account, nonces);
    }

    void require(HttpServletRequest request) {
        String[] schemeAndCredentials = Objects.requireNonNullElse(request.getHeader("Authorization"), "")
                .split(" ", 2);
        String scheme = schemeAndCredentials[0];
        String credentials = schemeAndCredentials.length > 1 ? schemeAndCredentials[1].strip() : "";
        if (scheme.equalsIgnoreCase("Basic") && basic.accepts(credentials)) {
            return;
        }
        DigestAuthentication.Verdict verdict = scheme.equalsIgnoreCase("Digest")
                ? digest.judge(credentials, request.getMethod(), request.getRequestURI())
                : DigestAuthentication.Verdict.WRONG;
        if (verdict != DigestAuthentication.Verdict.ACCEPTED) {
            // Windows needs each challenge in a header of its own, and Digest first.
            throw new Refusal(UNAUTHORIZED_401, "Sign in with the user name and password that \"angel drive\" shows.")
                    .withHeader("WWW-Authenticate", digest.challenge(verdict))
                    .withHeader("WWW-Authenticate", BasicAuthentication.CHALLENGE);
        }
    }
}

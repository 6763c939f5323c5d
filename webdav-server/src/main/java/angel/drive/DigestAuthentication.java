package angel.drive;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import angel.graph.tree.TreeException;
import java.security.MessageDigest;
import java.util.HashMap;
import java.util.HexFormat;
import java.util.Locale;
import java.util.Map;
import java.util.function.UnaryOperator;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Checks Digest credentials (RFC 7616), without which Windows signs in only over HTTPS. They are good for one request:
 * one method, one path, and one count of a nonce that this drive issued. The hash is MD5, which every client knows.
 */
final class DigestAuthentication {
    enum Verdict {
        ACCEPTED,
        /** The password is right but the nonce is no good, so the client should try again without asking its user. */
        STALE,
        WRONG
    }

    private static final Pattern PARAMETER =
            Pattern.compile("\\G[\\s,]*+([\\w*-]++)\\s*+=\\s*+(?:\"((?:[^\"\\\\]++|\\\\.)*+)\"|([^\\s,\"]++))");

    /** Any other backslash stays, since not every client escapes the one in {@code DOMAIN\name}. */
    private static final Pattern ESCAPE = Pattern.compile("\\\\([\\\\\"])");

    private static final Pattern COUNT = Pattern.compile("[0-9a-fA-F]{8}");

    private final Account account;
    private final Nonces nonces;

    DigestAuthentication(Account account, Nonces nonces) {
        this.account = account;
        this.nonces = nonces;
    }

    String challenge(Verdict last) {
        return "Digest realm=\"%s\", nonce=\"%s\", algorithm=MD5, qop=\"auth\"%s"
                .formatted(Account.REALM, nonces.issue(), last == Verdict.STALE ? ", stale=true" : "");
    }

    Verdict judge(String credentials, String method, String requestPath) {
        Map<String, String> parameters = parse(credentials);
        UnaryOperator<String> given = name -> parameters.getOrDefault(name, "");
        String user = given.apply("username");
        String uri = given.apply("uri");
        String nonce = given.apply("nonce");
        String count = given.apply("nc");
        if (!account.goesBy(user) || !COUNT.matcher(count).matches() || !names(uri, requestPath)) {
            return Verdict.WRONG;
        }
        // The realm, the algorithm and the quality of protection are ours, so credentials for any other cannot match.
        String secret = md5(user, Account.REALM, asHeaderText(account.password()));
        String expected = md5(secret, nonce, count, given.apply("cnonce"), "auth", md5(method, uri));
        if (!MessageDigest.isEqual(given.apply("response").getBytes(ISO_8859_1), expected.getBytes(ISO_8859_1))) {
            return Verdict.WRONG;
        }
        return nonces.spend(nonce, HexFormat.fromHexDigitsToLong(count)) ? Verdict.ACCEPTED : Verdict.STALE;
    }

    /** A proxy may encode the path otherwise than the client did. The drive gives a query no meaning. */
    private static boolean names(String uri, String requestPath) {
        String withoutQuery = uri.split("\\?", 2)[0];
        try {
            return withoutQuery.equals(asHeaderText(requestPath))
                    || Hrefs.parseHeaderUrl(withoutQuery).equals(Hrefs.parseRequestPath(requestPath));
        } catch (Refusal | TreeException notAPath) {
            return false;
        }
    }

    private static Map<String, String> parse(String credentials) {
        var parameters = new HashMap<String, String>();
        Matcher next = PARAMETER.matcher(credentials);
        while (next.find()) {
            String quoted = next.group(2);
            parameters.put(
                    next.group(1).toLowerCase(Locale.ROOT),
                    quoted == null ? next.group(3) : ESCAPE.matcher(quoted).replaceAll("$1"));
        }
        return parameters;
    }

    /** Jetty reads a header as one character for each byte. */
    private static String asHeaderText(String text) {
        return new String(text.getBytes(UTF_8), ISO_8859_1);
    }

    private static String md5(String... headerTexts) {
        return HexFormat.of()
                .formatHex(Checksum.MD5
                        .begin()
                        .digest(String.join(":", headerTexts).getBytes(ISO_8859_1)));
    }
}

package angel.drive;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.util.HexFormat;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Answers a Digest challenge as a client would. */
record DigestCredentials(String user, String password, String nonce) {
    static DigestCredentials answering(Answer challenge, String user, String password) {
        Matcher nonce = Pattern.compile("nonce=\"([^\"]+)\"").matcher(challenge.header("WWW-Authenticate"));
        assertThat(nonce.find()).isTrue();
        return new DigestCredentials(user, password, nonce.group(1));
    }

    String header(String method, String uri, int count) {
        String nc = "%08x".formatted(count);
        String response = md5(
                String.join(":", md5(user + ":Angel:" + password), nonce, nc, "c,n", "auth", md5(method + ":" + uri)));
        return ("Authorization: Digest username=\"%s\",realm=\"Angel\",nonce=\"%s\",uri=\"%s\",cnonce=\"c,n\",nc=%s,"
                        + "algorithm=MD5,response=\"%s\",qop=\"auth\"")
                .formatted(user, nonce, uri, nc, response);
    }

    private static String md5(String text) {
        return HexFormat.of().formatHex(Checksum.MD5.begin().digest(text.getBytes(UTF_8)));
    }
}

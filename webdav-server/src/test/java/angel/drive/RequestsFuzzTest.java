package angel.drive;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import angel.base.Fuzzer;
import angel.base.TestClock;
import angel.graph.tree.TreePath;
import java.util.SplittableRandom;
import org.junit.jupiter.api.Test;

class RequestsFuzzTest {
    /** Jetty reads a header as one character for each byte. */
    private static void fuzzHeader(String name, Fuzzer.Parser<String> parser, String... samples) {
        Fuzzer.ofText(name, samples).allowing(Refusal.class).run(bytes -> parser.parse(new String(bytes, ISO_8859_1)));
    }

    @Test
    void conditions() {
        fuzzHeader(
                "If",
                header -> IfHeader.parse(header, TreePath.ROOT).lockTokens(),
                "(<urn:uuid:1> [\"a\"]) (Not <DAV:no-lock>)",
                "<http://localhost/a%20b/c> ([W/\"a\"]) </d> (<x>)");
    }

    @Test
    void ranges() {
        fuzzHeader(
                "Range",
                header -> ByteRange.parse(header, 1000).forEach(range -> {
                    if (range.first() < 0 || range.last() < range.first() || range.last() >= 1000) {
                        throw new AssertionError(range);
                    }
                }),
                "bytes=0-9",
                "bytes=5-, -10,20-30");
    }

    @Test
    void addresses() {
        fuzzHeader("Destination", Hrefs::parseHeaderUrl, "https://localhost:1/a/%C3%A9/", "/a//b;c");
        Fuzzer.ofText("paths", "/a/%C3%A9/é").allowing(Refusal.class).runOnText(Hrefs::parseRequestPath);
    }

    @Test
    void timesAndChecksums() {
        fuzzHeader(
                "times",
                header -> ClientTimes.parse(header).map(Dates::http).ifPresent(Dates::parseHttp),
                "1700000000.5",
                "Sun, 06 Nov 1994 08:49:37 GMT",
                "Sunday, 06-Nov-94 08:49:37 GMT",
                "Sun Nov  6 08:49:37 1994",
                "2026-12-20T09:30:00+01:00");
        fuzzHeader("checksums", Checksums::parse, "SHA1:00ff MD5:ab, ADLER32:1");
    }

    @Test
    void credentials() {
        var account = new Account("angel", "secret");
        var digest =
                new DigestAuthentication(account, new Nonces(new TestClock(), new RandomIds(new SplittableRandom(1))));
        fuzzHeader(
                "Digest",
                header -> digest.judge(header, "GET", "/a"),
                "username=\"D\\\\angel\", nonce=\"n\", uri=\"/%61?q\", nc=00000001, cnonce=\"c\", response=\"00\"");
        fuzzHeader("Basic", new BasicAuthentication(account)::accepts, "YW5nZWw6c2VjcmV0");
    }

    @Test
    void xml() {
        Fuzzer.ofText("XML", """
                <?xml version="1.0" encoding="utf-8"?><D:propertyupdate xmlns:D="DAV:" xmlns:z="urn:z" xml:lang="en">
                <D:set><D:prop><z:a b="c">&amp;<![CDATA[d]]><e xmlns=""/></z:a></D:prop></D:set></D:propertyupdate>""")
                .allowing(Refusal.class)
                .run(bytes -> XmlBody.children(XmlBody.parse(bytes).getDocumentElement())
                        .forEach(XmlFragment::of));
    }
}

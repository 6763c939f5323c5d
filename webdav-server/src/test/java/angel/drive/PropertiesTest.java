package angel.drive;

import static java.nio.charset.StandardCharsets.UTF_16;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.io.EOFException;
import java.io.IOException;
import java.io.OutputStream;
import java.net.SocketException;
import java.time.Duration;
import java.time.InstantSource;
import java.util.List;
import java.util.SplittableRandom;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.w3c.dom.Element;

class PropertiesTest extends DriveTest {
    private static final String TEST = "urn:test";

    private String etag;

    @BeforeEach
    void writeFile() throws IOException {
        store.clock().advance(Duration.ofMillis(1500));
        etag = givenFile("/file.txt", "content");
    }

    @Test
    void livePropertiesAreInTheFormsThatClientsParse() throws IOException {
        Answer answer = send("PROPFIND", "/file.txt");

        assertThat(answer.status()).isEqualTo(207);
        assertThat(answer.davTexts("getlastmodified")).containsExactly("Thu, 01 Jan 2026 00:00:01 GMT");
        assertThat(answer.davTexts("creationdate")).containsExactly("2026-01-01T00:00:01Z");
        assertThat(answer.davTexts("getcontentlength")).containsExactly("7");
        assertThat(answer.davTexts("getcontenttype")).containsExactly("text/plain");
        assertThat(answer.davTexts("getetag")).containsExactly(etag);
        assertThat(answer.davTexts("lockentry")).hasSize(2);
    }

    @Test
    void propertiesThatExistComeBeforeThoseThatDoNot() throws IOException {
        Answer answer = propfind("/", "<D:prop><t:unknown/><D:getcontentlength/><D:resourcetype/></D:prop>");

        assertThat(answer.davTexts("status")).containsExactly("HTTP/1.1 200 OK", "HTTP/1.1 404 Not Found");
        assertThat(answer.davTexts("collection")).hasSize(1);
        assertThat(answer.statusOf(TEST, "unknown")).isEqualTo(404);
        assertThat(answer.statusOf("DAV:", "getcontentlength")).isEqualTo(404);
    }

    @Test
    void namesCanBeListedWithoutValues() throws IOException {
        proppatch("/file.txt", set("<t:colour>red</t:colour>"));

        Answer answer = propfind("/file.txt", "<D:propname/>");

        assertThat(answer.statusOf(TEST, "colour")).isEqualTo(200);
        assertThat(answer.davTexts("prop")).containsExactly("");
    }

    @Test
    void folderRefusesInfiniteDepth() throws IOException {
        for (Answer answer : List.of(send("PROPFIND", "/", "Depth: infinity"), send("PROPFIND", "/"))) {
            assertThat(answer.status()).isEqualTo(403);
            assertThat(answer.davTexts("propfind-finite-depth")).hasSize(1);
        }
        assertThat(send("PROPFIND", "/", "Depth: 2").status()).isEqualTo(400);
    }

    @Test
    void listingLargerThanTheHeapIsStreamed() throws IOException {
        String names = IntStream.range(0, Limits.PROPERTIES_PER_REQUEST)
                .mapToObj(i -> "<p" + i + "/>")
                .collect(Collectors.joining());
        // Each entry repeats the long namespace for each property.
        String body = "<D:propfind xmlns:D='DAV:'><D:prop xmlns='urn:" + "x".repeat(900) + "'>" + names
                + "</D:prop></D:propfind>";
        long heap = Runtime.getRuntime().maxMemory();
        for (long i = 0; i <= heap / (900L * Limits.PROPERTIES_PER_REQUEST); i++) {
            store.mkdir("/" + i);
        }

        try (Connection connection = connect()) {
            connection.begin("PROPFIND", "/", "Depth: 1", "Content-Length: " + body.length());
            connection.send(body);

            assertThat(connection.readBody(connection.answerHead(), OutputStream.nullOutputStream()))
                    .isGreaterThan(heap);
        }
    }

    @Test
    void listingThatFailsHalfwayBreaksTheConnection() throws IOException {
        var broken = new AtomicBoolean();
        // The clock is first read at the entry that is locked, which is the last.
        InstantSource clock = () -> {
            if (broken.get()) {
                throw new IllegalStateException();
            }
            return store.clock().instant();
        };
        server.close();
        server = DriveServer.start(store.tree(), ANY_LOOPBACK_PORT, ADMISSION, clock, new SplittableRandom(1));
        for (int i = 0; i < 300; i++) {
            store.mkdir("/" + i);
        }
        lock("/file.txt", "exclusive");
        broken.set(true);

        try (Connection connection = connect()) {
            connection.begin("PROPFIND", "/", "Depth: 1");
            Answer head = connection.answerHead();

            assertThat(head.status()).isEqualTo(207);
            assertThatThrownBy(() -> connection.readBody(head, OutputStream.nullOutputStream()))
                    .isInstanceOfAny(EOFException.class, SocketException.class);
        }
    }

    @Test
    void deadPropertyKeepsItsXml() throws IOException {
        proppatch("/file.txt", """
                <D:set xml:lang='de' xmlns:xs='urn:types' xmlns='urn:default'><D:prop>\
                <t:value type='xs:string' note='a&#10;"b"'>1 &lt; 2&#13;<inner><D:x xmlns:D='urn:other'/></inner>\
                <![CDATA[<&>]]>😀</t:value></D:prop></D:set>""");
        restart();

        Answer answer = send("PROPFIND", "/file.txt");

        Element value = answer.elements(TEST, "value").get(0);
        assertThat(value.getTextContent()).isEqualTo("1 < 2\r<&>😀");
        assertThat(value.getAttribute("note")).isEqualTo("a\n\"b\"");
        assertThat(value.getAttribute("xml:lang")).isEqualTo("de");
        assertThat(value.lookupNamespaceURI("xs")).isEqualTo("urn:types");
        assertThat(answer.elements("urn:default", "inner")).hasSize(1);
        assertThat(answer.elements("urn:other", "x")).hasSize(1);
    }

    @Test
    void instructionsApplyInOrder() throws IOException {
        proppatch(
                "/file.txt",
                set("<t:gone>1</t:gone><t:kept>1</t:kept>") + "<D:remove><D:prop><t:gone/><t:kept/></D:prop></D:remove>"
                        + set("<t:kept>2</t:kept>"));

        Answer answer = send("PROPFIND", "/file.txt");

        assertThat(answer.elements(TEST, "gone")).isEmpty();
        assertThat(answer.elements(TEST, "kept"))
                .extracting(Element::getTextContent)
                .containsExactly("2");
    }

    @Test
    void propertiesFollowTheFileAndLeaveItsEntityTagAlone() throws IOException {
        proppatch("/file.txt", set("<t:colour>red</t:colour>"));

        assertThat(put("/file.txt", "new", "If-Match: " + etag).status()).isEqualTo(204);
        send("COPY", "/file.txt", "Destination: /copy");
        send("MOVE", "/copy", "Destination: /moved");

        assertThat(send("PROPFIND", "/moved").elements(TEST, "colour")).hasSize(1);
    }

    @Test
    void oneProtectedPropertyFailsThemAll() throws IOException {
        Answer answer = proppatch("/file.txt", set("<t:colour>red</t:colour><D:getetag>x</D:getetag>"));

        assertThat(answer.statusOf("DAV:", "getetag")).isEqualTo(403);
        assertThat(answer.statusOf(TEST, "colour")).isEqualTo(424);
        assertThat(send("PROPFIND", "/file.txt").elements(TEST, "colour")).isEmpty();
    }

    @Test
    void propertiesThatDoNotFitAreRefusedTogether() throws IOException {
        Answer answer = proppatch("/file.txt", set("<t:small/><t:large>" + "x".repeat(70_000) + "</t:large>"));

        assertThat(answer.statusOf(TEST, "large")).isEqualTo(507);
        assertThat(send("PROPFIND", "/file.txt").elements(TEST, "small")).isEmpty();
    }

    @ParameterizedTest
    @CsvSource({"PROPFIND, propfind", "PROPPATCH, propertyupdate", "LOCK, lockinfo"})
    void badOrBoundlessXmlIsRefused(String method, String root) throws IOException {
        String fine =
                "<allprop/><set><prop><a/></prop></set><lockscope><shared/></lockscope><locktype><write/></locktype>";
        Function<String, String> holding = extra -> "<%s xmlns='DAV:'>%s%s</%s>".formatted(root, fine, extra, root);
        Function<Integer, String> ofDepth = depth -> holding.apply("<a>".repeat(depth - 1) + "</a>".repeat(depth - 1));

        for (String bad : List.of(
                "not XML",
                "<other xmlns='DAV:'/>",
                holding.apply("<unclosed>"),
                ofDepth.apply(Limits.XML_DEPTH + 1),
                "<?xml version='1.1'?>" + holding.apply(""),
                "<?xml version='1.0' encoding='unheard-of'?>" + holding.apply(""),
                "<!DOCTYPE a [<!ENTITY e 'text'>]>" + holding.apply("&e;"))) {
            assertThat(sendBody(method, "/file.txt", bad).status()).as(bad).isEqualTo(400);
        }
        assertThat(sendBody(method, "/file.txt", holding.apply(" ".repeat(Limits.XML_BYTES)))
                        .status())
                .isEqualTo(413);
        assertThat(sendBody(method, "/file.txt", ofDepth.apply(Limits.XML_DEPTH).getBytes(UTF_16))
                        .status())
                .isIn(200, 207);
    }

    @Test
    void tooManyPropertiesAreRefused() throws IOException {
        String names = IntStream.rangeClosed(0, Limits.PROPERTIES_PER_REQUEST)
                .mapToObj(i -> "<t:p" + i + "/>")
                .collect(Collectors.joining());

        assertThat(propfind("/", "<D:prop>" + names + "</D:prop>").status()).isEqualTo(413);
        assertThat(proppatch("/", set(names)).status()).isEqualTo(413);
    }

    private Answer propfind(String target, String query) throws IOException {
        String body = "<D:propfind xmlns:D='DAV:' xmlns:t='urn:test'>" + query + "</D:propfind>";
        return sendBody("PROPFIND", target, body, "Depth: 0");
    }
}

package angel.autostart;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import angel.base.Failure;
import com.fasterxml.jackson.databind.ObjectMapper;
import java.io.ByteArrayInputStream;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.regex.Pattern;
import javax.xml.parsers.DocumentBuilderFactory;
import javax.xml.xpath.XPathFactory;
import org.junit.jupiter.api.Test;

/** Awkward paths stay text in each manager's format. */
class DefinitionsTest {
    private static final Path FOLDER = Path.of("/folder");
    private static final String AWKWARD = "/a b/%h%PATH%/${HOME}/'it' & <ü😀>\\";

    private static Launch launch(String launcher, String home) {
        return Launch.of(
                launcher, List.of("--home", home, "serve"), Map.of("ANGEL_OPTS", "-Da=$b%\n-Xmx1g", "TOKEN", "secret"));
    }

    private static String find(Manager.Definition file, String path) throws Exception {
        DocumentBuilderFactory parsers = DocumentBuilderFactory.newDefaultInstance();
        parsers.setFeature("http://apache.org/xml/features/nonvalidating/load-external-dtd", false);
        return XPathFactory.newDefaultInstance()
                .newXPath()
                .evaluate(
                        path,
                        parsers.newDocumentBuilder()
                                .parse(new ByteArrayInputStream(file.text().getBytes(file.charset()))));
    }

    private static String variable(Manager.Definition script, String name) throws Exception {
        String literal = Pattern.compile("variables\\(\"" + name + "\"\\) = (.*);")
                .matcher(script.text())
                .results()
                .findFirst()
                .orElseThrow()
                .group(1);
        return new ObjectMapper().readValue(literal, String.class);
    }

    @Test
    void systemdExpandsNothing() {
        String unit = new Systemd(FOLDER)
                .define("angel", "mark", launch("/usr/bin/angel", AWKWARD + "\""))
                .get(0)
                .text();
        assertThat(unit.lines())
                .contains(
                        "ExecStart=/usr/bin/angel --home \"/a b/%%h%%PATH%%/$${HOME}/'it' & <ü😀>\\\\\\\"\" serve",
                        "Environment=\"ANGEL_OPTS=-Da=$b%% -Xmx1g\"", "SuccessExitStatus=143", "Restart=on-failure");
        assertThat(unit).doesNotContain("secret");
    }

    @Test
    void launchdGetsEachArgumentAsItIs() throws Exception {
        Manager.Definition list = new Launchd(FOLDER, 501)
                .define("angel", "mark", launch(AWKWARD, AWKWARD + "\""))
                .get(0);
        assertThat(find(list, "//array/string[1]")).isEqualTo(AWKWARD);
        assertThat(find(list, "//array/string[3]")).isEqualTo(AWKWARD + "\"");
        assertThat(list.path()).hasFileName(find(list, "//key[.='Label']/following-sibling::*[1]") + ".plist");
    }

    @Test
    void aTaskOfWindowsKeepsPathsOutOfWhatIsExpanded() throws Exception {
        List<Manager.Definition> files =
                new TaskScheduler(FOLDER, "R&D\\zoë").define("angel", "mark", launch(AWKWARD + "angel.cmd", AWKWARD));
        assertThat(files.get(0).text()).matches("\\p{ASCII}*");
        assertThat(variable(files.get(0), "ANGEL_LAUNCHER")).isEqualTo(AWKWARD + "angel.cmd");
        assertThat(variable(files.get(0), "ANGEL_ARGUMENTS")).isEqualTo("\"--home\" \"" + AWKWARD + "\\\" \"serve\"");
        assertThat(find(files.get(1), "//LogonTrigger/UserId")).isEqualTo("R&D\\zoë");
        assertThat(find(files.get(1), "//Arguments")).endsWith("\"%LOCALAPPDATA%\\Angel Service\\angel.js\"");
    }

    @Test
    void aLineBreakInAPathIsRefused() {
        assertThatThrownBy(() -> launch("/usr/bin/angel", "/a\nb"))
                .isInstanceOf(Failure.class)
                .hasMessageContaining("rename it");
    }
}

package angel.node;

import static org.assertj.core.api.Assertions.assertThat;

import angel.base.Failure;
import angel.base.Fuzzer;
import angel.base.SavedText;
import java.util.Set;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class SettingsFuzzTest {
    private static void read(byte[] saved) {
        SettingsText text = new SettingsText(SavedText.decode(saved));
        text.parse();
        text.without(Set.of(Setting.ALERTS_COMMAND));
    }

    @Test
    void files() {
        String[] samples = Stream.concat(
                        Stream.of(Setting.values()).map(setting -> setting.key() + " = " + setting.standard()),
                        Stream.of(
                                "\ufeff# Mine\r\nlimit.upload = '1.5 MB' # slow\r\nring.size=2G\r\ncache-limit = 1T",
                                "alerts.command = \"/usr/bin/tell me\"\nepoch.key-folder = /media/key",
                                "alerts.webhook = https://example.org:8/a?b\npeers.address = [2001:db8::7]:1"))
                .toArray(String[]::new);
        Fuzzer.ofText("settings", samples).run(SettingsFuzzTest::read);
    }

    @Test
    void values() {
        Fuzzer.ofText(
                        "values of settings",
                        "1.5 GiB",
                        "90min",
                        "2y",
                        "1d 12h",
                        "/a/b c",
                        "http://example.org/",
                        "a:1",
                        "2")
                .runOnText(SettingsFuzzTest::set);
    }

    @Test
    void inputsThatOnceBrokeTheParser() {
        Fuzzer.ofText(
                        "long settings",
                        "a" + " ".repeat(60_000) + "b",
                        "a =" + " ".repeat(60_000) + "\u2028b",
                        "\n".repeat(60_000))
                .withoutMutants()
                .run(SettingsFuzzTest::read);
        Fuzzer.ofText("odd values", "1.5\nGiB", "2" + "\u0130".repeat(30_000), "/a\ufffd", "/a\u2028b", "/a\u0085b")
                .withoutMutants()
                .runOnText(SettingsFuzzTest::set);
    }

    /** What is accepted must be read back without a mistake. */
    private static void set(String typed) {
        for (Setting setting : Setting.values()) {
            String checked;
            try {
                checked = setting.check(typed);
            } catch (Failure refused) {
                continue;
            }
            assertThat(new SettingsText("").with(setting, checked).parse().mistakes())
                    .as(setting.key())
                    .isEmpty();
        }
    }
}

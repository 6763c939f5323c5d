package angel.graph.backup;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import angel.base.Failure;
import angel.graph.tree.TreePath;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class PatternsAndNamesTest {
    @ParameterizedTest
    @CsvSource({
        "*.tmp, /a/b.tmp, true",
        "*.tmp, /a/btmp, false",
        "cache/, /a/cache, false",
        "cache, /a/cache, true",
        "/cache, /a/cache, false",
        "./cache, /cache, true",
        "a/*.o, /a/b/c.o, false",
        "a/**/*.o, /a/c.o, true",
        "a/**/*.o, /a/b/b/c.o, true",
        "**/b/c, /a/b/c, true",
        "a/**, /a/b, true",
        "/home/me/a/b, /a/b, true",
        "[a-c]?, /b1, true",
        "[!a-c]?, /b1, false",
        "\\[x], /[x], true",
        "caf\u00e9, /cafe\u0301, true"
    })
    void aGlobCoversAFile(String glob, String path, boolean covered) {
        assertThat(new Excludes(List.of(glob), "/home/me").covers(path, false)).isEqualTo(covered);
    }

    @ParameterizedTest
    @ValueSource(strings = {"", "/", "[a", "[z-a]"})
    void aMalformedGlobIsRefused(String glob) {
        assertThatThrownBy(() -> new Excludes(List.of(glob), "/home/me")).isInstanceOf(Failure.class);
    }

    @Test
    void anyBytesHaveOneTextThatLeadsBackToThem() {
        Random random = new Random(1);
        int[] alphabet = {'a', '$', '\\', 0x80, 0xA9, 0xBE, 0xBF, 0xC3, 0xED, 0xEE, 0xF0, 0x9F, 0xFF};
        for (int round = 0; round < 20_000; round++) {
            byte[] name = new byte[1 + random.nextInt(6)];
            for (int at = 0; at < name.length; at++) {
                name[at] = (byte) alphabet[random.nextInt(alphabet.length)];
            }
            assertThat(LocalNames.bytes(
                            TreePath.ROOT.child(LocalNames.text(name)).name()))
                    .isEqualTo(name);
        }
    }

    @Test
    void aNameCannotSteerTheTerminal() {
        assertThat(LocalNames.shown(LocalNames.text(new byte[] {'a', 0x1B, 'b', (byte) 0xE9})))
                .isEqualTo("a b\\xE9");
    }
}

package angel.peer;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import angel.base.Failure;
import angel.base.LocalDisk;
import angel.base.Malformed;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class JsonFileTest {
    private static final String SOUND = "{'version': 1, 'time': 5, 'lines': {'a': [{'name': 'b', 'remark': null}]}}";

    record Line(String name, @Nullable String remark) {}

    record Sample(long time, Map<String, List<Line>> lines) implements SavedJson.Checked {
        @Override
        public void check() {
            SavedJson.requireSeconds(time);
        }
    }

    @TempDir
    Path folder;

    private JsonFile<Sample> holding(String json) throws IOException {
        Path path = Files.writeString(folder.resolve("sample.json"), json.replace('\'', '"'));
        return new JsonFile<>(new LocalDisk(), path, Sample.class);
    }

    @Test
    void unknownFieldsAndAllowedNullsAreRead() throws IOException {
        assertThat(holding(SOUND.replace("'time'", "'later': null, 'time'")).read())
                .contains(new Sample(5, Map.of("a", List.of(new Line("b", null)))));
    }

    @Test
    void aNewerVersionIsNoDamageEvenInAHint() throws IOException {
        JsonFile<Sample> file = holding("{'version': 2}");

        assertThatThrownBy(file::read).isExactlyInstanceOf(Failure.class).hasMessageContaining("update Angel");
        assertThatThrownBy(file::readHint).isExactlyInstanceOf(Failure.class).hasMessageContaining("update Angel");
    }

    @Test
    void whatTheCodeCouldNotUseIsDamage() throws IOException {
        for (String json : List.of(
                "",
                "null",
                SOUND.substring(0, 20),
                SOUND.replace("'version': 1, ", ""),
                SOUND.replace("1", "0"),
                SOUND.replace("5", "null"),
                SOUND.replace("5", "-5"),
                SOUND.replace("5", "99999999999999999"),
                SOUND.replace("'b'", "null"),
                SOUND.replace("[", "[null, "),
                SOUND.replace("{'a'", "{'z': null, 'a'"))) {
            JsonFile<Sample> file = holding(json);
            assertThatThrownBy(file::read, json)
                    .isInstanceOf(Malformed.class)
                    .hasMessageContaining("sample.json is damaged");
            assertThat(file.readHint()).isEmpty();
        }
    }
}

package angel.formats;

import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.classes;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import com.tngtech.archunit.core.importer.ClassFileImporter;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

/** The documented formats are enough to get files back without Angel. */
class ReaderTest {
    @TempDir
    static Path folder;

    private static List<String> bip39;

    @BeforeAll
    static void unpack() throws IOException {
        Fixture.unpack(folder);
        // The standard's list, which the build fetches.
        try (var words = ReaderTest.class.getResourceAsStream("/angel/keys/secret/en-mnemonic-word-list.txt")) {
            bip39 = new String(words.readAllBytes(), UTF_8).lines().toList();
        }
    }

    private static Reader reader(String... homes) throws IOException {
        return new Reader(
                Fixture.phrase(folder),
                bip39,
                Stream.of(homes).map(folder::resolve).toList());
    }

    private static byte[] restore(Reader reader, String file, int back) throws IOException {
        var out = new ByteArrayOutputStream();
        reader.restore(file, back, out);
        return out.toByteArray();
    }

    @Test
    void itUsesNoClassOfAngels() {
        classes()
                .that()
                .haveNameNotMatching(".*Test")
                .should()
                .onlyDependOnClassesThat()
                .resideInAnyPackage("angel.formats", "java..", "javax..", "org.bouncycastle..", "com.github.luben..")
                .check(new ClassFileImporter().importPackages("angel.formats"));
    }

    @Test
    void oneFriendsHomeGivesVersionsAndDeletedFiles() throws IOException {
        var reader = reader("anna");

        assertThat(restore(reader, "/Grüße.txt", 0)).asString(UTF_8).isEqualTo("third");
        assertThat(restore(reader, "/Grüße.txt", 1)).asString(UTF_8).isEqualTo("second");
        assertThat(restore(reader, "/Grüße.txt", 2)).asString(UTF_8).isEqualTo("first");
        assertThat(restore(reader, "/deleted", 0)).asString(UTF_8).isEqualTo("in history");
        assertThat(reader.formerNames("/")).containsExactly("deleted", "draft");
        assertThat(reader.names("/")).doesNotContain("erased");
    }

    @Test
    void itReadsAFolderInPages() throws IOException {
        var reader = reader("ben");

        assertThat(reader.names("/many")).isEqualTo(Fixture.MANY);
        assertThat(restore(reader, "/many/100", 0)).isEmpty();
        assertThat(restore(reader, "/many/165", 0)).asString(UTF_8).isEqualTo("last");
    }

    @Test
    void itReadsCompressedBlocksThroughPagesThatVersionsShare() throws IOException {
        var reader = reader("cleo");

        assertThat(Arrays.mismatch(restore(reader, "/large", 0), Fixture.large(2)))
                .isEqualTo(-1);
        assertThat(Arrays.mismatch(restore(reader, "/large", 1), Fixture.large(1)))
                .isEqualTo(-1);
    }

    @Test
    void anyTwoFriendsGiveACodedFileAndOneDoesNot() throws IOException {
        for (var two : List.of(reader("anna", "ben"), reader("anna", "cleo"), reader("ben", "cleo"))) {
            assertThat(restore(two, "/coded/photo", 0)).isEqualTo(Fixture.noise(17_000));
        }
        assertThatThrownBy(() -> restore(reader("anna"), "/coded/photo", 0)).hasMessageContaining("too little");
    }

    @Test
    void anExportIsReadLikeAHome() throws IOException {
        assertThat(restore(reader(Fixture.EXPORT), "/Grüße.txt", 0))
                .asString(UTF_8)
                .isEqualTo("third");
    }
}

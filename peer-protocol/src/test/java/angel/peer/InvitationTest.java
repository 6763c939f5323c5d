package angel.peer;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import angel.base.Failure;
import angel.keys.secret.Phrase;
import java.util.List;
import java.util.Locale;
import java.util.Random;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class InvitationTest {
    private final Random random = new Random(1);
    private final Invitation invitation = new Invitation(
            Phrase.random(random).owner(),
            new Invitation.Secret(random.nextLong(), random.nextLong()),
            List.of(Address.parse("attic.example.org:7000"), Address.parse("[2001:db8::7]")));
    private final String code = invitation.code();

    private String wrapped(int width, String between) {
        return code.replaceAll("(.{" + width + "})", "$1" + between);
    }

    @Test
    void aCodeSurvivesWhatMailProgramsDoToIt() {
        List<String> forms = List.of(
                code,
                code.toUpperCase(Locale.ROOT),
                wrapped(72, "\r\n"),
                "> " + wrapped(60, "\n> > "),
                wrapped(75, "=\r\n"),
                wrapped(40, "=20\n&gt; "),
                wrapped(30, "<br>"),
                wrapped(20, "\u00ad\u200b"),
                wrapped(3, "-\n"),
                "Dear Angela, run 'angel friend add " + wrapped(50, "\n") + "'. See you at 5!");
        assertThat(forms).allSatisfy(form -> assertThat(Invitation.parse(form)).isEqualTo(invitation));
    }

    @Test
    void aCodeThatIsCutShortOrMistypedSaysSo() {
        for (int length = 5; length < code.length(); length++) {
            String cut = code.substring(0, length);
            assertThatThrownBy(() -> Invitation.parse(cut)).hasMessageContaining("copy the whole code");
        }
        String mistyped = code.substring(0, 40) + (code.charAt(40) == 'a' ? 'b' : 'a') + code.substring(41);
        assertThatThrownBy(() -> Invitation.parse(mistyped)).hasMessageContaining("mistyped");
        assertThatThrownBy(() -> Invitation.parse("hello")).hasMessageContaining("not an invitation");
    }

    @ParameterizedTest
    @CsvSource({"attic,attic:6221", "192.0.2.7:80,192.0.2.7:80", "'[::1]:9',[::1]:9", "' a.b:1 ',a.b:1"})
    void addressesAreReadWithOrWithoutAPort(String text, String full) {
        assertThat(Address.parse(text)).hasToString(full);
    }

    @ParameterizedTest
    @ValueSource(strings = {"", ":80", "a:99999", "a b:1", "http://a:1", "a/b:1", "::1", "a@b:1"})
    void whatIsNoAddressIsRefusedWithAnExample(String text) {
        assertThatThrownBy(() -> Address.parse(text))
                .isInstanceOf(Failure.class)
                .hasMessageContaining("example.org:6221");
    }
}

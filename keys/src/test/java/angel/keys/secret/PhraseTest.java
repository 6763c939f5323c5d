package angel.keys.secret;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import angel.base.Failure;
import angel.keys.Sha256;
import java.util.HexFormat;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Random;
import java.util.function.IntFunction;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.MethodSource;

class PhraseTest {
    private static final String TEXT =
            "hamster diagram private dutch cause delay private meat slide toddler razor book "
                    + "happy fancy gospel tennis maple dilemma loan word shrug inflict delay length";
    private static final List<String> WORDS = List.of(TEXT.split(" ", -1));

    @Test
    void wordListIsThatOfBip39() {
        assertThat(Sha256.of((String.join("\n", WordList.WORDS) + "\n").getBytes(US_ASCII)))
                .asHexString()
                .isEqualToIgnoringCase("2f5eed53a4727b4bf8880d8f3f199efc90e58503646d9ff8eff3a2ed3b24dbda");
    }

    @Test
    void matchesThePublishedVectors() {
        String legal = "legal winner thank year wave sausage worth ";
        String letter = "letter advice cage absurd amount doctor acoustic ";
        Map.of(
                        "00".repeat(32),
                        "abandon ".repeat(23) + "art",
                        "7f".repeat(32),
                        (legal + "useful ").repeat(2) + legal + "title",
                        "80".repeat(32),
                        (letter + "avoid ").repeat(2) + letter + "bless",
                        "ff".repeat(32),
                        "zoo ".repeat(23) + "vote",
                        "68a79eaca2324873eacc50cb9c6eca8cc68ea5d936f98787c60c7ebc74e6ce7c",
                        TEXT)
                .forEach((entropy, words) -> {
                    Phrase phrase = new Phrase(HexFormat.of().parseHex(entropy));
                    assertThat(String.join(" ", phrase.words())).isEqualTo(words);
                    assertThat(Phrase.parse(words).owner()).isEqualTo(phrase.owner());
                });
    }

    @Test
    void everyWordIsFoundByEveryPrefixOfFourLettersOrMore() {
        for (int index = 0; index < WordList.WORDS.size(); index++) {
            String word = WordList.WORDS.get(index);
            for (int length = Math.min(4, word.length()); length <= word.length(); length++) {
                assertThat(WordList.indexOf(word.substring(0, length))).hasValue(index);
            }
        }
    }

    @Test
    void randomPhrasesSurviveBeingWrittenDown() {
        Random random = new Random(1);
        for (int i = 0; i < 200; i++) {
            List<String> words = Phrase.random(random).words();
            assertThat(Phrase.parse(String.join(" ", words)).words())
                    .hasSize(24)
                    .isEqualTo(words);
        }
    }

    static Stream<String> waysOfTyping() {
        return Stream.of(
                TEXT.toUpperCase(Locale.ROOT),
                "\ufeff  " + TEXT.replace(" ", " \t\r\n") + "\n",
                "\"" + TEXT.replace(" ", ",") + ".\"",
                TEXT.replace(" ", "\u00a0"),
                TEXT.replace(" ", "\u200b"),
                TEXT.replace("inflict", "in\ufb02ict").replace("hamster", "ham\u00adster"),
                each(i -> WORDS.get(i).substring(0, 4)),
                each(i -> (i + 1) + ". " + WORDS.get(i)),
                each(i -> (i + 1) + ")" + WORDS.get(i)),
                each(i -> "%02d %s".formatted(i + 1, WORDS.get(i))),
                each(i -> (i % 6 == 0 ? (i + 1) + ": " : "") + WORDS.get(i)),
                each(i -> (i % 4 * 6 + i / 4 + 1) + ". " + WORDS.get(i % 4 * 6 + i / 4)));
    }

    @ParameterizedTest
    @MethodSource("waysOfTyping")
    void isAcceptedAsPeopleTypeIt(String typed) {
        assertThat(Phrase.parse(typed).words()).isEqualTo(WORDS);
    }

    @ParameterizedTest
    @CsvSource({
        "dutch,dutsh,4,dutch",
        "hamster,hasmter,1,hamster",
        "book,b0ok,12,book",
        "dilemma,dilemnnas,18,dilemma",
        "gospel,kospell,15,gospel"
    })
    void wrongWordIsNamedByPositionWithASuggestion(String right, String wrong, int position, String suggestion) {
        assertThatThrownBy(() -> Phrase.parse(TEXT.replace(right, wrong)))
                .isInstanceOf(Failure.class)
                .hasMessageContainingAll("Word " + position + ", \"" + wrong + "\", is not", '"' + suggestion + '"')
                .hasMessageNotContaining("private");
    }

    @Test
    void eachMistakeGetsItsOwnSentence() {
        String numbered = each(i -> (i + 1) + ". " + WORDS.get(i));
        Map.of(
                        "",
                        "24 words, but this has 0.",
                        TEXT.replace("dutch ", ""),
                        "but this has 23.",
                        TEXT + " zoo",
                        "but this has 25.",
                        TEXT.replace("dutch", "qqqqqqq"),
                        "Word 4, \"qqqqqqq\", is not a recovery phrase word.",
                        TEXT.replace("dutch", "dut"),
                        "Word 4, \"dut\", is not",
                        TEXT.replace("dutch cause", "cause dutch"),
                        "a word is wrong or two are swapped",
                        numbered.replace("4. dutch", ""),
                        "Word 4 is missing.",
                        numbered.replace("4. dutch", "3. dutch"),
                        "in place 3",
                        "99999999999999999999 " + TEXT,
                        "a number outside 1 to 24",
                        TEXT + " ".repeat(4096),
                        "over 4096 characters")
                .forEach((typed, sentence) -> assertThatThrownBy(() -> Phrase.parse(typed))
                        .isInstanceOf(Failure.class)
                        .hasMessageContaining(sentence));
    }

    @Test
    void numbersThatRunPastTheEndDoNotShiftThePhrase() {
        assertThatThrownBy(() -> Phrase.parse("2. " + TEXT)).hasMessageContaining("Word 1 is missing.");
    }

    private static String each(IntFunction<String> word) {
        return IntStream.range(0, 24).mapToObj(word).collect(Collectors.joining(" "));
    }
}

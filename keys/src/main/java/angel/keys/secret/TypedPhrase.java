package angel.keys.secret;

import angel.base.Failure;
import angel.base.Texts;
import java.text.Normalizer;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.IntStream;

/** Finds a phrase's words in what a person typed or pasted. Its failures quote wrong words, never right ones. */
final class TypedPhrase {
    private static final int MOST_CHARACTERS = 4096;
    private static final int MOST_WORDS_NAMED = 3;
    private static final String SOFT_HYPHEN = "\u00ad";
    // A digit after a letter is a slip in the word, such as 0 for o, and not a number.
    private static final Pattern TOKEN = Pattern.compile("(?<number>[0-9]+)|\\p{L}[\\p{L}\\p{M}0-9]*");

    private TypedPhrase() {}

    /** The place in the word list of each of the phrase's words, in order. */
    static int[] indexes(String typed) {
        if (typed.length() > MOST_CHARACTERS) {
            throw new Failure("That is over %d characters, too long for a recovery phrase: give only its %d words."
                    .formatted(MOST_CHARACTERS, Phrase.WORDS));
        }
        String plain = Normalizer.normalize(typed, Normalizer.Form.NFKC).replace(SOFT_HYPHEN, "");
        SortedMap<Integer, String> words = byPosition(plain.toLowerCase(Locale.ROOT));
        List<String> faults = new ArrayList<>(countFaults(words));
        faults.addAll(spellingFaults(words));
        if (!faults.isEmpty()) {
            throw new Failure(String.join(" ", faults) + " Compare it with your written copy.");
        }
        return words.values().stream()
                .mapToInt(word -> WordList.indexOf(word).orElseThrow())
                .toArray();
    }

    /** A number places the word after it; a word without one follows the word before. */
    private static SortedMap<Integer, String> byPosition(String text) {
        SortedMap<Integer, String> words = new TreeMap<>();
        int position = 1;
        for (Matcher token = TOKEN.matcher(text); token.find(); ) {
            if (token.group("number") != null) {
                position = position(token.group());
            } else if (words.put(position, token.group()) == null) {
                position++;
            } else {
                throw new Failure(
                        "Two words of the recovery phrase are in place %d: correct the numbers, or leave them all out."
                                .formatted(position));
            }
        }
        return words;
    }

    private static int position(String digits) {
        int position = digits.length() <= 3 ? Integer.parseInt(digits) : 0;
        if (position < 1 || position > Phrase.WORDS) {
            throw new Failure(
                    "The recovery phrase has a number outside 1 to %d: correct the numbers, or leave them all out."
                            .formatted(Phrase.WORDS));
        }
        return position;
    }

    private static List<String> countFaults(SortedMap<Integer, String> words) {
        List<String> faults = new ArrayList<>();
        if (words.size() != Phrase.WORDS) {
            faults.add("A recovery phrase has %d words, but this has %d.".formatted(Phrase.WORDS, words.size()));
        }
        // Only numbers can leave a gap, and only a gap shows which word is missing.
        IntStream.range(1, words.isEmpty() ? 0 : words.lastKey())
                .filter(position -> !words.containsKey(position))
                .limit(MOST_WORDS_NAMED)
                .forEach(position -> faults.add("Word %d is missing.".formatted(position)));
        return faults;
    }

    private static List<String> spellingFaults(SortedMap<Integer, String> words) {
        return words.entrySet().stream()
                .filter(word -> WordList.indexOf(word.getValue()).isEmpty())
                .limit(MOST_WORDS_NAMED)
                .map(word -> unknown(word.getKey(), word.getValue(), WordList.suggestions(word.getValue())))
                .toList();
    }

    private static String unknown(int position, String typed, List<String> suggestions) {
        String hint =
                suggestions.isEmpty() ? "." : ": did you mean \"%s\"?".formatted(String.join("\" or \"", suggestions));
        return "Word %d, \"%s\", is not a recovery phrase word%s".formatted(position, Texts.printable(typed, 20), hint);
    }
}

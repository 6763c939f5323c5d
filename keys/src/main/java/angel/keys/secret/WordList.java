package angel.keys.secret;

import static java.nio.charset.StandardCharsets.US_ASCII;

import java.io.IOException;
import java.io.InputStream;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.OptionalInt;

/** BIP-39's 2,048 English words. They are sorted, and no two begin with the same four letters. */
final class WordList {
    static final List<String> WORDS = load();

    private static final int UNIQUE_LETTERS = 4;
    private static final int MOST_SLIPS = 2;
    private static final int MOST_SUGGESTIONS = 6;

    private WordList() {}

    /** Finds a whole word, or its first four letters or more. */
    static OptionalInt indexOf(String typed) {
        int found = Collections.binarySearch(WORDS, typed);
        if (found >= 0) {
            return OptionalInt.of(found);
        }
        int next = -found - 1;
        return typed.length() >= UNIQUE_LETTERS
                        && next < WORDS.size()
                        && WORDS.get(next).startsWith(typed)
                ? OptionalInt.of(next)
                : OptionalInt.empty();
    }

    /** The words most likely meant by one that is not in the list; none if too many are equally likely. */
    static List<String> suggestions(String typed) {
        String start = typed.substring(0, Math.min(typed.length(), UNIQUE_LETTERS));
        for (int slips = 1; slips <= MOST_SLIPS; slips++) {
            List<String> near = new ArrayList<>();
            for (String word : WORDS) {
                if (word.startsWith(start) || isWithin(slips, typed, word)) {
                    near.add(word);
                }
            }
            if (!near.isEmpty()) {
                return near.size() <= MOST_SUGGESTIONS ? near : List.of();
            }
        }
        return List.of();
    }

    /** A slip is a letter added, dropped or changed, or two neighbours swapped. */
    private static boolean isWithin(int slips, String a, String b) {
        if (Math.abs(a.length() - b.length()) > slips) {
            return false;
        }
        if (a.isEmpty() || b.isEmpty()) {
            return true;
        }
        if (a.charAt(0) == b.charAt(0)) {
            return isWithin(slips, a.substring(1), b.substring(1));
        }
        boolean swapped = a.length() > 1 && b.length() > 1 && a.charAt(0) == b.charAt(1) && a.charAt(1) == b.charAt(0);
        return isWithin(slips - 1, a.substring(1), b)
                || isWithin(slips - 1, a, b.substring(1))
                || isWithin(slips - 1, a.substring(1), b.substring(1))
                || (swapped && isWithin(slips - 1, a.substring(2), b.substring(2)));
    }

    private static List<String> load() {
        try (InputStream in = WordList.class.getResourceAsStream("en-mnemonic-word-list.txt")) {
            if (in == null) {
                throw new IllegalStateException("The word list is missing from this build: Maven unpacks it.");
            }
            return new String(in.readAllBytes(), US_ASCII).lines().toList();
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }
}

package angel.cli;

import angel.base.Failure;
import angel.base.SavedText;
import angel.keys.secret.Phrase;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.regex.Pattern;

/** Reads what a person types, pastes or redirects into standard input. */
final class Typed {
    private static final int MAX_BYTES = 64 << 10;

    private static final Pattern WORD = Pattern.compile("\\p{L}+");
    private static final int WORDS = 24;

    private Typed() {}

    /**
     * Reads until {@code parser} accepts the text, so that a person need not know how to end the input. It gives up at
     * the end of the input, or on a terminal at an empty line or when {@code isEnough}.
     */
    static <T> T read(InputStream in, boolean terminal, Function<String, T> parser, Predicate<String> isEnough) {
        ByteArrayOutputStream typed = new ByteArrayOutputStream();
        byte[] chunk = new byte[MAX_BYTES];
        try {
            while (true) {
                int read = in.read(chunk);
                typed.write(chunk, 0, Math.max(0, read));
                String text = SavedText.decode(typed.toByteArray());
                try {
                    return parser.apply(text);
                } catch (Failure e) {
                    boolean emptyLine = text.replace("\r", "").endsWith("\n\n");
                    if (read < 0 || typed.size() > MAX_BYTES || (terminal && (emptyLine || isEnough.test(text)))) {
                        throw e;
                    }
                }
            }
        } catch (IOException e) {
            throw new Failure(
                    "Standard input cannot be read: type the text in, or redirect a file into the command.", e);
        }
    }

    static boolean agrees() {
        return read(System.in, true, text -> text.strip().matches("(?i)y|yes"), text -> true);
    }

    static Phrase phrase(Output output) {
        if (Output.isTerminal()) {
            output.aside("Type the 24 words of your recovery phrase. The first four letters of each are enough.");
        }
        return read(
                System.in,
                Output.isTerminal(),
                Phrase::parse,
                text -> WORD.matcher(text).results().count() >= WORDS);
    }
}

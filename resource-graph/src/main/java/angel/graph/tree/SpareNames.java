package angel.graph.tree;

import angel.base.Texts;
import java.time.Instant;
import java.time.LocalDate;
import java.time.ZoneOffset;
import java.util.Objects;
import java.util.function.Predicate;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/** Names for what cannot have its own, because something else has it. */
public record SpareNames(String label) {
    /** Leaves room for the label within the limit on a name's bytes. */
    private static final int MAX_STEM_LENGTH = 200;

    private static final Pattern STEM_AND_EXTENSION = Pattern.compile("(.+?)(\\.[^. ]{1,12})?", Pattern.DOTALL);

    public static SpareNames forConflictAt(Instant date) {
        return new SpareNames("conflict " + LocalDate.ofInstant(date, ZoneOffset.UTC));
    }

    /** The path itself if it suits, else the first that does of "name (LABEL).ext", "name (LABEL 2).ext" and so on. */
    public TreePath first(TreePath path, Predicate<TreePath> suits) {
        Matcher parts = STEM_AND_EXTENSION.matcher(path.name());
        String stem = parts.matches() ? Texts.printable(parts.group(1), MAX_STEM_LENGTH) : "";
        String extension = parts.matches() ? Objects.requireNonNullElse(parts.group(2), "") : "";
        TreePath candidate = path;
        for (int number = 1; !suits.test(candidate); number++) {
            candidate = path.parent()
                    .child("%s (%s%s)%s".formatted(stem, label, number == 1 ? "" : " " + number, extension));
        }
        return candidate;
    }
}

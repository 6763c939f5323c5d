package angel.graph.tree;

import static java.nio.charset.StandardCharsets.UTF_8;

import angel.base.Decoder;
import angel.base.Encoder;
import angel.graph.tree.TreeException.Reason;
import java.text.Normalizer;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** A path in the tree. Names keep their spelling, but two that differ only in Unicode normalization are one name. */
public record TreePath(List<String> names) {
    public static final TreePath ROOT = new TreePath(List.of());

    /** Where the drive shows the past. Nothing can be stored there. */
    public static final TreePath HISTORY = new TreePath(List.of(".history"));

    /** Room for the 255 characters that file systems allow, in any script. */
    static final int MAX_NAME_BYTES = 1024;

    static final int MAX_DEPTH = 256;

    public TreePath {
        names = List.copyOf(names);
        checkDepth(names.size());
        names.forEach(TreePath::checkName);
    }

    public static TreePath of(List<String> names) {
        return new TreePath(names);
    }

    /** Splits at slashes. Leading, trailing and doubled ones do not matter. */
    public static TreePath parse(String path) {
        return of(Arrays.stream(path.split("/", -1))
                .filter(name -> !name.isEmpty())
                .toList());
    }

    static void checkDepth(int depth) {
        if (depth > MAX_DEPTH) {
            throw new TreeException(
                    Reason.BAD_NAME,
                    "A path may be %d folders deep at most: choose a shorter one.".formatted(MAX_DEPTH));
        }
    }

    private static void checkName(String name) {
        if (name.isEmpty() || name.equals(".") || name.equals("..") || name.indexOf('/') >= 0 || name.indexOf(0) >= 0) {
            throw new TreeException(
                    Reason.BAD_NAME, "A name cannot be empty, '.' or '..', or hold a slash or a NUL: choose another.");
        }
        byte[] encoded = name.getBytes(UTF_8);
        if (encoded.length > MAX_NAME_BYTES) {
            throw new TreeException(
                    Reason.BAD_NAME,
                    "A name may take %d bytes at most: choose a shorter one.".formatted(MAX_NAME_BYTES));
        }
        if (!new String(encoded, UTF_8).equals(name)) {
            throw new TreeException(Reason.BAD_NAME, "A name must be valid Unicode: choose another.");
        }
    }

    /** The form in which names are compared. */
    public static String normalize(String name) {
        return Normalizer.normalize(name, Normalizer.Form.NFC);
    }

    public boolean isRoot() {
        return names.isEmpty();
    }

    /** The last name; empty for the root. */
    public String name() {
        return isRoot() ? "" : names.get(names.size() - 1);
    }

    /** The root is its own parent. */
    public TreePath parent() {
        return isRoot() ? this : of(names.subList(0, names.size() - 1));
    }

    public TreePath child(String name) {
        List<String> longer = new ArrayList<>(names);
        longer.add(name);
        return of(longer);
    }

    /** Whether this is {@code other} or lies below it. */
    public boolean startsWith(TreePath other) {
        return other.names.size() <= names.size()
                && normalized().subList(0, other.names.size()).equals(other.normalized());
    }

    private List<String> normalized() {
        return names.stream().map(TreePath::normalize).toList();
    }

    void write(Encoder out) {
        out.varint(names.size());
        names.forEach(out::text);
    }

    static TreePath read(Decoder in) {
        return of(in.list(MAX_DEPTH, in::text));
    }

    @Override
    public boolean equals(@Nullable Object other) {
        return other instanceof TreePath path && normalized().equals(path.normalized());
    }

    @Override
    public int hashCode() {
        return normalized().hashCode();
    }

    @Override
    public String toString() {
        return "/" + String.join("/", names);
    }
}

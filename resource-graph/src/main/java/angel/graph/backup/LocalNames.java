package angel.graph.backup;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;

import angel.base.Texts;
import angel.graph.tree.TreePath;
import java.io.ByteArrayOutputStream;
import java.io.File;
import java.net.URI;
import java.net.URLDecoder;
import java.nio.ByteBuffer;
import java.nio.CharBuffer;
import java.nio.charset.CharsetDecoder;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.HexFormat;
import java.util.regex.Pattern;

/**
 * Turns local paths into text and back, byte for byte and whatever the locale. Bytes are read as UTF-8, and a byte
 * {@code b} that is not becomes the private-use character U+EF00 + b. Java's own conversion loses such bytes, and under
 * {@code LANG=C} all but ASCII; only its URIs carry them.
 */
public final class LocalNames {
    /** On Windows, names are text to begin with. */
    private static final boolean NAMES_ARE_BYTES = File.separatorChar == '/';

    private static final int ESCAPES = 0xEF00;
    private static final Pattern ESCAPE = Pattern.compile("[\\uEF80-\\uEFFF]");
    private static final Pattern AFTER_FIRST_OF_TWO_SLASHES = Pattern.compile("(?<=[^/]/)/(?=[^/])");
    private static final int MAX_SHOWN = 4096;
    private static final int MAX_NAME_BYTES = 255;
    private static final int MAX_EXTENSION = 16;

    private LocalNames() {}

    public static String text(byte[] bytes) {
        CharsetDecoder decoder = UTF_8.newDecoder();
        ByteBuffer in = ByteBuffer.wrap(bytes);
        CharBuffer valid = CharBuffer.allocate(bytes.length);
        StringBuilder text = new StringBuilder();
        while (in.hasRemaining()) {
            decoder.decode(in, valid.clear(), true);
            // A name that holds one of the stand-ins itself must not be taken for an escaped one.
            text.append(ESCAPE.matcher(valid.flip())
                    .replaceAll(found -> escaped(found.group().getBytes(UTF_8))));
            if (in.hasRemaining()) {
                text.append(escaped(new byte[] {in.get()}));
            }
        }
        return text.toString();
    }

    static byte[] bytes(String text) {
        ByteArrayOutputStream bytes = new ByteArrayOutputStream();
        text.codePoints().forEach(point -> {
            if (point >= ESCAPES + 0x80 && point <= ESCAPES + 0xFF) {
                bytes.write(point - ESCAPES);
            } else {
                bytes.writeBytes(Character.toString(point).getBytes(UTF_8));
            }
        });
        return bytes.toByteArray();
    }

    /** A spelling of the bytes that Unicode normalization leaves alone. */
    static String escaped(byte[] bytes) {
        StringBuilder text = new StringBuilder();
        for (byte each : bytes) {
            text.append((char) (each >= 0 ? each : ESCAPES + (each & 0xFF)));
        }
        return text.toString();
    }

    /** Also keeps the trailing and doubled slashes of a link's target. */
    public static String text(Path path) {
        String plain = path.toString();
        if (!NAMES_ARE_BYTES || isAscii(plain)) {
            return plain;
        }
        // Below this no folder can be, so making the URI looks at nothing and adds no slash.
        String base = path.isAbsolute() ? "" : "/dev/null/";
        String encoded = Path.of(base).resolve(path).toUri().getRawPath();
        String text = text(URLDecoder.decode(encoded.substring(base.length()).replace("+", "%2B"), ISO_8859_1)
                .getBytes(ISO_8859_1));
        return text.endsWith("/") && !plain.endsWith("/") ? text.substring(0, text.length() - 1) : text;
    }

    /** Throws {@link InvalidPathException} if this system cannot have such a path. */
    public static Path path(String text) {
        return !NAMES_ARE_BYTES || isAscii(text)
                ? Path.of(text)
                : raw(text.replaceAll("/+", "/").replaceAll("/$", ""));
    }

    /** A link's target, with as many of its redundant slashes as Java can be brought to keep. */
    static Path linkTarget(String text) {
        if (!NAMES_ARE_BYTES || text.isEmpty()) {
            return Path.of(text);
        }
        // Newer Javas drop doubled slashes even from a URI, but joining two paths still makes one.
        String[] parts = AFTER_FIRST_OF_TWO_SLASHES.split(text, -1);
        Path target = raw(parts[0]);
        for (int part = 1; part < parts.length; part++) {
            target = target.resolve(raw(parts[part]));
        }
        return target;
    }

    private static Path raw(String text) {
        if (text.indexOf(0) >= 0) {
            throw new InvalidPathException(text, "A path cannot hold a NUL");
        }
        boolean absolute = text.startsWith("/");
        Path path = Path.of(URI.create(
                "file:///" + HexFormat.of().withPrefix("%").formatHex(bytes(absolute ? text.substring(1) : text))));
        return absolute ? path : path.subpath(0, path.getNameCount());
    }

    /** Refuses a name that means more than a name here, as {@code ..\x} and {@code C:x} do on Windows. */
    static Path child(Path folder, String name) {
        Path single = path(name);
        if (single.getRoot() != null
                || single.getNameCount() != 1
                || name.equals("..")
                || (!NAMES_ARE_BYTES && (name.contains("\\") || name.endsWith(".") || name.endsWith(" ")))) {
            throw new InvalidPathException(name, "Not a plain name");
        }
        return folder.resolve(single);
    }

    /** {@code a.txt} as {@code a (label).txt}, or {@code a (label 2).txt}, shortened to what every disk allows. */
    static String labelled(String name, String label, int number) {
        int dot = name.lastIndexOf('.');
        int stemEnd = dot > 0 && name.length() - dot <= MAX_EXTENSION ? dot : name.length();
        String ending = " (%s%s)%s".formatted(label, number == 1 ? "" : " " + number, name.substring(stemEnd));
        while (bytes(name.substring(0, stemEnd) + ending).length > MAX_NAME_BYTES) {
            stemEnd = name.offsetByCodePoints(stemEnd, -1);
        }
        return name.substring(0, stemEnd) + ending;
    }

    /** For a terminal, with each escaped byte as {@code \xE9}. */
    public static String shown(String text) {
        return Texts.printable(
                ESCAPE.matcher(text)
                        .replaceAll(found -> "\\\\x%02X".formatted(found.group().charAt(0) - ESCAPES)),
                MAX_SHOWN);
    }

    /** The form in which the tree compares names. */
    static String normalized(String text) {
        return isAscii(text) ? text : TreePath.normalize(text);
    }

    /** The order of UTF-8 bytes, in which the tree lists normalized names. */
    static int compare(String left, String right) {
        for (int at = 0; at < Math.min(left.length(), right.length()); at++) {
            if (left.charAt(at) != right.charAt(at)) {
                return Integer.compare(left.codePointAt(at), right.codePointAt(at));
            }
        }
        return Integer.compare(left.length(), right.length());
    }

    private static boolean isAscii(String text) {
        for (int at = 0; at < text.length(); at++) {
            if (text.charAt(at) >= 0x80) {
                return false;
            }
        }
        return true;
    }
}

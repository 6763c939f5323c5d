package angel.admin;

import angel.base.Failure;
import angel.graph.backup.LocalNames;
import io.nayuki.qrcodegen.DataTooLongException;
import io.nayuki.qrcodegen.QrCode;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.Comparator;
import java.util.List;
import java.util.Objects;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** What the page needs and a browser cannot do: looking at this machine's folders, and drawing a QR code. */
public final class PageRoutes {
    static final Route<Where, Folders> FOLDERS = Route.post("local-folders", Where.class, Folders.class);
    static final Route<Text, Squares> QR = Route.post("qr", Text.class, Squares.class);

    private static final int MAX_FOLDERS = 2000;

    /** A local folder; without one, the user's own. */
    record Where(@Nullable String path) {}

    /** A folder. */
    record Folder(String name, String path) {}

    /**
     * The folders in one.
     *
     * @param parent null at the top
     * @param more whether there are too many to list
     */
    record Folders(Folder here, @Nullable String parent, List<Folder> folders, boolean more) {}

    /** What to encode. */
    record Text(String text) {}

    /** Each row, with a 1 for each dark square. */
    record Squares(List<String> rows) {}

    private PageRoutes() {}

    public static void addTo(LocalApi api) {
        api.on(FOLDERS, PageRoutes::folders);
        api.on(QR, PageRoutes::squares);
    }

    private static Folders folders(Where where) {
        String typed = where.path == null || where.path.isBlank() ? System.getProperty("user.home") : where.path;
        try {
            Path folder = LocalNames.path(typed).normalize();
            if (!folder.isAbsolute()) {
                throw new InvalidPathException(typed, "Not absolute");
            }
            List<Folder> found;
            try (Stream<Path> children = Files.list(folder)) {
                found = children.filter(Files::isDirectory)
                        .limit(MAX_FOLDERS + 1)
                        .map(PageRoutes::describe)
                        .toList();
            }
            return new Folders(
                    describe(folder),
                    folder.getParent() == null ? null : LocalNames.text(folder.getParent()),
                    found.stream()
                            .limit(MAX_FOLDERS)
                            .sorted(Comparator.comparing((Folder each) -> each.name.startsWith("."))
                                    .thenComparing(Folder::name, String.CASE_INSENSITIVE_ORDER))
                            .toList(),
                    found.size() > MAX_FOLDERS);
        } catch (IOException | UncheckedIOException | InvalidPathException e) {
            throw new Failure(
                    "Cannot look into %s: give the full path of a folder that you may read."
                            .formatted(LocalNames.shown(typed)),
                    e);
        }
    }

    private static Folder describe(Path folder) {
        return new Folder(
                LocalNames.text(Objects.requireNonNullElse(folder.getFileName(), folder)), LocalNames.text(folder));
    }

    private static Squares squares(Text text) {
        try {
            QrCode code = QrCode.encodeText(text.text, QrCode.Ecc.LOW);
            return new Squares(IntStream.range(0, code.size)
                    .mapToObj(y -> IntStream.range(0, code.size)
                            .mapToObj(x -> code.getModule(x, y) ? "1" : "0")
                            .collect(Collectors.joining()))
                    .toList());
        } catch (DataTooLongException e) {
            throw new Failure("That is too long for a QR code: copy the text instead.", e);
        }
    }
}

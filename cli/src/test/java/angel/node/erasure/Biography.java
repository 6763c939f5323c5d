package angel.node.erasure;

import static angel.node.erasure.Bytes.ascii;
import static angel.node.erasure.Bytes.join;
import static org.assertj.core.api.Assertions.assertThat;

import angel.admin.ErasureStatus;
import angel.graph.tree.Retention;
import java.io.ByteArrayOutputStream;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.SplittableRandom;
import java.util.TreeSet;

/** A drive's life, with a file of each awkward kind to erase. It notes which names and contents must go, and which stay. */
final class Biography {
    private static final int PAGED_ENTRIES = 66;
    private static final int LINE_BYTES = 50_000;
    /** Above the largest chunk. */
    private static final int LARGE_LINES = 44;

    /** Texts that are found nowhere but in one name or content. */
    final Set<String> staying = new TreeSet<>();

    final Set<String> erased = new TreeSet<>();
    final Set<String> expired = new TreeSet<>();
    /** The names of editors' temporary files, which may leave the tree before any revision has them. */
    final Set<String> fleeting = new TreeSet<>();

    private final Neighbours nodes;
    private final Resident owner;
    private final Hoard hoard;
    private final List<Runnable> erasures = new ArrayList<>();

    Biography(Neighbours nodes, Resident owner, Hoard hoard) {
        this.nodes = nodes;
        this.owner = owner;
        this.hoard = hoard;
    }

    void live() {
        String diary = name(staying, "diary");
        owner.write(diary, content(expired, "first entry"));
        settle();
        owner.write(diary, content(staying, "second entry"));
        settle();
        nodes.clock.advance(Retention.DEFAULT.all().plusDays(1));

        versionsAndFormerNames();
        savesThroughTemporaryFiles();
        largeFiles();
        folderWithAFileMovedOut();
        oneVersion();
        pagedFolder();
        settle();
    }

    private void versionsAndFormerNames() {
        String inbox = folder(staying, "inbox");
        String archive = folder(staying, "archive");
        String first = inbox + name(erased, "first name");
        String second = archive + name(erased, "second name");
        String last = name(erased, "last name");
        owner.write(first, content(erased, "letter 1"));
        settle();
        owner.write(first, content(erased, "letter 2"));
        owner.move(first, second);
        settle();
        owner.write(second, content(erased, "letter 3"));
        owner.move(second, last);
        erasures.add(() -> owner.erase(last));
    }

    private void savesThroughTemporaryFiles() {
        String report = name(erased, "report");
        owner.write(report, content(erased, "report 1"));
        settle();
        String replacing = name(fleeting, "replacing");
        owner.write(replacing, content(erased, "report 2"));
        // So slow a save that hosts get the temporary file.
        settle();
        owner.move(replacing, report);
        settle();
        String next = name(fleeting, "next");
        String aside = name(fleeting, "aside");
        owner.write(next, content(erased, "report 3"));
        owner.move(report, aside);
        owner.move(next, report);
        owner.delete(aside);
        erasures.add(() -> owner.erase(report));
    }

    private void largeFiles() {
        String film = name(erased, "film");
        owner.write(film, lines(erased, "film", LARGE_LINES));
        owner.write(name(staying, "album"), lines(staying, "album", LARGE_LINES));
        erasures.add(() -> owner.erase(film));
    }

    private void folderWithAFileMovedOut() {
        String project = folder(erased, "project");
        String inner = project + name(erased, "inner folder");
        String deleted = project + name(erased, "deleted");
        String leaving = inner + name(erased, "leaving");
        owner.createFolder(inner);
        owner.write(inner + name(erased, "inner file"), content(erased, "inner file"));
        owner.write(deleted, content(erased, "deleted"));
        owner.write(leaving, content(staying, "moved out"));
        settle();
        owner.delete(deleted);
        owner.move(leaving, name(staying, "moved out"));
        erasures.add(() -> owner.erase(project));
    }

    /** The versions have blocks in common, so their keys come from one hash tree. */
    private void oneVersion() {
        String ledger = name(staying, "ledger");
        byte[] common = lines(staying, "ledger", LARGE_LINES);
        owner.write(ledger, join(common, content(staying, "ledger 1")));
        settle();
        owner.write(ledger, join(common, content(erased, "ledger 2")));
        Instant time = owner.tree().lastChange();
        settle();
        owner.write(ledger, join(common, content(staying, "ledger 3")));
        erasures.add(() -> owner.eraseVersion(ledger, time));
    }

    /** The first entry goes, and all around the places where a page may have been split, so some were a page's lowest key. */
    private void pagedFolder() {
        String paged = folder(staying, "paged");
        for (int number = 0; number < PAGED_ENTRIES; number++) {
            boolean goes = number == 0 || (number >= 31 && number <= 33) || number == 64;
            String path = paged + name(goes ? erased : staying, "%02d".formatted(number));
            owner.write(path, goes ? content(erased, "entry " + number) : new byte[0]);
            if (goes) {
                erasures.add(() -> owner.erase(path));
            }
        }
    }

    /** Erases, and returns when all of that is final. */
    void erase() {
        for (Runnable erasure : erasures) {
            erasure.run();
            hoard.copyTheRest();
        }
        settle();
        assertThat(owner.erasures()).hasSameSizeAs(erasures).allMatch(ErasureStatus::isFinal);
    }

    void expire() {
        owner.tree().thin(Retention.DEFAULT, nodes.clock.instant(), () -> true);
        settle();
    }

    void settle() {
        hoard.copyTheRest();
        owner.sync();
        hoard.copyTheRest();
        nodes.clock.advance(Duration.ofMinutes(1));
    }

    private String folder(Set<String> fate, String what) {
        String path = name(fate, what);
        owner.createFolder(path);
        return path;
    }

    private static String name(Set<String> fate, String what) {
        String name = "(%s) is the name".formatted(what);
        fate.add(name);
        return "/" + name;
    }

    private static byte[] content(Set<String> fate, String what) {
        String text = "(%s) is the content".formatted(what);
        fate.add(text);
        // Twice, since a block may end within one.
        return ascii(text + text);
    }

    private static byte[] lines(Set<String> fate, String what, int count) {
        SplittableRandom random = new SplittableRandom(what.hashCode());
        ByteArrayOutputStream out = new ByteArrayOutputStream();
        for (int line = 0; line < count; line++) {
            out.writeBytes(content(fate, line + " of " + what));
            byte[] digits = new byte[LINE_BYTES];
            for (int at = 0; at < digits.length; at++) {
                digits[at] = (byte) random.nextInt('0', '4');
            }
            out.writeBytes(digits);
        }
        return out.toByteArray();
    }
}

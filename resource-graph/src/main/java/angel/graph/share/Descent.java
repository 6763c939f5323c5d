package angel.graph.share;

import angel.base.Malformed;
import angel.graph.clone.GraphObject;
import angel.graph.clone.ObjectKind;
import angel.graph.clone.Ref;
import angel.keys.ObjectId;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.Optional;
import java.util.function.Consumer;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * A walk over what an edition names, which can pause. The owner may be hostile, and a few pages that name each other over
 * and over can stand for any amount, so it stops where the edition's own figures or a fixed limit are exceeded.
 */
public final class Descent {
    static final int MAX_OBJECTS = 4_000_000;
    public static final int MAX_REFS_PER_PAGE = 256;

    private static final int MAX_WAITING = 100_000;

    /**
     * One naming of an object.
     *
     * @param file the topmost object of the public file that it is part of; null if that is not known before it is read
     */
    public record Step(Ref ref, @Nullable Ref file) {
        public boolean isPage() {
            return ref.kind() == ObjectKind.PAGE;
        }
    }

    private final Deque<Step> waiting = new ArrayDeque<>();
    private final long mostPageBytes;
    private final long mostBlockBytes;
    private long objects;
    private long pageBytes;
    private long blockBytes;

    public Descent(Edition.Contents contents) {
        this(contents.top(), contents.pageBytes(), contents.blockBytes());
    }

    public Descent(Ref top, long mostPageBytes, long mostBlockBytes) {
        this.mostPageBytes = mostPageBytes;
        this.mostBlockBytes = mostBlockBytes;
        name(new Step(top, null));
    }

    /** Over a public file that a walk from an edition has met, and so has bounded. */
    public static Descent ofFile(Ref top) {
        return new Descent(top, Long.MAX_VALUE, Long.MAX_VALUE);
    }

    public @Nullable Step next() {
        return waiting.poll();
    }

    /** Has a page come up once more, now that it has arrived. */
    public void again(Step page) {
        waiting.push(page);
    }

    /** Goes on below a page. */
    public void enter(Step step, GraphObject page) {
        List<Ref> refs = page.layout().refs();
        if (!page.ref().equals(step.ref) || refs.size() > MAX_REFS_PER_PAGE) {
            throw new Malformed("A page is not as it is described, or too long.");
        }
        Ref file = step.file == null && Brand.PUBLIC_FILE.isOn(page) ? step.ref : step.file;
        for (int at = refs.size() - 1; at >= 0; at--) {
            Ref ref = refs.get(at);
            name(new Step(ref, file == null && ref.kind() == ObjectKind.DATA ? ref : file));
        }
    }

    private void name(Step step) {
        if (!step.isPage() && step.ref.kind() != ObjectKind.DATA) {
            throw new Malformed("A page names something that is neither a page nor a block.");
        }
        pageBytes += step.isPage() ? step.ref.size() : 0;
        blockBytes += step.isPage() ? 0 : step.ref.size();
        if (pageBytes > mostPageBytes || blockBytes > mostBlockBytes) {
            throw new Malformed("It is larger than its owner says.");
        }
        if (++objects > MAX_OBJECTS || waiting.size() > MAX_WAITING) {
            throw new Malformed(
                    "It has more than %,d blocks and pages, or those are nested too deeply.".formatted(MAX_OBJECTS));
        }
        waiting.push(step);
    }

    /** Visits all that can be reached through the pages at hand. Returns whether those were all. */
    public boolean forEach(Function<ObjectId, Optional<GraphObject>> pages, Consumer<Step> visitor) {
        boolean isComplete = true;
        for (Step step = next(); step != null; step = next()) {
            visitor.accept(step);
            if (step.isPage()) {
                Optional<GraphObject> page = pages.apply(step.ref.id());
                isComplete &= page.isPresent();
                if (page.isPresent()) {
                    enter(step, page.get());
                }
            }
        }
        return isComplete;
    }

    /** Of the pages named so far. */
    public long pageBytes() {
        return pageBytes;
    }

    public long blockBytes() {
        return blockBytes;
    }
}

package angel.node;

import angel.admin.Uncovered;
import angel.base.Failure;
import angel.base.Malformed;
import angel.graph.tree.Tree;
import angel.maintainer.Circle;
import angel.peer.Friend;
import angel.peer.JsonFile;
import angel.peer.SavedJson;
import java.time.Instant;
import java.util.Collections;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** Turns this machine read-only once a friend has shown that a recovery on another has replaced it. */
final class Replacement {
    private static final String WHY = "This machine was replaced by a recovery on another, so its drive is read-only.";

    /** The time of the last change that the friend who told had whole. Other friends may be gone for good. */
    record Saved(String sentUntil) implements SavedJson.Checked {
        @Override
        public void check() {
            SavedJson.requireSeconds(Instant.parse(sentUntil).getEpochSecond());
        }
    }

    private final JsonFile<Saved> file;
    private final Tree tree;
    private final Circle circle;
    private volatile @Nullable Instant sentUntil;

    Replacement(Home home, Optional<Instant> recorded, Tree tree, Circle circle) {
        this.file = file(home);
        this.tree = tree;
        this.circle = circle;
        recorded.ifPresent(this::turnReadOnly);
    }

    /** To be read before the tree is opened, so that a refusal leaves nothing open or changed. */
    static Optional<Instant> recorded(Home home) {
        try {
            return file(home).read().map(saved -> Instant.parse(saved.sentUntil));
        } catch (Malformed e) {
            // That the file is there says enough. Without its time, no change is known to have reached a friend.
            return Optional.of(Instant.EPOCH);
        }
    }

    private static JsonFile<Saved> file(Home home) {
        return new JsonFile<>(home.disk(), home.path().resolve("replaced.json"), Saved.class);
    }

    /** Looks whether the maintainer has learnt of it. */
    synchronized boolean hasHappened() {
        if (sentUntil == null) {
            circle.witnessOfReplacement().map(this::coveredAccordingTo).ifPresent(time -> {
                turnReadOnly(time);
                file.write(new Saved(time.toString()));
            });
        }
        return sentUntil != null;
    }

    /** Of a spread folder, one friend has only its part. */
    private Instant coveredAccordingTo(Friend witness) {
        Instant there = circle.coveredUntil(witness);
        return circle.layout().placement().isEverywhere()
                ? there
                : Collections.min(List.of(there, circle.layout().coveredUntil()));
    }

    private void turnReadOnly(Instant time) {
        sentUntil = time;
        tree.mending().makeReadOnly(WHY + " Use the other machine.");
    }

    /** What was written after the last revision that is known to have reached a host whole. */
    Uncovered unsent(int limit) {
        Instant sent = Objects.requireNonNullElseGet(sentUntil, circle.layout()::coveredUntil);
        return Uncovered.since(tree, sent, limit);
    }

    Optional<String> warning() {
        if (!hasHappened()) {
            return Optional.empty();
        }
        Uncovered unsent;
        try {
            unsent = unsent(10_000);
        } catch (Failure e) {
            return Optional.of(
                    WHY + " Parts of it are damaged, so it cannot tell whether friends had all of its files.");
        }
        return Optional.of(WHY
                + (unsent.files() == 0
                        ? " A friend had all of its files. To use it again, run 'angel recover' here with an empty home."
                        : " Friends may not have got %s. Run 'angel unsent --to DIR' to take them out."
                                .formatted(unsent.inWords())));
    }
}

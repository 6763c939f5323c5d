package angel.graph.tree;

import static java.util.Objects.requireNonNull;

import angel.base.Failure;
import angel.base.Texts;
import java.time.Instant;
import java.util.List;
import java.util.Optional;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** Works out the {@link Excision} for what a user names. */
record Selection(TreePath path, @Nullable Instant version) {
    Excision in(Snapshot now) {
        Excision excision = new Excision(now.past());
        if (version == null) {
            selectAll(now.past(), excision);
        } else {
            selectVersion(now, version, excision);
        }
        return excision;
    }

    /** All that has had the name goes, unless it is on the drive under another now: that is a file in its own right. */
    private void selectAll(Past past, Excision excision) {
        if (path.isRoot()) {
            Entry top = past.root().top();
            top.load(past.vault())
                    .entries()
                    .all(past.vault())
                    .filter(entry -> entry.link() != null)
                    .forEach(entry -> excision.remove(List.of(top, entry)));
        }
        for (Past.Stay stay : path.isRoot() ? List.<Past.Stay>of() : past.stays(path)) {
            Optional<List<Entry>> trail = past.trailOf(stay);
            boolean livesElsewhere = trail.filter(found -> found.stream().allMatch(Entry::isPresent)
                            && !Root.pathOf(found).equals(path))
                    .isPresent();
            trail.ifPresent(livesElsewhere ? excision::leave : excision::remove);
            if (stay.entry().link() == null) {
                excision.removeName(requireNonNull(stay.folder()).entry().id(), stay.entry());
            }
        }
        if (excision.isEmpty()) {
            throw new Failure(
                    excision.staying().isEmpty()
                            ? "There is nothing at %s, now or in history: check the path, which starts at the top of the drive."
                                    .formatted(shown(path))
                            : "%s has moved to %s: erase it there, which takes its former names too."
                                    .formatted(
                                            shown(path),
                                            shown(excision.staying().get(0))));
        }
    }

    private void selectVersion(Snapshot now, Instant time, Excision excision) {
        Past past = now.past();
        now.requireCertain(path, time);
        Item item = past.trace(path, past.timeline().tick(time))
                .orElseThrow(() -> new Failure(
                        "%s had no version at %s: 'angel history' lists the times.".formatted(shown(path), time)));
        if (item.isFolder()) {
            throw new Failure(
                    "%s is a folder, and only a file has versions to erase: name a file, or leave --version out."
                            .formatted(shown(path)));
        }
        // Setting a modification time makes another version of the same content.
        long written = item.version(past.vault()).written();
        Predicate<Version> which = each -> each.written() == written;
        past.stays(path).stream()
                .filter(stay -> stay.entry().id().equals(item.entry().id()))
                .flatMap(stay -> past.trailOf(stay).stream())
                .findFirst()
                .ifPresent(trail -> {
                    excision.removeVersions(trail, which);
                    excision.takeBlocks(Root.last(trail).load(past.vault()), which);
                });
    }

    private static String shown(TreePath any) {
        return Texts.printable(any.toString(), 500);
    }
}

package angel.shares;

import angel.base.Decoder;
import angel.base.Encoder;
import angel.base.Failure;
import angel.graph.listing.ShareKeys;
import angel.graph.share.Edition;
import angel.graph.share.ShareId;
import angel.graph.tree.BinaryNote;
import angel.graph.tree.Snapshot;
import angel.graph.tree.Tree;
import angel.keys.OwnerId;
import angel.keys.ResourceId;
import angel.keys.secret.SealingKey;
import angel.peer.ShareLink;
import angel.sharing.Interest;
import java.util.ArrayList;
import java.util.Collections;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;
import java.util.function.UnaryOperator;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** What the user has shared, mounted and mirrored. It is kept in the tree's sealed root, so that a recovery brings it back. Thread-safe. */
final class Register {
    static final int MAX_GIVEN = 256;
    static final int MAX_TAKEN = 128;

    private static final String NOTE = "shares";
    private static final int VERSION = 1;

    /** Their holders may yet have to be told. */
    private static final int MAX_WITHDRAWN = 256;

    /**
     * An own folder that is shared.
     *
     * @param reader null if it is public
     * @param keys null once it is withdrawn
     */
    record Given(
            ResourceId serial,
            ResourceId folder,
            @Nullable OwnerId reader,
            int copies,
            @Nullable ShareKeys keys) {
        boolean isWithdrawn() {
            return keys == null;
        }

        Given withdrawn() {
            return new Given(serial, folder, reader, copies, null);
        }
    }

    /** Another owner's folder, and the mounts that show it. */
    record Taken(ShareLink link, List<ResourceId> mounts, boolean isMirrored, boolean isPinned) {
        boolean isUsed() {
            return isMirrored || !mounts.isEmpty();
        }

        Taken with(List<ResourceId> others) {
            return new Taken(link, others, isMirrored, isPinned);
        }

        ShareKeys.Reader key() {
            ShareLink.Grant grant = link.grant();
            return grant == null ? ShareKeys.PUBLIC.forReader() : ShareKeys.Reader.parse(grant.key());
        }
    }

    record Entries(List<Given> given, List<Taken> taken) {
        Optional<Taken> taken(ShareId share) {
            return taken.stream()
                    .filter(each -> each.link.share().equals(share))
                    .findFirst();
        }

        Stream<Given> open() {
            return given.stream().filter(each -> !each.isWithdrawn());
        }
    }

    private record Parsed(String note, Entries entries, Map<ShareId, Interest> interests) {}

    private final Tree tree;
    private final OwnerId owner;
    private volatile Parsed last;

    Register(Tree tree, OwnerId owner) {
        this.tree = tree;
        this.owner = owner;
        this.last = parse("");
    }

    ShareId idOf(Given given) {
        return new ShareId(owner, given.serial);
    }

    Entries entries() {
        return current().entries;
    }

    Map<ShareId, Interest> interests() {
        return current().interests;
    }

    Entries in(Snapshot revision) {
        return parsed(revision.note(NOTE).orElse("")).entries;
    }

    private Parsed current() {
        try (Snapshot now = tree.snapshot()) {
            Parsed known = parsed(now.note(NOTE).orElse(""));
            last = known;
            return known;
        }
    }

    private Parsed parsed(String note) {
        Parsed known = last;
        return known.note.equals(note) ? known : parse(note);
    }

    synchronized void changeGiven(UnaryOperator<List<Given>> change) {
        List<Given> next = new ArrayList<>(change.apply(entries().given));
        if (next.stream().filter(each -> !each.isWithdrawn()).count() > MAX_GIVEN) {
            throw new Failure("There can be %d shares at most: end one with 'angel unshare'.".formatted(MAX_GIVEN));
        }
        List<Given> withdrawn = next.stream().filter(Given::isWithdrawn).toList();
        next.removeAll(withdrawn.subList(0, Math.max(0, withdrawn.size() - MAX_WITHDRAWN)));
        write(new Entries(next, entries().taken));
    }

    void withdraw(Predicate<Given> which) {
        changeGiven(all -> all.stream()
                .map(each -> which.test(each) ? each.withdrawn() : each)
                .toList());
    }

    /** Changes what is taken of a folder, beginning with nothing if it is new. */
    synchronized void changeTaken(ShareLink link, UnaryOperator<Taken> change) {
        Taken before = entries().taken(link.share()).orElse(new Taken(link, List.of(), false, false));
        Taken after = change.apply(new Taken(link, before.mounts, before.isMirrored, before.isPinned));
        List<Taken> next = Stream.concat(
                        entries().taken.stream()
                                .filter(each -> !each.link.share().equals(link.share())),
                        Stream.of(after).filter(Taken::isUsed))
                .toList();
        if (next.size() > MAX_TAKEN || after.mounts.size() > MAX_TAKEN) {
            throw new Failure("%d folders can be mounted or mirrored at most: give one up first.".formatted(MAX_TAKEN));
        }
        write(new Entries(entries().given, next));
    }

    /** Takes in the mounts and mirrors of a branch that has been merged, and the shares that it has ended. */
    synchronized void adopt(Map<String, String> notes) {
        Entries theirs = parsed(notes.getOrDefault(NOTE, "")).entries;
        for (Taken other : theirs.taken) {
            if (entries().taken.size() < MAX_TAKEN
                    && entries().taken(other.link.share()).isEmpty()) {
                changeTaken(other.link, nothing -> other);
            }
        }
        Set<ResourceId> ended = theirs.given.stream()
                .filter(Given::isWithdrawn)
                .map(Given::serial)
                .collect(Collectors.toSet());
        if (!ended.isEmpty()) {
            withdraw(mine -> ended.contains(mine.serial));
        }
    }

    private void write(Entries entries) {
        Encoder out = new Encoder().u8(VERSION).varint(entries.given.size());
        for (Given given : entries.given) {
            out.raw(given.serial).raw(given.folder).bool(given.reader != null);
            Optional.ofNullable(given.reader).ifPresent(out::raw);
            out.varint(given.copies).bool(given.keys != null);
            Optional.ofNullable(given.keys).ifPresent(keys -> keys.secret().write(out));
        }
        out.varint(entries.taken.size());
        for (Taken taken : entries.taken) {
            out.text(taken.link.text()).varint(taken.mounts.size());
            taken.mounts.forEach(out::raw);
            out.bool(taken.isMirrored).bool(taken.isPinned);
        }
        tree.note(NOTE, BinaryNote.text(out));
    }

    private Parsed parse(String note) {
        Entries entries = note.isEmpty()
                ? new Entries(List.of(), List.of())
                : read(BinaryNote.open(note, VERSION, "The list of shared folders"));
        Map<ShareId, Interest> interests = new LinkedHashMap<>();
        entries.given.forEach(given ->
                interests.put(idOf(given), new Interest(true, given.reader == null, false, false, false, List.of())));
        entries.taken.forEach(taken -> interests.put(
                taken.link.share(),
                new Interest(
                        false,
                        taken.link.grant() == null,
                        !taken.mounts.isEmpty(),
                        taken.isMirrored,
                        taken.isPinned,
                        taken.link.holders())));
        return new Parsed(note, entries, Collections.unmodifiableMap(interests));
    }

    private static Entries read(Decoder in) {

        return new Entries(
                in.list(
                        in.remaining(),
                        () -> new Given(
                                ResourceId.read(in),
                                ResourceId.read(in),
                                in.bool() ? OwnerId.read(in) : null,
                                in.count(Edition.MAX_COPIES),
                                in.bool() ? new ShareKeys(SealingKey.read(in)) : null)),
                in.list(
                        in.remaining(),
                        () -> new Taken(
                                ShareLink.parse(in.text()),
                                in.list(in.remaining(), () -> ResourceId.read(in)),
                                in.bool(),
                                in.bool())));
    }
}

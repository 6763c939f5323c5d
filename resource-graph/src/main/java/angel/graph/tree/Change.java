package angel.graph.tree;

import angel.base.Decoder;
import angel.base.Encoder;
import angel.base.Failure;
import angel.base.Malformed;
import angel.keys.ObjectId;
import angel.keys.ResourceId;
import java.util.List;
import java.util.Map;
import java.util.Set;

/**
 * One atomic change, as the intent log records it. It holds everything random that it needs, so applying it again to
 * the same state at the same time gives the same result.
 */
sealed interface Change {
    void apply(Editor tree);

    void write(BodyWriter out);

    static Change read(BodyReader in) {
        return read(in.u8(), in);
    }

    private static Change read(int tag, BodyReader in) {
        return switch (tag) {
            case Put.TAG ->
                new Put(
                        TreePath.read(in),
                        ResourceId.read(in),
                        in.bool(),
                        in.varint(),
                        Metadata.read(in),
                        Content.read(in));
            case MakeFolder.TAG -> new MakeFolder(TreePath.read(in), ResourceId.read(in), Metadata.read(in));
            case Delete.TAG -> new Delete(TreePath.read(in));
            case DeleteAs.TAG -> new DeleteAs(TreePath.read(in), in.text());
            case Move.TAG -> new Move(TreePath.read(in), TreePath.read(in), in.bool());
            case Graft.TAG -> new Graft(TreePath.read(in), in.bool(), Entry.readOwning(in));
            case Amend.TAG -> new Amend(TreePath.read(in), Amendment.read(in));
            case Note.TAG -> new Note(in.text(), in.text());
            case Absorb.TAG ->
                new Absorb(TreePath.read(in), ResourceId.read(in), in.varint(), ResourceId.read(in), Content.read(in));
            case Expire.TAG -> readExpire(in);
            case Erase.TAG ->
                new Erase(in.list(in.remaining(), () -> readCut(in)), in.list(in.remaining(), () -> Place.read(in)));
            case Retime.TAG -> new Retime(readTimes(in), readTimes(in), in.varint());
            case DropPages.TAG ->
                new DropPages(in.bool(), readKeys(in), in.list(in.remaining(), () -> ObjectId.read(in)));
            case DropTop.TAG -> new DropTop();
            case Backdated.TAG -> Backdated.readFields(in);
            case AddVersion.TAG ->
                new AddVersion(
                        TreePath.read(in),
                        ResourceId.read(in),
                        in.bool(),
                        in.bool(),
                        in.varint(),
                        Version.OF_FILE.read().apply(in));
            default -> throw new Malformed("The intent log holds a change of the unknown kind %d.".formatted(tag));
        };
    }

    /** The file that content was sealed for, which must still have the version whose blocks that reuses. */
    private static Entry requireFile(Editor tree, TreePath path, ResourceId id, long builtOn) {
        return tree.find(path)
                .filter(found -> found.id().equals(id))
                .filter(found ->
                        builtOn == Put.NOTHING || found.load(tree.vault()).hasContentWritten(tree.vault(), builtOn))
                .orElseThrow(TargetGone::new);
    }

    private static Expire readExpire(Decoder in) {
        return new Expire(readKeys(in), readTimes(in), readKeys(in));
    }

    private static Expire readCut(Decoder in) {
        in.u8();
        return readExpire(in);
    }

    private static List<Entry.Key> readKeys(Decoder in) {
        return in.list(in.remaining(), () -> Entry.Key.read(in));
    }

    private static List<Long> readTimes(Decoder in) {
        return in.list(in.remaining(), in::varint);
    }

    private static void writeKeys(List<Entry.Key> keys, Encoder out) {
        out.varint(keys.size());
        keys.forEach(key -> key.write(out));
    }

    private static void writeTimes(List<Long> times, Encoder out) {
        out.varint(times.size());
        times.forEach(out::varint);
    }

    /** The resource that a change was prepared for has left its place. Blocks carry its token hash, and suit no other. */
    final class TargetGone extends Failure {
        TargetGone() {
            super("The file was moved, deleted or erased while it was being written: write it again.");
        }
    }

    /** Content for the file {@code id}, which either {@code isNew} or must still stand at {@code path}.
     *
     * @param builtOn when the version was written whose blocks it reuses; if that is erased meanwhile, they are too
     */
    record Put(TreePath path, ResourceId id, boolean isNew, long builtOn, Metadata metadata, Content content)
            implements Change {
        static final long NOTHING = 0;
        static final int TAG = 1;

        @Override
        public void apply(Editor tree) {
            tree.requireWritable(path);
            Version version = Version.of(tree.time(), metadata, content);
            if (isNew) {
                tree.place(path, Entry.of(path.name(), tree.time(), Resource.create(id, version, Map.of())));
                return;
            }
            Entry entry = requireFile(tree, path, id, builtOn);
            tree.edit(
                    path,
                    file -> Clutter.isDisposable(entry, version)
                            ? file.replacingVersion(version)
                            : file.withVersion(tree.vault(), version));
        }

        @Override
        public void write(BodyWriter out) {
            path.write(out.u8(TAG));
            metadata.write(out.raw(id).bool(isNew).varint(builtOn));
            content.write(out);
        }
    }

    record MakeFolder(TreePath path, ResourceId id, Metadata metadata) implements Change {
        static final int TAG = 2;

        @Override
        public void apply(Editor tree) {
            tree.requireVacant(path, false);
            Resource folder = Resource.create(id, Version.of(tree.date(), metadata, null), Map.of());
            tree.place(path, Entry.of(path.name(), tree.date(), folder));
        }

        @Override
        public void write(BodyWriter out) {
            path.write(out.u8(TAG));
            metadata.write(out.raw(id));
        }
    }

    record Delete(TreePath path) implements Change {
        static final int TAG = 3;

        @Override
        public void apply(Editor tree) {
            tree.delete(path);
        }

        @Override
        public void write(BodyWriter out) {
            path.write(out.u8(TAG));
        }
    }

    /** Ends a file that a merge has built under a spare name, since the name that it had on its branch is taken now. */
    record DeleteAs(TreePath path, String name) implements Change {
        static final int TAG = 16;

        @Override
        public void apply(Editor tree) {
            tree.deleteAs(path, name);
        }

        @Override
        public void write(BodyWriter out) {
            path.write(out.u8(TAG));
            out.text(name);
        }
    }

    record Move(TreePath from, TreePath to, boolean overwrite) implements Change {
        static final int TAG = 4;

        @Override
        public void apply(Editor tree) {
            Entry moved = tree.require(from);
            tree.requireParent(from);
            tree.requireTarget(from, to, overwrite);
            tree.recordPlaces(from);
            tree.retire(from, moved.movedAwayAt(tree.endAt(from)));
            tree.place(to, moved);
            tree.recordPlaces(to);
        }

        @Override
        public void write(BodyWriter out) {
            from.write(out.u8(TAG));
            to.write(out);
            out.bool(overwrite);
        }
    }

    /** A change of another branch, whose entries begin and end at the tick at which it was made there. */
    record Backdated(long date, Change change) implements Change {
        static final int TAG = 14;

        private static Backdated readFields(BodyReader in) {
            long date = in.amount();
            int tag = in.u8();
            if (tag == TAG) {
                throw new Malformed("A backdated change holds another.");
            }
            return new Backdated(date, read(tag, in));
        }

        @Override
        public void apply(Editor tree) {
            tree.backdateTo(date);
            change.apply(tree);
        }

        @Override
        public void write(BodyWriter out) {
            out.u8(TAG).varint(date);
            change.write(out);
        }
    }

    /**
     * A version from another branch, which keeps its ticks. The other fields are as in {@link Put}.
     *
     * @param isCurrent whether it must become the file's current version, even if the file has a later one
     */
    record AddVersion(TreePath path, ResourceId id, boolean isNew, boolean isCurrent, long builtOn, Version version)
            implements Change {
        static final int TAG = 15;

        @Override
        public void apply(Editor tree) {
            tree.requireWritable(path);
            Vault vault = tree.vault();
            // No version lies after the tree's time, whatever the other branch's clock did.
            Version dated = version.time() <= tree.time()
                    ? version
                    : Version.of(tree.time(), version.metadata(), version.content());
            if (isNew) {
                tree.place(path, Entry.of(path.name(), tree.date(), Resource.create(id, dated, Map.of())));
                return;
            }
            requireFile(tree, path, id, builtOn);
            tree.edit(path, file -> file.withVersionByTime(vault, dated, isCurrent));
        }

        @Override
        public void write(BodyWriter out) {
            path.write(out.u8(TAG));
            out.raw(id).bool(isNew).bool(isCurrent).varint(builtOn);
            version.write(out);
        }
    }

    /** Attaches a file or folder that is sealed already, however much lies below it. */
    record Graft(TreePath path, boolean overwrite, Entry entry) implements Change {
        static final int TAG = 5;

        @Override
        public void apply(Editor tree) {
            tree.requireVacant(path, overwrite);
            tree.place(path, entry);
        }

        @Override
        public void write(BodyWriter out) {
            path.write(out.u8(TAG));
            out.bool(overwrite);
            entry.write(out);
        }
    }

    record Amend(TreePath path, Amendment amendment) implements Change {
        static final int TAG = 6;

        @Override
        public void apply(Editor tree) {
            tree.edit(path, resource -> resource.amended(tree.vault(), amendment, tree.time()));
        }

        @Override
        public void write(BodyWriter out) {
            path.write(out.u8(TAG));
            amendment.write(out);
        }
    }

    record Note(String key, String text) implements Change {
        static final int TAG = 7;

        @Override
        public void apply(Editor tree) {
            tree.set(tree.root().withNote(key, text));
        }

        @Override
        public void write(BodyWriter out) {
            out.u8(TAG).text(key).text(text);
        }
    }

    /** Folds the file {@code file}, as written at {@code written}, into the file {@code into} that had its name. */
    record Absorb(TreePath path, ResourceId file, long written, ResourceId into, Content content) implements Change {
        static final int TAG = 8;

        @Override
        public void apply(Editor tree) {
            Fold.plan(tree.vault(), tree.root(), path)
                    .filter(fold -> fold.matches(file, written, into))
                    .orElseThrow(TargetGone::new)
                    .apply(tree, content);
        }

        @Override
        public void write(BodyWriter out) {
            path.write(out.u8(TAG));
            out.raw(file).varint(written).raw(into);
            content.write(out);
        }
    }

    /** Drops versions and entries of the resource at the end of {@code route}. */
    record Expire(List<Entry.Key> route, List<Long> versions, List<Entry.Key> entries) implements Change {
        static final int TAG = 9;

        @Override
        public void apply(Editor tree) {
            Vault vault = tree.vault();
            List<Entry> trail = tree.root().trail(vault, route).orElseThrow(TargetGone::new);
            Resource resource = Root.last(trail).load(vault);
            for (long version : versions) {
                resource = resource.withoutVersion(vault, version);
            }
            if (!entries.isEmpty() && !resource.isFolder()) {
                throw new TargetGone();
            }
            for (Entry.Key key : entries) {
                Entry entry = resource.entries().find(vault, key).orElseThrow(TargetGone::new);
                resource = resource.withChildren(below -> below.without(vault, entry));
                tree.forgetPlace(entry);
            }
            Resource thinned = resource;
            tree.tidy(trail, before -> thinned);
        }

        @Override
        public void write(BodyWriter out) {
            writeKeys(route, out.u8(TAG));
            writeTimes(versions, out);
            writeKeys(entries, out);
        }
    }

    /** Takes all of an {@link Excision} out at once. Unlike expiry, it counts as a change to the folders above. */
    record Erase(List<Expire> cuts, List<Place> places) implements Change {
        static final int TAG = 13;

        @Override
        public void apply(Editor tree) {
            for (Expire cut : cuts) {
                cut.apply(tree);
                tree.touch(tree.root().trail(tree.vault(), cut.route).orElseThrow(TargetGone::new));
            }
            places.forEach(tree::forget);
        }

        @Override
        public void write(BodyWriter out) {
            out.u8(TAG).varint(cuts.size());
            cuts.forEach(cut -> cut.write(out));
            out.varint(places.size());
            places.forEach(place -> place.write(out));
        }
    }

    /** Replaces points in time that are not kept by those that are. */
    record Retime(List<Long> dropped, List<Long> added, long thinnedBefore) implements Change {
        static final int TAG = 10;

        @Override
        public void apply(Editor tree) {
            Moments before = tree.root().moments();
            Table<Long> points = before.points();
            for (long point : dropped) {
                points = points.remove(tree.vault(), point);
            }
            for (long point : added) {
                points = points.put(tree.vault(), point);
            }
            tree.set(tree.root().with(new Moments(points, Math.max(thinnedBefore, before.thinnedBefore()))));
        }

        @Override
        public void write(BodyWriter out) {
            writeTimes(dropped, out.u8(TAG));
            writeTimes(added, out);
            out.varint(thinnedBefore);
        }
    }

    /** Gives up a top folder that is lost, and with it the way to all below. */
    record DropTop() implements Change {
        static final int TAG = 12;

        @Override
        public void apply(Editor tree) {
            Root empty = Root.empty(tree.root().top().id(), tree.time());
            tree.set(tree.root().with(empty.top()).with(empty.places()).with(empty.moments()));
        }

        @Override
        public void write(BodyWriter out) {
            out.u8(TAG);
        }
    }

    /** Gives up lost pages of the tables of the resource at the end of {@code route}, or of the root's own. */
    record DropPages(boolean ofRoot, List<Entry.Key> route, List<ObjectId> pages) implements Change {
        static final int TAG = 11;

        @Override
        public void apply(Editor tree) {
            Vault vault = tree.vault();
            Set<ObjectId> lost = Set.copyOf(pages);
            Root root = tree.root();
            if (ofRoot) {
                tree.set(root.withoutPages(vault, lost));
            } else {
                tree.tidy(
                        root.trail(vault, route).orElseThrow(TargetGone::new),
                        resource -> resource.withoutPages(vault, lost));
            }
        }

        @Override
        public void write(BodyWriter out) {
            writeKeys(route, out.u8(TAG).bool(ofRoot));
            out.varint(pages.size());
            pages.forEach(out::raw);
        }
    }
}

package angel.graph.tree;

import angel.base.Failure;
import angel.base.Malformed;
import angel.keys.ResourceId;
import java.util.Map;

/**
 * One atomic change, as the intent log records it. It holds everything random that it needs, so applying it again to
 * the same state at the same time gives the same result.
 */
sealed interface Change {
    void apply(Editor tree);

    void write(BodyWriter out);

    static Change read(BodyReader in) {
        int tag = in.u8();
        return switch (tag) {
            case Put.TAG ->
                new Put(TreePath.read(in), ResourceId.read(in), in.bool(), Metadata.read(in), Content.read(in));
            case MakeFolder.TAG -> new MakeFolder(TreePath.read(in), ResourceId.read(in));
            case Delete.TAG -> new Delete(TreePath.read(in));
            case Move.TAG -> new Move(TreePath.read(in), TreePath.read(in), in.bool());
            case Graft.TAG -> new Graft(TreePath.read(in), in.bool(), Entry.read(in));
            case Amend.TAG -> new Amend(TreePath.read(in), Amendment.read(in));
            case Note.TAG -> new Note(in.text(), in.text());
            default -> throw new Malformed("The intent log holds a change of the unknown kind %d.".formatted(tag));
        };
    }

    /** The file that an upload was sealed for has left its path, and the blocks carry that file's token hash. */
    final class TargetGone extends Failure {
        TargetGone() {
            super("The file was moved or deleted while it was being written: write it again.");
        }
    }

    /** Content for the file {@code id}, which either {@code isNew} or must still stand at {@code path}. */
    record Put(TreePath path, ResourceId id, boolean isNew, Metadata metadata, Content content) implements Change {
        static final int TAG = 1;

        @Override
        public void apply(Editor tree) {
            tree.requireWritable(path);
            Version version = new Version(tree.time(), metadata, content);
            if (isNew) {
                tree.place(path, Entry.of(path.name(), tree.time(), Resource.create(id, version, Map.of())));
            } else if (tree.find(path).filter(entry -> entry.id().equals(id)).isPresent()) {
                tree.edit(path, file -> file.withVersion(tree.vault(), version));
            } else {
                throw new TargetGone();
            }
        }

        @Override
        public void write(BodyWriter out) {
            path.write(out.u8(TAG));
            metadata.write(out.raw(id).bool(isNew));
            content.write(out);
        }
    }

    record MakeFolder(TreePath path, ResourceId id) implements Change {
        static final int TAG = 2;

        @Override
        public void apply(Editor tree) {
            tree.requireVacant(path, false);
            Resource folder = Resource.create(id, new Version(tree.time(), Metadata.NONE, null), Map.of());
            tree.place(path, Entry.of(path.name(), tree.time(), folder));
        }

        @Override
        public void write(BodyWriter out) {
            path.write(out.u8(TAG));
            out.raw(id);
        }
    }

    record Delete(TreePath path) implements Change {
        static final int TAG = 3;

        @Override
        public void apply(Editor tree) {
            tree.retire(path, tree.require(path).endedAt(tree.time()));
        }

        @Override
        public void write(BodyWriter out) {
            path.write(out.u8(TAG));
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
            tree.retire(from, moved.movedAwayAt(tree.time()));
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
            tree.edit(path, resource -> resource.amended(amendment));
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
            tree.note(key, text);
        }

        @Override
        public void write(BodyWriter out) {
            out.u8(TAG).text(key).text(text);
        }
    }
}

package angel.drive;

import angel.graph.tree.TreePath;

/** What a lock protects or a change touches: one path and, if deep, everything below it. */
record Scope(TreePath root, boolean deep) {
    boolean covers(TreePath path) {
        return deep ? path.startsWith(root) : path.equals(root);
    }

    boolean overlaps(Scope other) {
        return covers(other.root) || other.covers(root);
    }

    boolean contains(Scope other) {
        return covers(other.root) && (deep || !other.deep);
    }

    /** What two overlapping scopes have in common. */
    Scope intersection(Scope other) {
        return new Scope(root.startsWith(other.root) ? root : other.root, deep && other.deep);
    }
}

package angel.peer;

import angel.keys.OwnerId;

/** The network, passed in so that many nodes can run in one test. Nothing is sent until a {@link Peer} is called. */
public interface Dialer extends AutoCloseable {
    /** For a node that is only ever called. */
    Dialer NOWHERE = new Dialer() {
        @Override
        public Peer dial(Address address, OwnerId owner, long generation) {
            return dialUnknown(address);
        }

        @Override
        public Peer dialUnknown(Address address) {
            throw new Unreachable("there is no network", null);
        }

        @Override
        public void close() {}
    };

    /** The node at an address, provided it proves to be {@code owner}'s, of {@code generation} or a later one. */
    Peer dial(Address address, OwnerId owner, long generation);

    /** Whichever node is at an address. For recovery, which has no pinned keys yet and takes only signed data. */
    Peer dialUnknown(Address address);

    /** Aborts all calls in progress. */
    @Override
    void close();
}

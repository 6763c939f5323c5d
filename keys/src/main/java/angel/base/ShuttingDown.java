package angel.base;

/** Work that was refused or cut short because the node is stopping. */
public final class ShuttingDown extends Failure {
    public ShuttingDown() {
        super("Angel is shutting down: try again once it has started.");
    }
}

package angel.graph.tree;

import java.io.ByteArrayInputStream;
import java.io.InputStream;
import java.io.SequenceInputStream;

/** Streams that let a test act in the middle of an upload. */
final class Streams {
    private Streams() {}

    /** Yields {@code content}, running {@code meanwhile} once the first {@code at} bytes have been taken. */
    static InputStream pausing(byte[] content, int at, Runnable meanwhile) {
        return new SequenceInputStream(
                new ByteArrayInputStream(content, 0, at), new ByteArrayInputStream(content, at, content.length - at) {
                    @Override
                    public synchronized int read(byte[] into, int offset, int length) {
                        if (pos == at) {
                            meanwhile.run();
                        }
                        return super.read(into, offset, length);
                    }
                });
    }
}

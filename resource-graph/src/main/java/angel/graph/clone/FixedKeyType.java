package angel.graph.clone;

import java.nio.ByteBuffer;
import java.util.Arrays;
import org.h2.mvstore.WriteBuffer;
import org.h2.mvstore.type.BasicDataType;

/** A key of a fixed length in H2: its bytes and nothing else. */
final class FixedKeyType extends BasicDataType<byte[]> {
    private final int length;

    FixedKeyType(int length) {
        this.length = length;
    }

    @Override
    public int compare(byte[] one, byte[] other) {
        return Arrays.compareUnsigned(one, other);
    }

    @Override
    public int getMemory(byte[] key) {
        return length + 24;
    }

    @Override
    public void write(WriteBuffer buffer, byte[] key) {
        buffer.put(key);
    }

    @Override
    public byte[] read(ByteBuffer buffer) {
        byte[] key = new byte[length];
        buffer.get(key);
        return key;
    }

    @Override
    public byte[][] createStorage(int size) {
        return new byte[size][];
    }
}

package angel.graph.clone;

import angel.keys.ObjectId;
import java.nio.ByteBuffer;
import java.util.Arrays;
import org.h2.mvstore.WriteBuffer;
import org.h2.mvstore.type.BasicDataType;

/** An object's id as a key in H2: its bytes and nothing else. */
final class ObjectIdType extends BasicDataType<byte[]> {
    @Override
    public int compare(byte[] one, byte[] other) {
        return Arrays.compareUnsigned(one, other);
    }

    @Override
    public int getMemory(byte[] id) {
        return ObjectId.BYTES + 24;
    }

    @Override
    public void write(WriteBuffer buffer, byte[] id) {
        buffer.put(id);
    }

    @Override
    public byte[] read(ByteBuffer buffer) {
        byte[] id = new byte[ObjectId.BYTES];
        buffer.get(id);
        return id;
    }

    @Override
    public byte[][] createStorage(int size) {
        return new byte[size][];
    }
}

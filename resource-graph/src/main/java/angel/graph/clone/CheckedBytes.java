package angel.graph.clone;

import angel.base.Malformed;
import java.nio.ByteBuffer;
import java.util.zip.CRC32C;
import org.h2.mvstore.MVMap;
import org.h2.mvstore.MVStore;
import org.h2.mvstore.WriteBuffer;
import org.h2.mvstore.type.BasicDataType;
import org.h2.mvstore.type.LongDataType;

/** Short values under numbers in H2. It does not checksum its pages, and a rotten entry would make a sound record look lost. */
final class CheckedBytes extends BasicDataType<byte[]> {
    private CheckedBytes() {}

    static MVMap<Long, byte[]> openMap(MVStore store, String name) {
        return store.openMap(
                name,
                new MVMap.Builder<Long, byte[]>().keyType(LongDataType.INSTANCE).valueType(new CheckedBytes()));
    }

    /** The value to store: the fields, then a checksum over them and the key. */
    static byte[] seal(long key, byte[] fields) {
        return ByteBuffer.allocate(fields.length + Integer.BYTES)
                .put(fields)
                .putInt(checksum(key, fields, fields.length))
                .array();
    }

    /** The length of a stored value's fields. */
    static int check(long key, byte[] value) {
        int length = value.length - Integer.BYTES;
        if (length < 0 || ByteBuffer.wrap(value).getInt(length) != checksum(key, value, length)) {
            throw new Malformed("An entry of the index is damaged.");
        }
        return length;
    }

    private static int checksum(long key, byte[] fields, int length) {
        CRC32C crc = new CRC32C();
        crc.update(ByteBuffer.allocate(Long.BYTES).putLong(key).array());
        crc.update(fields, 0, length);
        return (int) crc.getValue();
    }

    @Override
    public int getMemory(byte[] value) {
        return value.length + 24;
    }

    @Override
    public void write(WriteBuffer buffer, byte[] value) {
        buffer.putChar((char) value.length).put(value);
    }

    @Override
    public byte[] read(ByteBuffer buffer) {
        byte[] value = new byte[buffer.getChar()];
        buffer.get(value);
        return value;
    }

    @Override
    public byte[][] createStorage(int size) {
        return new byte[size][];
    }
}

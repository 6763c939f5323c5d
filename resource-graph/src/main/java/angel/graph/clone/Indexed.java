package angel.graph.clone;

import angel.base.Decoder;
import angel.base.Encoder;
import angel.base.Malformed;
import angel.keys.ObjectId;
import java.nio.ByteBuffer;
import java.util.Arrays;
import java.util.zip.CRC32C;

/**
 * What the index knows of an object.
 *
 * @param tokenPrefix the first bytes of its token hash
 * @param serial rises with each object stored, and stays when compaction moves the record
 * @param coverage what a walk last found below the object; it counts only while {@code losses} is current
 * @param losses how many objects the store had lost when that walk began
 */
record Indexed(Location location, long tokenPrefix, long serial, Coverage coverage, long losses) {
    Indexed movedTo(Location target) {
        return new Indexed(target, tokenPrefix, serial, coverage, losses);
    }

    Indexed with(Coverage found, long lossesThen) {
        return new Indexed(location, tokenPrefix, serial, found, lossesThen);
    }

    Coverage coverageAt(long lossesNow) {
        return losses == lossesNow ? coverage : Coverage.PARTIAL;
    }

    byte[] encode(ObjectId id) {
        Encoder out = new Encoder()
                .varint(location.pack())
                .varint(location.offset())
                .varint(location.length())
                .i64(tokenPrefix)
                .varint(serial)
                .varint(losses);
        coverage.write(out);
        byte[] fields = out.toBytes();
        return out.raw(checksum(id, fields, fields.length)).toBytes();
    }

    static Indexed decode(ObjectId id, byte[] bytes) {
        Decoder in = new Decoder(bytes);
        Location location = new Location(in.count(Integer.MAX_VALUE), in.varint(), in.count(GraphObject.MAX_BYTES));
        long tokenPrefix = in.i64();
        long serial = in.varint();
        long losses = in.varint();
        Coverage coverage = Coverage.read(in);
        if (!Arrays.equals(checksum(id, bytes, in.position()), in.raw(Integer.BYTES))) {
            throw new Malformed("An entry of the index is damaged.");
        }
        return new Indexed(location, tokenPrefix, serial, coverage, losses);
    }

    // H2 does not checksum its pages, and a rotten entry would make a sound record look lost.
    private static byte[] checksum(ObjectId id, byte[] fields, int length) {
        CRC32C crc = new CRC32C();
        crc.update(id.bytes());
        crc.update(fields, 0, length);
        return ByteBuffer.allocate(Integer.BYTES).putInt((int) crc.getValue()).array();
    }
}

package angel.graph.clone;

import angel.base.Decoder;
import angel.base.Encoder;
import angel.keys.ObjectId;

/**
 * What the index knows of an object.
 *
 * @param tokenPrefix the first bytes of its token hash
 * @param serial rises with each object stored, and stays when compaction moves the record
 * @param coverage what a walk last found below the object; it counts only while {@code losses} is current
 * @param losses how many objects the store had lost when that walk began, mixed with the stamp of its {@link Portion}
 */
record Indexed(ObjectId id, Location location, long tokenPrefix, int serial, Coverage coverage, long losses) {
    Indexed movedTo(Location target) {
        return new Indexed(id, target, tokenPrefix, serial, coverage, losses);
    }

    Indexed with(Coverage found, long lossesThen) {
        return new Indexed(id, location, tokenPrefix, serial, found, lossesThen);
    }

    Coverage coverageAt(long lossesNow) {
        return losses == lossesNow ? coverage : Coverage.PARTIAL;
    }

    /** Whether its coverage was found under a placement. No count of losses gets near a stamp. */
    boolean isStamped() {
        return losses > Integer.MAX_VALUE;
    }

    byte[] encode() {
        Encoder out = new Encoder()
                .raw(id)
                .varint(location.pack())
                .varint(location.offset())
                .varint(location.length())
                .i64(tokenPrefix)
                .varint(losses);
        coverage.write(out);
        return CheckedBytes.seal(serial, out.toBytes());
    }

    static Indexed decode(long serial, byte[] value) {
        CheckedBytes.check(serial, value);
        Decoder in = new Decoder(value);
        ObjectId id = ObjectId.read(in);
        Location location = new Location(in.count(Integer.MAX_VALUE), in.varint(), in.count(GraphObject.MAX_BYTES));
        long tokenPrefix = in.i64();
        long losses = in.varint();
        return new Indexed(id, location, tokenPrefix, (int) serial, Coverage.read(in), losses);
    }
}

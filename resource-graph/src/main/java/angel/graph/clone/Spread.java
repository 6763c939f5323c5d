package angel.graph.clone;

import angel.base.Decoder;
import angel.base.Encoder;
import angel.base.Malformed;

/**
 * How the blocks of a folder are spread over hosts.
 *
 * @param needed how many hosts it takes to get a block back: 1 for whole copies, and 0 where no contract covers it
 * @param hosts how many hold something of each block; 0 for all
 */
public record Spread(int needed, int hosts) {
    public static final int MAX_NEEDED = 16;
    public static final int MAX_HOSTS = 32;
    public static final Spread EVERYWHERE = new Spread(1, 0);
    public static final Spread SCRATCH = new Spread(0, 0);

    /** Below this, a fragment's signature takes more than coding saves. */
    private static final int LEAST_CODED_BYTES = 2 << 10;

    /** For a small block, as many whole copies as survive the same losses. */
    public Spread of(Ref block) {
        return needed > 1 && block.size() < LEAST_CODED_BYTES ? new Spread(1, hosts - needed + 1) : this;
    }

    void write(Encoder out) {
        out.u8(needed).u8(hosts);
    }

    static Spread read(Decoder in) {
        Spread spread = new Spread(in.count(MAX_NEEDED), in.count(MAX_HOSTS));
        if (spread.hosts == 0 ? spread.needed > 1 : (spread.needed < 1 || spread.needed > spread.hosts)) {
            throw new Malformed("A policy needs more hosts than it uses.");
        }
        return spread;
    }
}

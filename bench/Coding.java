import angel.graph.clone.ReedSolomon;
import java.util.Arrays;
import java.util.HashMap;
import java.util.Map;
import java.util.Random;

/** For coding.py: prints the megabytes a second at which blocks of 1 MiB are coded 3/5, and joined without their first two parts. */
class Coding {
    private static final int BLOCKS = 400;

    public static void main(String[] arguments) {
        byte[] block = new byte[1 << 20];
        new Random(1).nextBytes(block);
        Map<Integer, byte[]> parts = new HashMap<>();
        double coding = speed(() -> {
            for (int seat = 0; seat < 5; seat++) {
                parts.put(seat, ReedSolomon.part(block, 3, seat));
            }
        });
        parts.keySet().removeIf(seat -> seat < 2);
        double joining = speed(() -> ReedSolomon.join(parts, block.length));
        if (!Arrays.equals(ReedSolomon.join(parts, block.length), block)) {
            throw new AssertionError("The block came back changed.");
        }
        System.out.println(coding + " " + joining);
    }

    private static double speed(Runnable work) {
        long start = System.nanoTime();
        for (int block = 0; block < BLOCKS; block++) {
            work.run();
        }
        return BLOCKS * (double) (1 << 20) * 1000 / (System.nanoTime() - start);
    }
}

package angel.peer;

import angel.base.Decoder;
import angel.base.Encoder;
import angel.base.Malformed;
import angel.graph.clone.Ref;
import angel.graph.share.ShareId;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Turns the requests about shared folders into calls on a {@link Lender}. */
final class LenderRoutes {
    private static final Pattern SHARE =
            Pattern.compile(Wire.SHARES + "(" + ShareId.PATTERN + ")/(" + Wire.BLOCKS + "|" + Wire.WANTED + "|)");

    private LenderRoutes() {}

    static boolean covers(String path) {
        return path.equals(Wire.ELECTION) || SHARE.matcher(path).matches();
    }

    /** Writes the answer, and leaves {@code out} open. */
    static void serve(
            Lender lender, String method, String path, @Nullable String query, InputStream body, OutputStream out)
            throws IOException {
        Matcher route = SHARE.matcher(path);
        if (!route.matches()) {
            out.write(lender.elect(Wire.readUpTo(body, Lender.MAX_ELECTION_BYTES)));
            return;
        }
        ShareId share = ShareId.parse(route.group(1));
        switch (method + " " + route.group(2)) {
            case "POST " ->
                out.write(lender.exchange(share, Tidings.parse(Wire.readUpTo(body, Tidings.MAX_BYTES)))
                        .toBytes());
            case "POST " + Wire.WANTED -> {
                Encoder wanted = new Encoder();
                Ref.writeAll(lender.wanted(share, new Decoder(Wire.readUpTo(body, 1)).bool()), wanted);
                out.write(wanted.toBytes());
            }
            case "GET " + Wire.BLOCKS ->
                BlockStream.write(BlockStream.asked(query), (refs, sink) -> lender.fetch(share, refs, sink), out);
            case "PUT " + Wire.BLOCKS -> BlockStream.deliver(body, source -> lender.receive(share, List.of(), source));
            default -> throw new Malformed("That method is not for this path.");
        }
    }
}

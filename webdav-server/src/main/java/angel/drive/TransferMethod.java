package angel.drive;

import static org.eclipse.jetty.http.HttpStatus.CREATED_201;
import static org.eclipse.jetty.http.HttpStatus.NO_CONTENT_204;
import static org.eclipse.jetty.http.HttpStatus.PRECONDITION_FAILED_412;

import angel.graph.tree.Amendment;
import angel.graph.tree.Item;
import angel.graph.tree.TreeException;
import angel.graph.tree.TreePath;
import angel.graph.tree.Written;
import io.milton.http.Request.Method;
import jakarta.servlet.http.HttpServletResponse;
import java.time.Instant;
import java.util.Map;
import java.util.Set;

/** COPY and MOVE. What is overwritten goes in the same step, so a refused request leaves both ends as they were. */
final class TransferMethod implements DriveMethod {
    private final GuardedTree changes;

    TransferMethod(GuardedTree changes) {
        this.changes = changes;
    }

    @Override
    public void serve(DriveRequest request, HttpServletResponse response) {
        TreePath to = request.header("Destination")
                .map(Hrefs::parseHeaderUrl)
                .orElseThrow(() -> Refusal.badRequest("The request needs a Destination header."));
        History.requireOutside(to);
        try {
            Written written = request.getMethod() == Method.MOVE
                    ? changes.move(request, to, overwrite(request))
                    : changes.copy(request, to, overwrite(request), recursive(request));
            response.setStatus(written.created() ? CREATED_201 : NO_CONTENT_204);
            if (ClientTimes.inHeader(request)
                    .filter(time -> setModified(to, written.item(), time))
                    .isPresent()) {
                ClientTimes.acknowledge(response);
            }
        } catch (TreeException e) {
            if (e.reason() == TreeException.Reason.EXISTS) {
                throw new Refusal(
                        PRECONDITION_FAILED_412, "The destination exists, and the request forbids overwriting it.");
            }
            throw e;
        }
    }

    private boolean setModified(TreePath path, Item item, Instant time) {
        return Dates.asSent(item.modified()).equals(time)
                || changes.annotate(path, item, new Amendment(time, Map.of(), Map.of(), Set.of()));
    }

    private static boolean overwrite(DriveRequest request) {
        return switch (request.header("Overwrite").orElse("T")) {
            case "T", "t" -> true;
            case "F", "f" -> false;
            default -> throw Refusal.badRequest("The Overwrite header must be T or F.");
        };
    }

    private static boolean recursive(DriveRequest request) {
        return switch (request.depth()) {
            case ZERO -> false;
            case INFINITY -> true;
            case ONE -> throw Refusal.badRequest("The Depth of a COPY must be 0 or infinity.");
        };
    }
}

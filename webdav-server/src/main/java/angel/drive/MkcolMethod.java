package angel.drive;

import static org.eclipse.jetty.http.HttpStatus.CREATED_201;
import static org.eclipse.jetty.http.HttpStatus.UNSUPPORTED_MEDIA_TYPE_415;

import jakarta.servlet.http.HttpServletResponse;
import java.io.IOException;

/** MKCOL: creates one folder. */
final class MkcolMethod implements DriveMethod {
    private final GuardedTree changes;

    MkcolMethod(GuardedTree changes) {
        this.changes = changes;
    }

    @Override
    public void serve(DriveRequest request, HttpServletResponse response) throws IOException {
        if (request.getInputStream().read() >= 0) {
            throw new Refusal(UNSUPPORTED_MEDIA_TYPE_415, "A request to create a folder must have no body.");
        }
        changes.createFolder(request);
        response.setStatus(CREATED_201);
    }
}
